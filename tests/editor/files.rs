//! Presets, SOFA files, and problems with restored state.

use nice_plug::prelude::Params;
use uncross::{HeadModel, HeadTone, Layout, Mode, Parameter, Settings};

use crate::rig::{Rig, sofa_path};

#[test]
fn a_preset_sets_every_parameter_with_a_gesture() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.automate("mid_gain", 5.0);
    rig.automate("listener_yaw", 20.0);
    rig.click("Presets");
    rig.click("Stereo dipole");
    let file: toml::Table = include_str!("../../presets/stereo-dipole.toml").parse().unwrap();
    let mut expected = toml::Table::try_from(Settings::default()).unwrap();
    expected.extend(file);
    assert_eq!(rig.settings(), expected.try_into().unwrap());
    assert_ne!(rig.settings(), Settings::default());
    let gestures = rig.gestures();
    assert_eq!(gestures.len(), Parameter::ALL.len() - 4, "all but bypass, the bus and the tracker");
    assert!(gestures.iter().all(|calls| calls.ends_with(" (=)")));

    assert!(rig.has("Stereo dipole"));
    rig.automate("speaker_angle", 40.0);
    assert!(rig.has("Stereo dipole *"));
}

#[test]
fn a_users_preset_is_saved_and_loaded_with_its_speakers() {
    let mut rig = Rig::new(Layout::Surround51);
    rig.pick("Array");
    rig.pick("Custom");
    rig.automate("zone_radius", 12.5);
    let saved = rig.settings();
    rig.click("Presets");
    rig.enter("Preset name", "Größe Stube");
    assert!(rig.presets.path().join("Größe Stube.toml").exists());

    rig.click("Presets");
    rig.click("Laptop");
    assert_eq!((rig.settings().mode, rig.settings().speakers), (Mode::Cancel, None));
    rig.click("Presets");
    rig.click("Größe Stube");
    assert_eq!(rig.settings(), saved);
}

#[test]
fn a_broken_preset_and_a_refused_name_are_explained() {
    let mut rig = Rig::new(Layout::Stereo);
    std::fs::write(rig.presets.path().join("typo.toml"), "version = 1\nspeaker_angel = 20\n").unwrap();
    rig.click("Presets");
    assert!(rig.says("line 2") && rig.says("speaker_angle"));
    rig.enter("Preset name", "../outside");
    assert!(rig.says("../outside") && rig.has("Dismiss"));
}

fn type_path(rig: &mut Rig, path: &std::path::Path) {
    rig.type_path("SOFA path", path);
    rig.click("Load");
    rig.settle();
}

#[test]
fn a_sofa_file_is_loaded_named_used_and_removed() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.pick("Head");
    type_path(&mut rig, &sofa_path());
    assert!(rig.says("level-only") && rig.says("Not heard with this head model"));
    assert!(!rig.has("Head Tone"));
    rig.click("Use it");
    rig.settle();
    assert_eq!(rig.settings().head_model, HeadModel::Measured);
    assert!(rig.says("At best, on level-only"));
    rig.pick("As measured");
    assert_eq!(rig.settings().head_tone, HeadTone::AsMeasured);

    rig.click("Remove");
    rig.settle();
    assert!(rig.says("on MIT KEMAR") && !rig.has("Head Tone"));
    assert!(!rig.processor.instance().serialize_fields().contains_key("head"));
}

#[test]
fn a_bad_sofa_file_is_an_error_in_words_and_the_head_stays() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.pick("Head");
    rig.pick("Measured");
    type_path(&mut rig, &sofa_path());
    let (settings, fields) = (rig.settings(), rig.processor.instance().serialize_fields());
    assert!(fields.contains_key("head"));
    let whole = std::fs::read(sofa_path()).unwrap();
    for (name, content) in
        [("half.sofa", Some(&whole[..whole.len() / 2])), ("text.sofa", Some(b"hello")), ("gone.sofa", None)]
    {
        let path = rig.presets.path().join(name);
        if let Some(content) = content {
            std::fs::write(&path, content).unwrap();
        }
        type_path(&mut rig, &path);
        let cause = uncross::Head::from_sofa(&path).unwrap_err().to_string();
        assert!(cause.contains(name) && rig.says(&cause[1..]), "{cause}");
        assert_eq!((rig.settings(), &rig.processor.instance().serialize_fields()), (settings, &fields));
    }
}

#[test]
fn problems_with_the_state_and_the_rate_are_shown() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.pick("Array");
    rig.restore(&[("format", "9"), ("head", "{\"name\":\"me\",\"da"), ("speakers", "[0,90,180]")]);
    assert!(rig.says("saved by a later Uncross") && rig.says("head cannot be read (it is cut short)"));
    rig.click("Dismiss");
    assert!(!rig.says("later Uncross") && rig.says("3 speakers, but there are only 2 channels"));

    rig.processor.activate(768_000.0);
    rig.frames();
    assert!(rig.says("passes untouched: the sample rate must be from 8000 to 384000 Hz"));
}
