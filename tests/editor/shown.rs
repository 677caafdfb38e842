//! Which controls are shown, and that they fit the smallest window.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Rect, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use uncross::internals::editor::is_audible;
use uncross::{
    ChannelOrder, Compensation, Engine, Head, HeadModel, Layout, Mode, Parameter, PreparedHead, Settings,
};

use crate::idle::noise;
use crate::rig::{Rig, sofa_path};

const CLASSES: [Layout; 5] =
    [Layout::Stereo, Layout::Surround51, Layout::Surround71, Layout::Surround714, Layout::Ring];
const PAGES: [&str; 10] =
    ["Main", "Room", "Speakers", "Sources", "Head", "Tone", "Surround", "Engine", "Calibration", "Tracking"];

fn named(rig: &Rig, role: Role) -> Vec<(String, Rect)> {
    rig.window
        .query_all_by_role(role)
        .map(|node| (node.accesskit_node().label().unwrap(), node.rect()))
        .collect()
}

/// Things in the room may meet. No other controls may.
pub fn assert_controls_fit(rig: &Rig) {
    let is_in_room =
        |name: &str| ["Speaker ", "Source ", "Seat", "Nose"].iter().any(|it| name.starts_with(it));
    let mut controls = named(rig, Role::Button);
    controls.retain(|(name, _)| !is_in_room(name));
    controls.extend(
        [Role::Slider, Role::RadioButton, Role::TextInput, Role::Meter]
            .iter()
            .flat_map(|&role| named(rig, role)),
    );
    for (index, (name, rect)) in controls.iter().enumerate() {
        assert!(
            rig.window.ctx.content_rect().contains_rect(*rect) && rect.width() > 12.0,
            "{name} at {rect}"
        );
        for (other, other_rect) in &controls[..index] {
            assert!(!other_rect.intersects(rect.shrink(0.5)), "{name} overlaps {other}");
        }
    }
}

#[test]
fn every_audible_number_has_a_knob_inside_the_window_and_no_other_has() {
    for layout in CLASSES {
        let mut rig = Rig::new(layout);
        for mode in ["Cancel", "Virtual", "Headphones", "Array"] {
            rig.pick(mode);
            rig.settle();
            let mut shown = BTreeSet::new();
            for page in PAGES {
                if rig.try_page(page) {
                    assert_controls_fit(&rig);
                    let knobs = named(&rig, Role::Slider).into_iter();
                    shown.extend(knobs.map(|(name, _)| name.to_lowercase().replace(' ', "_")));
                }
            }
            let is_number =
                |id: &&Parameter| serde_json::to_value(rig.settings()).unwrap()[id.id()].is_number();
            let audible = Parameter::ALL
                .iter()
                .filter(is_number)
                .filter(|&&id| is_audible(id, layout, &rig.settings(), &Head::built_in()));
            assert_eq!(shown, audible.map(|id| id.id().into()).collect(), "{layout:?}, {mode}");
        }
    }
}

#[test]
fn each_height_of_7_1_4_has_its_own_meters() {
    for (channel, name) in (8..).zip(["Ltf", "Rtf", "Ltb", "Rtb"]) {
        let (mut rig, mut audio) = (Rig::new(Layout::Surround714), vec![vec![0.0; 2048]; 12]);
        audio[channel] = noise(2048);
        rig.processor.process(&mut audio.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
        rig.window.step();
        let meters = rig.window.query_all_by_role(Role::Meter).map(|node| node.accesskit_node());
        let lit: Vec<_> =
            meters.filter(|it| it.numeric_value() > Some(0.0)).filter_map(|it| it.label()).collect();
        assert_eq!(lit, [format!("In {name}"), format!("Out {name}")]);
        assert_controls_fit(&rig);
    }
}

/// The parameters that are shown and do nothing, or hidden and do something.
fn misjudged(
    parameters: &[Parameter],
    layout: Layout,
    base: &Settings,
    head: &Arc<PreparedHead>,
) -> Vec<String> {
    let input: Vec<_> = noise(layout.channels() * 700).chunks(700).map(<[f32]>::to_vec).collect();
    let render = |settings: &Settings| {
        let mut audio = input.clone();
        let mut engine = Engine::with_channels(layout, layout.channels(), head.clone(), settings).unwrap();
        engine.process(&mut audio.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
        audio
    };
    let before = render(base);
    let is_wrong = |&&parameter: &&Parameter| {
        let (mut moved, value) = (*base, base.get(parameter));
        moved.set(parameter, if value == 0.0 { 5.0 } else { (0.8 * value).floor().min(value - 0.1) });
        (render(&moved) != before) != is_audible(parameter, layout, base, head.head())
    };
    let case = format!("{layout:?} {:?} {:?} {:?}", base.mode, base.head_model, base.speakers.is_some());
    parameters.iter().filter(is_wrong).map(|parameter| format!("{case}: {}", parameter.id())).collect()
}

/// The engine is the judge: a control is shown exactly when moving it changes the samples.
#[test]
fn the_hidden_controls_are_those_that_do_nothing() {
    let head = PreparedHead::new(Head::built_in(), 16_000.0).unwrap();
    // These act ahead of the engine, and have tests of their own.
    let plugins_own = [Parameter::ChannelOrder, Parameter::Tracking, Parameter::TrackingScale];
    let parameters: Vec<_> = Parameter::ALL.iter().copied().filter(|id| !plugins_own.contains(id)).collect();
    let mut wrong = Vec::new();
    // Ring is 7.1 with more outputs.
    for &layout in &CLASSES[..4] {
        for (mode, list) in
            Mode::ALL.iter().map(|&mode| (mode, None)).chain([(Mode::Array, "50,-70".parse().ok())])
        {
            // Away from the defaults, at which some modes are a wire and the ceiling is never met.
            let mut base = Settings::default();
            (base.mode, base.speakers, base.max_boost) = (mode, list, 2.0);
            (base.source_distance, base.source_azimuth, base.front_high) = (0.5, 17.0, 6000.0);
            wrong.extend(misjudged(&parameters, layout, &base, &head));
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn the_tone_controls_are_hidden_with_the_heads_and_compensations_that_ignore_them() {
    let head = PreparedHead::new(Arc::new(Head::from_sofa(&sofa_path()).unwrap()), 16_000.0).unwrap();
    let mut wrong = Vec::new();
    for &mode in Mode::ALL {
        for (&model, &compensation) in
            HeadModel::ALL.iter().zip(Compensation::ALL).chain([(&HeadModel::Measured, &Compensation::Bark)])
        {
            let mut base = Settings::default();
            (base.mode, base.head_model, base.compensation, base.source_azimuth) =
                (mode, model, compensation, 17.0);
            wrong.extend(misjudged(
                &[Parameter::HeadTone, Parameter::CenterTone],
                Layout::Stereo,
                &base,
                &head,
            ));
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn channel_order_is_offered_in_the_classes_whose_sound_it_changes() {
    for layout in CLASSES {
        let [wav, film] = [false, true].map(|is_film| {
            let mut rig = Rig::new(layout);
            assert_eq!(rig.try_page("Surround"), layout != Layout::Stereo);
            match layout {
                Layout::Stereo => rig.automate("channel_order", 2.0 * f32::from(is_film)),
                _ => rig.pick(if is_film { "Film" } else { "WAV" }),
            }
            assert_eq!(rig.settings().channel_order == ChannelOrder::Film, is_film);
            rig.play(&noise(2000))
        });
        assert_eq!(wav != film, layout != Layout::Stereo, "{layout:?}");
    }
}
