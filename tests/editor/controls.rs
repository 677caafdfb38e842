//! Knobs, typed values and the tape measure.

use egui::{Event, Key, Modifiers, PointerButton, vec2};
use egui_kittest::kittest::Queryable;
use uncross::{HeadModel, Layout, Settings};

use crate::idle::noise;
use crate::rig::Rig;

#[test]
fn a_knob_drags_finely_with_shift_and_resets_on_a_double_click() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.drag("Speaker Angle", vec2(0.0, -60.0));
    let coarse_deg = rig.settings().speaker_angle - 30.0;
    assert!((15.0..25.0).contains(&coarse_deg), "{coarse_deg}");
    assert_eq!(rig.gestures(), ["Speaker Angle (=)"]);

    rig.press(rig.position("Speaker Angle"), PointerButton::Primary, 2);
    assert_eq!(rig.settings().speaker_angle, 30.0);
    assert_eq!(rig.gestures(), ["Speaker Angle (=)"]);

    rig.window.event(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.drag("Speaker Angle", vec2(0.0, -60.0));
    assert!((rig.settings().speaker_angle - 30.0 - coarse_deg / 10.0).abs() < 0.11);
}

#[test]
fn closing_in_the_middle_of_a_drag_ends_its_gesture() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.hold_and_move("Front Amount", vec2(0.0, 50.0));
    assert_eq!(rig.gestures(), ["Front Amount (="]);
    rig.close();
    assert_eq!(rig.gestures(), ["Front Amount )"]);
}

#[test]
fn an_edit_is_shown_while_the_host_is_stopped_and_dropped_if_it_plays_on_without_it() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.recorder.deaf.store(true, std::sync::atomic::Ordering::SeqCst);
    rig.enter("Speaker Angle value", "12");
    rig.enter("Front Amount value", "50");
    rig.automate("front_amount", 70.0);
    assert_eq!([rig.text_in("Speaker Angle value"), rig.text_in("Front Amount value")], ["12.0°", "70 %"]);
    rig.play(&[0.0; 64]);
    rig.frames();
    assert_eq!(rig.text_in("Speaker Angle value"), "30.0°");
}

#[test]
fn values_are_typed_clamped_refused_or_dropped() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.enter("Speaker Radius value", "85 cm");
    rig.enter("Speaker Angle value", "200");
    assert_eq!((rig.settings().speaker_radius, rig.settings().speaker_angle), (0.85, 80.0));
    assert_eq!(rig.gestures(), ["Speaker Angle (=)", "Speaker Radius (=)"]);

    rig.enter("Speaker Angle value", "wide");
    assert!(rig.says("Speaker Angle takes a number from 3 to 80 deg, not \"wide\""));
    rig.click("Speaker Angle value");
    rig.window.event(Event::Text("12".into()));
    rig.key(Key::Escape);
    assert_eq!((rig.text_in("Speaker Angle value"), rig.gestures()), ("80.0°".into(), vec![]));
}

#[test]
fn the_keyboard_alone_reaches_and_changes_a_knob() {
    let mut rig = Rig::new(Layout::Stereo);
    let reached = (0..60).any(|_| {
        rig.key(Key::Tab);
        rig.window.get_by_label("Speaker Angle").is_focused()
    });
    assert!(reached);
    rig.key(Key::ArrowUp);
    assert_eq!(rig.settings().speaker_angle, 30.8);
    rig.key(Key::Enter);
    rig.window.event(Event::Text("17.5".into()));
    rig.key(Key::Enter);
    assert_eq!(rig.settings().speaker_angle, 17.5);
}

#[test]
fn a_tooltip_says_what_one_will_hear() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.window.hover_at(rig.position("Front Amount"));
    rig.window.run_steps(40);
    assert!(rig.says("At 0 you hear plain playback"));
}

#[test]
fn two_lengths_from_a_tape_measure_set_up_the_room_in_either_order() {
    let fields = [("Between speakers value", "28"), ("To each speaker value", "50")];
    for order in [[0, 1], [1, 0]] {
        let mut rig = Rig::new(Layout::Stereo);
        rig.click("Tape measure");
        for (label, text) in order.map(|index| fields[index]) {
            rig.enter(label, text);
        }
        let mut expected = Settings::default();
        (expected.speaker_angle, expected.speaker_radius) = (16.26, 0.5);
        assert!((rig.settings().speaker_angle - 16.26).abs() < 0.003, "{}", rig.settings().speaker_angle);
        expected.speaker_angle = rig.settings().speaker_angle;
        assert_eq!(rig.settings(), expected);
        assert!(!rig.says("Not in use"));
    }
}

#[test]
fn lengths_come_in_inches_too_and_impossible_ones_are_explained() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.click("Tape measure");
    rig.pick("inch");
    rig.enter("To each speaker value", "20");
    assert!(rig.says("less than twice as far apart"));
    assert_eq!(rig.settings(), Settings::default());
    rig.enter("Between speakers value", "20");
    assert_eq!((rig.settings().speaker_angle, rig.settings().speaker_radius), (30.0, 0.508));

    rig.close();
    rig.open();
    assert_eq!(rig.text_in("Between speakers value"), "20.0 in");
}

#[test]
fn the_tape_measure_is_one_click_from_any_page() {
    let mut rig = Rig::new(Layout::Surround51);
    for _ in 0..2 {
        rig.pick("Tone");
        rig.click("Tape measure");
        assert!(rig.has("Between speakers value"));
        crate::shown::assert_controls_fit(&rig);
    }
    rig.click("Tape measure");
    assert!(rig.has("Speaker Angle"));
}

#[test]
fn center_tone_flattens_a_centred_voice_in_the_headline() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.pick("Tone");
    let [unrelated_db, centred_db] = ["0", "100"].map(|percent| {
        rig.enter("Center Tone value", percent);
        rig.settle();
        rig.number_in(" dB rms")
    });
    assert!(unrelated_db > 1.5 && centred_db <= 0.5, "{unrelated_db} and {centred_db} dB");
}

#[test]
fn trim_takes_the_boost_off_and_the_clip_light_holds() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.settle();
    rig.play(&noise(4000).iter().map(|sample| 30.0 * sample).collect::<Vec<_>>());
    rig.window.run_steps(100);
    rig.click("Trim");
    let gain_db = rig.settings().output_gain;
    assert!(gain_db < -1.0 && rig.has(&format!("{:+.1} dB", -gain_db)));
    rig.click("Clipped");
    assert!(!rig.has("Clipped"));
}

#[test]
fn a_choice_is_one_click() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.pick("Sphere");
    rig.click("Bypass");
    assert_eq!((rig.settings().head_model, rig.settings().bypass), (HeadModel::Sphere, true));
    assert_eq!(rig.gestures(), ["Bypass (=)", "Head Model (=)"]);
}
