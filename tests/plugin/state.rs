//! Saving and restoring.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clack_host::prelude::InputEvents;
use nice_plug::prelude::Params;
use serde_json::{Value, json};
use uncross::internals::plugin::{Processor, parse_state};
use uncross::{Head, HeadModel, HeadTone, Layout, Mode, Parameter as P, Settings};

use crate::host::{CLASSES, Host, framed};
use crate::signals::*;

const LAYOUT: Layout = Layout::Surround51;

pub fn imported_head() -> Arc<Head> {
    Arc::new(Head::from_sofa(&sofa_path()).unwrap())
}

/// The state of a project with an imported head, whose file has since been deleted.
pub fn project_with_head() -> (Value, Settings) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my head.sofa");
    std::fs::copy(sofa_path(), &path).unwrap();
    let processor = Processor::new(LAYOUT);
    processor.instance().import_head(path);
    while processor.instance().is_importing() {
        std::thread::yield_now();
    }
    let fields = processor.instance().serialize_fields();
    assert!(fields["head"].contains("my head"));
    let params = json!({"head_model": {"string": "measured"}, "speaker_angle": {"f32": 15.0}});
    let mut settings = settings(&[(P::SpeakerAngle, 15.0)]);
    settings.head_model = HeadModel::Measured;
    (json!({"params": params, "fields": fields}), settings)
}

fn problems(state: &Value) -> String {
    parse_state(state.to_string().as_bytes()).unwrap().1.join(" ")
}

fn reopened(state: &Value) -> Host {
    let mut host = Host::new(LAYOUT);
    host.load(state);
    host.start(RATE_HZ);
    host
}

#[test]
fn a_reopened_project_has_the_same_state_sound_and_latency() {
    let changes =
        [(P::SpeakerAngle, 12.345), (P::SpeakerRadius, 0.5731), (P::Compensation, 3.0), (P::ListenerX, -2.5)];
    for (_, layout) in CLASSES {
        let state = Host::playing(layout, &settings(&changes), RATE_HZ).save();
        assert_eq!(state["params"]["compensation"], json!({"string": "exact"}));
        let mut host = Host::new(layout);
        host.load(&state);
        assert_eq!(host.save(), state);
        host.start(RATE_HZ);
        assert_sounds_like(&mut host, layout, Head::built_in(), settings(&changes));
        host.player().processor.reset();
        assert_eq!(host.latency(), impulse_delay(&mut host, layout));
    }
}

#[test]
fn a_state_saved_in_version_1_still_opens() {
    let state: Value = serde_json::from_str(include_str!("fixtures/state-v1.json")).unwrap();
    let mut expected = settings(&[(P::ZoneRadius, 4.0), (P::SourceAngle, 40.0), (P::OutputGain, -3.0)]);
    (expected.mode, expected.head_model) = (Mode::Array, HeadModel::Measured);
    (expected.center_tone, expected.head_tone) = (0.0, HeadTone::AsMeasured);
    expected.speakers = Some("45,-45,0,135,-135".parse().unwrap());
    assert_eq!(parse_state(state.to_string().as_bytes()), Ok((expected, Vec::new())));
    let mut host = reopened(&state);
    let (saved, mut fields) = (host.save(), state["fields"].clone());
    fields["format"] = "2".into();
    assert_eq!(saved["fields"], fields);
    assert_eq!(parse_state(saved.to_string().as_bytes()), Ok((expected, Vec::new())));
    assert_sounds_like(
        &mut host,
        LAYOUT,
        Arc::new(Head::from_bytes(&stored(&state, "head")).unwrap()),
        expected,
    );
}

#[test]
fn a_state_saved_in_version_2_still_opens() {
    let state: Value = serde_json::from_str(include_str!("fixtures/state-v2.json")).unwrap();
    let mut expected = settings(&[(P::CenterTone, 70.0), (P::TrackingScale, 40.0), (P::OutputGain, -3.0)]);
    (expected.head_model, expected.channel_order) = (HeadModel::Measured, uncross::ChannelOrder::Smpte);
    expected.speakers = Some("45,-45,0,135,-135".parse().unwrap());
    assert_eq!(parse_state(state.to_string().as_bytes()), Ok((expected, Vec::new())));
    let mut host = reopened(&state);
    let saved = host.save();
    assert_eq!((&saved["params"], &saved["fields"]), (&state["params"], &state["fields"]));
    let calibration = Arc::new(uncross::Calibration::from_bytes(&stored(&state, "calibration")).unwrap());
    let head = Head::from_bytes(&stored(&state, "head")).unwrap().with_calibration(Some(calibration));
    assert_sounds_like(&mut host, LAYOUT, Arc::new(head), expected);
}

