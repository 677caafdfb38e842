//! The Calibration page, from the sweep to the comparison.

use std::path::{Path, PathBuf};

use nice_plug::prelude::Params;
use uncross::{Calibration, Engine, Head, HeadModel, Layout, Mode, PreparedHead, Settings};

use crate::idle::{noise, wants_a_frame};
use crate::rig::Rig;
use crate::shown::assert_controls_fit;

const SECOND: usize = 48_000;

fn on_the_page(layout: Layout) -> Rig {
    let mut rig = Rig::new(layout);
    rig.pick("Calibration");
    rig
}

fn is_silent(audio: &[Vec<f32>]) -> bool {
    audio.iter().flatten().all(|&sample| sample == 0.0)
}

fn interleaved(audio: &[Vec<f32>]) -> Vec<u8> {
    let samples = (0..audio[0].len()).flat_map(|frame| audio.iter().map(move |channel| channel[frame]));
    samples.flat_map(f32::to_le_bytes).collect()
}

fn save_sweep(rig: &mut Rig, name: &str) -> PathBuf {
    let path = rig.presets.path().join(name);
    rig.type_path("Path for the sweep", &path);
    rig.click("Save sweep");
    path.with_extension("wav")
}

/// Plays the sweep to the built-in head, and records its ears. The saved sweep lends the file its header.
fn record(rig: &mut Rig, name: &str, microphones: impl FnOnce(&mut [Vec<f32>])) -> PathBuf {
    let path = save_sweep(rig, name);
    rig.click("Play sweep");
    let mut ears = rig.play(&vec![0.0; 14 * SECOND]);
    let mut room = Settings::default();
    (room.mode, room.source_angle) = (Mode::Headphones, rig.settings().speaker_angle);
    let head = PreparedHead::new(Head::built_in(), SECOND as f64).unwrap();
    let mut engine = Engine::new(Layout::Stereo, head, &room).unwrap();
    engine.process(&mut ears.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    ears.iter_mut().flatten().zip(noise(28 * SECOND)).for_each(|(sample, hiss)| *sample += 1e-3 * hiss);
    microphones(&mut ears);
    let (mut bytes, data_bytes) = (std::fs::read(&path).unwrap(), 13 * SECOND * 8);
    bytes.truncate(bytes.len() - data_bytes);
    bytes.extend(&interleaved(&ears)[..data_bytes]);
    std::fs::write(&path, bytes).unwrap();
    rig.frames();
    path
}

fn calibrate(rig: &mut Rig, recording: &Path) {
    rig.type_path("Recording path", recording);
    rig.click("Calibrate");
    rig.settle();
}

/// The figure after `words` in the report.
fn reported_db(rig: &Rig, words: &str) -> String {
    let text = rig.text_containing(words);
    format!("{} dB", text.split_once(words).unwrap().1.split(' ').next().unwrap())
}

#[test]
fn a_recording_becomes_a_result_that_is_heard_compared_and_in_the_headline() {
    let mut rig = on_the_page(Layout::Stereo);
    assert!(rig.has("What you need") && rig.says("30.0° to each side") && !rig.has("Calibrated"));
    let recording = record(&mut rig, "at home", |_| ());
    calibrate(&mut rig, &recording);
    assert_eq!(
        (rig.settings().head_model, rig.gestures()),
        (HeadModel::Measured, vec!["Head Model (=)".into()])
    );
    assert!(rig.has("at home") && rig.says("degrees fit") && rig.says("On the centre line"));
    let figure = reported_db(&rig, "After: expect ");
    assert!(rig.has(&figure) && rig.has("With calibration"));
    rig.pick("Reflections");
    assert!(rig.has("Left speaker") && !rig.has("With calibration"));
    assert_controls_fit(&rig);

    let [typical, calibrated] = [("Typical", true), ("Calibrated", false)].map(|(choice, is_idle)| {
        rig.pick(choice);
        assert_eq!(rig.says("not heard now"), is_idle);
        rig.processor.reset();
        rig.play(&noise(3000))
    });
    assert!(typical == Rig::new(Layout::Stereo).play(&noise(3000)) && typical != calibrated);

    rig.pick("Main");
    rig.settle();
    assert!(rig.has(&figure) && rig.has("with your calibration") && !rig.says("on real people"));
    assert!(!rig.says("At best"));
    rig.pick("Calibration");
    rig.click("Remove");
    assert_eq!(rig.settings(), Settings::default());
    assert!(
        !rig.processor.instance().serialize_fields().contains_key("calibration") && !rig.says("degrees fit")
    );
}

#[test]
fn a_calibration_is_saved_and_brings_its_speakers_to_another_project() {
    let mut rig = on_the_page(Layout::Stereo);
    rig.automate("speaker_angle", 22.0);
    let recording = record(&mut rig, "desk", |_| ());
    calibrate(&mut rig, &recording);
    rig.type_path("Path for the calibration", &rig.presets.path().join("seat"));
    rig.click("Save");
    let file = rig.presets.path().join("seat.cal");
    assert!(rig.has("Saved") && Calibration::from_file(&file).unwrap().name() == "desk");

    let mut other = on_the_page(Layout::Surround51);
    other.enter("Calibration path", file.to_str().unwrap());
    other.settle();
    assert_eq!((other.settings().speaker_angle, other.settings().head_model), (22.0, HeadModel::Measured));
    assert_eq!(reported_db(&other, "Expect "), reported_db(&rig, "After: expect "));
    other.window.remove_cursor();
    other.frames();
    assert!(!wants_a_frame(&other));
}

#[test]
fn a_bad_recording_is_refused_with_its_cause_on_any_page() {
    let mut rig = on_the_page(Layout::Stereo);
    let swapped = record(&mut rig, "first", |ears| ears.swap(0, 1));
    let silent = record(&mut rig, "second", |ears| ears.iter_mut().for_each(|ear| ear.fill(0.0)));
    for (path, cause) in [(&swapped, "the ears are swapped"), (&silent, "the recording is silent")] {
        calibrate(&mut rig, path);
        assert!(rig.text_containing(cause).contains(path.to_str().unwrap()));
        assert_eq!(rig.settings(), Settings::default());
    }
    rig.type_path("Other sweep path", &swapped.with_file_name("absent.wav"));
    calibrate(&mut rig, &swapped);
    assert!(rig.says("absent.wav") && !rig.has("Dismiss"));
    rig.pick("Main");
    assert!(rig.says("absent.wav"));
    rig.click("Dismiss");
    assert!(!rig.says("absent.wav"));
}

#[test]
fn the_sweep_shows_its_progress_and_stops_and_never_lies_in_wait() {
    let (mut rig, silence) = (on_the_page(Layout::Surround51), vec![0.0; 5 * SECOND / 2]);
    assert!(rig.says("It takes 21 s"));
    rig.click("Play sweep");
    assert!(rig.says("Start playback") && !is_silent(&rig.play(&silence)));
    rig.frames();
    assert!(rig.has("2 of 21 s"));
    rig.click("Stop sweep");
    rig.play(&silence[..SECOND / 10]);
    assert!(is_silent(&rig.play(&silence)));

    rig.click("Play sweep");
    rig.pick("Main");
    assert!(is_silent(&rig.play(&silence)));
    rig.pick("Headphones");
    assert!(!rig.try_page("Calibration"));
}

#[cfg(feature = "cli")]
#[test]
fn the_saved_sweep_is_that_of_the_command_line() {
    let from = |bytes: &[u8], id: &[u8]| bytes[bytes.windows(4).position(|at| at == id).unwrap()..].to_vec();
    for (layout, mode, name) in [
        (Layout::Surround51, "Virtual", "stereo"),
        (Layout::Surround51, "Cancel", "5.1"),
        (Layout::Surround714, "Cancel", "7.1"),
    ] {
        let mut rig = on_the_page(layout);
        rig.pick(mode);
        let (ours, theirs) = (save_sweep(&mut rig, "ours.wav"), rig.presets.path().join("theirs.wav"));
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_uncross"));
        assert!(
            command.arg("sweep").arg(&theirs).args(["--layout", name]).output().unwrap().status.success()
        );
        let [ours, theirs] = [ours, theirs].map(|path| std::fs::read(path).unwrap());
        assert!(from(&ours, b"data") == from(&theirs, b"data"), "{name}");
        assert!(name == "stereo" || from(&ours, b"fmt ")[..48] == from(&theirs, b"fmt ")[..48], "{name}");
    }
}

#[test]
fn a_file_is_replaced_only_by_a_button_that_says_so() {
    let mut rig = on_the_page(Layout::Stereo);
    let path = rig.presets.path().join("recording.wav");
    std::fs::write(&path, "precious").unwrap();
    rig.enter("Path for the sweep", path.to_str().unwrap());
    assert_eq!(std::fs::read(&path).unwrap(), b"precious");
    rig.click("Replace");
    assert!(std::fs::read(&path).unwrap().starts_with(b"RIFF") && rig.has("Saved"));
    rig.click("Virtual");
    assert!(rig.has("Replace"));

    save_sweep(&mut rig, "no folder/sweep.wav");
    assert!(rig.says("sweep.wav cannot be written") && !rig.has("Saved"));
    assert_controls_fit(&rig);
}