/// What a field held when it was stored, whatever the importer would make of its file today.
fn stored(state: &Value, field: &str) -> Vec<u8> {
    let stored: Value = serde_json::from_str(state["fields"][field].as_str().unwrap()).unwrap();
    base64::Engine::decode(&base64::engine::general_purpose::STANDARD, stored["data"].as_str().unwrap())
        .unwrap()
}

#[test]
fn an_imported_head_outlives_its_file_and_is_there_from_the_first_sample() {
    let (state, settings) = project_with_head();
    assert_sounds_like(&mut reopened(&state), LAYOUT, imported_head(), settings);

    let mut active = Host::playing(LAYOUT, &Settings::default(), RATE_HZ);
    active.load(&state);
    assert_sounds_like(&mut active, LAYOUT, imported_head(), settings);
}

#[test]
fn live_filters_for_a_restored_head_are_there_from_the_first_sample() {
    let (mut state, mut settings) = project_with_head();
    state["params"]["engine"] = json!({"string": "live"});
    state["params"]["mode"] = json!({"string": "headphones"});
    (settings.engine, settings.mode) = (uncross::EngineKind::Live, Mode::Headphones);
    let mut host = Host::playing(LAYOUT, &Settings::default(), RATE_HZ);
    host.load(&state);
    assert_sounds_like(&mut host, LAYOUT, imported_head(), settings);
    assert_eq!((host.latency(), host.restart_requested()), (0, true));
}

#[test]
fn state_restored_during_playback_gives_the_restored_sound() {
    let (state, settings) = project_with_head();
    let mut host = Host::playing(LAYOUT, &Settings::default(), RATE_HZ);
    let plain = host.save();
    let mut player = host.player.take().unwrap();
    let playing = AtomicBool::new(true);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while playing.load(Ordering::SeqCst) {
                player.call(noise(LAYOUT, 64), 6, &InputEvents::empty());
            }
        });
        let loaded = (0..40).all(|_| host.load_bytes(&framed(&plain)) && host.load_bytes(&framed(&state)));
        playing.store(false, Ordering::SeqCst);
        assert!(loaded);
    });
    host.player = Some(player);

    let input = noise(LAYOUT, 24_000);
    let expected = reference(LAYOUT, imported_head(), RATE_HZ, settings, &input, &[]);
    for (ours, expected) in host.play(&input, || 64, &[]).iter().zip(&expected) {
        assert!(largest_difference(&ours[16_000..], &expected[16_000..]) < 1e-5);
    }
}

#[test]
fn what_a_state_lacks_is_cleared() {
    let (mut state, _) = project_with_head();
    state["fields"]["speakers"] = "[10,-10]".into();
    let mut host = reopened(&state);
    host.load(&json!({"params": {"head_model": {"string": "measured"}}, "fields": {}}));
    let saved = host.save();
    assert_eq!((&saved["fields"]["head"], &saved["fields"]["speakers"]), (&Value::Null, &Value::Null));
    assert_sounds_like(&mut host, LAYOUT, Head::built_in(), settings(&[(P::HeadModel, 3.0)]));
}

#[test]
fn values_out_of_range_are_clamped_for_the_engine_and_the_host() {
    let params = json!({
        "speaker_angle": {"f32": 1e39}, "output_gain": {"f32": -500.0}, "max_boost": {"i32": 6},
        "head_model": {"i32": 99}, "mode": {"i32": -4},
    });
    let mut host = reopened(&json!({"params": params, "fields": {}}));
    assert_eq!(host.shown(P::SpeakerAngle), "80 deg");
    assert_eq!(host.save()["params"]["speaker_angle"], json!({"f32": 80.0}));
    let clamped = [(P::SpeakerAngle, 80.0), (P::OutputGain, -24.0), (P::MaxBoost, 6.0), (P::HeadModel, 3.0)];
    assert_sounds_like(&mut host, LAYOUT, Head::built_in(), settings(&clamped));
}

#[test]
fn a_state_cut_short_is_refused_and_changes_nothing() {
    let (state, settings) = project_with_head();
    let mut host = reopened(&state);
    let (before, other) = (host.save(), framed(&Host::new(LAYOUT).save()));
    for length in (0..other.len()).step_by(61).chain([7, 8, other.len() - 1]) {
        assert!(!host.load_bytes(&other[..length]), "{length} bytes");
    }
    assert_eq!(host.save(), before);
    assert_sounds_like(&mut host, LAYOUT, imported_head(), settings);
}

#[test]
fn a_damaged_field_is_reported_and_costs_nothing_else() {
    let (whole, settings) = project_with_head();
    let head = whole["fields"]["head"].as_str().unwrap();
    let less_data = format!("{}{}", &head[..head.len() - 402], &head[head.len() - 2..]);
    for (field, text, words) in [
        ("head", &head[..head.len() / 2], "head cannot be read (it is cut short)"),
        ("head", &less_data, "head cannot be read (my head"),
        ("speakers", "[30]", "2 to 12 azimuths"),
        ("calibration", head, "calibration cannot be read (my head: not a calibration"),
        ("tracker", r#"{"port": 0}"#, "tracker setup cannot be read"),
    ] {
        let mut damaged = whole.clone();
        damaged["fields"][field] = text.into();
        assert!(problems(&damaged).contains(words), "{}", problems(&damaged));
        assert_eq!(reopened(&damaged).save()["fields"], damaged["fields"]);

        let mut host = reopened(&whole);
        host.load(&damaged);
        assert_eq!(host.save()["fields"]["head"], head);
        assert_sounds_like(&mut host, LAYOUT, imported_head(), settings);
    }
}

#[test]
fn a_later_version_is_reported_played_as_far_as_known_and_saved_whole() {
    let (mut state, settings) = project_with_head();
    state["fields"]["format"] = "3".into();
    state["fields"]["room"] = "reverberant".into();
    state["params"]["mode"] = json!({"string": "telepathy"});
    state["params"]["ceiling_height"] = json!({"f32": 2.5});
    assert!(
        problems(&state).contains("later Uncross (format 3")
            && problems(&state).contains("ceiling_height, mode")
    );

    let mut host = reopened(&state);
    assert_sounds_like(&mut host, LAYOUT, imported_head(), settings);
    let saved = reopened(&host.save()).save();
    for (key, field) in state["fields"].as_object().unwrap() {
        assert_eq!(&saved["fields"][key], field);
    }
    let foreign: Value = serde_json::from_str(saved["fields"]["foreign_params"].as_str().unwrap()).unwrap();
    assert_eq!(foreign, json!({"ceiling_height": {"f32": 2.5}, "mode": {"string": "telepathy"}}));
}

#[test]
fn a_list_too_long_for_the_class_is_kept_but_not_played() {
    let list = "[0.0,45.0,90.0,135.0,180.0,-135.0,-90.0,-45.0]";
    let mut host = reopened(&json!({"params": {"mode": {"string": "array"}}, "fields": {"speakers": list}}));
    assert_sounds_like(
        &mut host,
        LAYOUT,
        Head::built_in(),
        settings(&[(P::Mode, Mode::Array as usize as f32)]),
    );
    assert_eq!(host.save()["fields"]["speakers"], list);
}

#[test]
fn what_the_first_release_set_aside_takes_effect_again() {
    let set_aside = json!({"center_tone": {"f32": 80.0}, "ceiling_height": {"f32": 2.5}}).to_string();
    let state = json!({"params": {}, "fields": {"format": "2", "foreign_params": set_aside}});
    let saved = reopened(&state).save();
    assert_eq!(saved["params"]["center_tone"], json!({"f32": 80.0}));
    assert_eq!(saved["fields"]["foreign_params"], r#"{"ceiling_height":{"f32":2.5}}"#);
}
