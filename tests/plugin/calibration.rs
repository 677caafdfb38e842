//! Calibrating in the plugin, as its editor does it.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use nice_plug::prelude::Params;
use serde_json::json;
use uncross::internals::plugin::{Instance, Processor};
use uncross::{Calibration, Head, HeadModel, Layout, Mode, Parameter as P, Settings};

use crate::host::{Audio, Host};
use crate::signals::*;

const SECOND: usize = RATE_HZ as usize;

fn running(layout: Layout, changes: &[(P, f32)]) -> Processor {
    let mut processor = Processor::new(layout);
    for &(parameter, value) in changes {
        let param = processor.instance().param_map()[parameter as usize].1;
        // SAFETY: the instance is alive, and no audio is processed meanwhile.
        unsafe { param._internal_set_normalized_value(param.preview_normalized(value)) };
    }
    processor.activate(RATE_HZ);
    processor
}

fn play(processor: &mut Processor, mut audio: Audio) -> Audio {
    for start in (0..audio[0].len()).step_by(480) {
        let mut block: Vec<_> = audio.iter_mut().map(|channel| &mut channel[start..start + 480]).collect();
        nice_assert_no_alloc::assert_no_alloc(|| processor.process(&mut block));
    }
    audio
}

fn count_marks(instance: &Instance) -> impl Fn() -> u32 + use<> {
    let marks = Arc::new(AtomicU32::new(0));
    let counter = marks.clone();
    instance.on_modified(move || _ = counter.fetch_add(1, SeqCst));
    move || marks.load(SeqCst)
}

/// The error, once the worker is done.
fn outcome(instance: &Instance) -> Option<String> {
    while instance.is_calibrating() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    instance.calibration_error()
}

fn write_wav(path: &Path, audio: &Audio) {
    let frames = (0..audio[0].len()).flat_map(|frame| audio.iter().map(move |channel| channel[frame]));
    let data: Vec<u8> = frames.flat_map(f32::to_le_bytes).collect();
    let (channels, size) = (audio.len() as u32, data.len() as u32);
    let format =
        [16, channels << 16 | 3, 48_000, 192_000 * channels, 32 << 16 | (4 * channels)].map(u32::to_le_bytes);
    let parts = [
        b"RIFF",
        &(size + 36).to_le_bytes()[..],
        b"WAVEfmt ",
        format.as_flattened(),
        b"data",
        &size.to_le_bytes(),
        &data,
    ];
    std::fs::write(path, parts.concat()).unwrap();
}

#[test]
fn the_sweep_reaches_each_speaker_unprocessed_and_the_music_returns() {
    let headphones = Mode::Headphones as usize as f32;
    // In film order, L C R Ls Rs LFE.
    for (mode, speakers) in [(0.0, &[0, 2, 3, 4, 0][..]), (headphones, &[0, 2, 0])] {
        let mut processor =
            running(Layout::Surround51, &[(P::Mode, mode), (P::ChannelOrder, 2.0), (P::OutputGain, -20.0)]);
        processor.instance().play_sweep();
        play(&mut processor, noise(Layout::Surround51, SECOND / 2));
        for (turn, &speaker) in speakers.iter().enumerate() {
            let [played_s, total_s] = processor.instance().sweep_progress_s().unwrap();
            assert!(
                (played_s - 4.0 * turn as f32 - 0.47).abs() < 0.02
                    && total_s == 4.0 * speakers.len() as f32 + 1.0
            );
            let output = play(&mut processor, noise(Layout::Surround51, 4 * SECOND));
            for (channel, samples) in output.iter().enumerate() {
                let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
                assert!(
                    if channel == speaker { (peak - 0.125).abs() < 1e-4 } else { peak == 0.0 },
                    "{channel}: {peak}"
                );
            }
        }
        let output = play(&mut processor, noise(Layout::Surround51, SECOND));
        assert!(processor.instance().sweep_progress_s().is_none() && output[0][SECOND - 1] != 0.0);
    }
}

#[test]
fn a_sweep_stops_without_a_click_and_never_reaches_a_bounce() {
    let mut processor = running(Layout::Stereo, &[]);
    let silence = |frames: usize| vec![vec![0.0; frames]; 2];
    processor.instance().play_sweep();
    let mut left = play(&mut processor, silence(3 * SECOND / 2)).swap_remove(0);
    processor.instance().stop_sweep();
    left.extend(&play(&mut processor, silence(4800))[0]);
    // At 140 Hz the tone itself moves by 0.0023 a sample.
    assert!(
        (0.002..0.003).contains(&largest_difference(&left, &left[1..]))
            && left[left.len() - 3000..] == [0.0; 3000]
    );

    processor.instance().play_sweep();
    play(&mut processor, silence(3 * SECOND / 2));
    processor.activate(RATE_HZ);
    assert!(play(&mut processor, silence(2 * SECOND)) == silence(2 * SECOND));
    processor.instance().play_sweep();
    processor.instance().set_offline(true);
    assert!(play(&mut processor, silence(2 * SECOND)) == silence(2 * SECOND));
}

#[test]
fn a_recording_of_the_sweep_becomes_a_calibration_that_is_played_stored_saved_and_removed() {
    let folder = tempfile::tempdir().unwrap();
    let [recording, file, silent] =
        ["at home.wav", "seat.cal", "silent.wav"].map(|name| folder.path().join(name));
    let mut processor = running(Layout::Stereo, &[(P::SpeakerAngle, 25.0)]);
    let instance = processor.instance().clone();
    let marks = count_marks(&instance);
    instance.play_sweep();
    let speakers = play(&mut processor, vec![vec![0.0; 14 * SECOND]; 2]);
    let room = settings(&[(P::Mode, Mode::Headphones as usize as f32), (P::SourceAngle, 25.0)]);
    let mut ears = reference(Layout::Stereo, Head::built_in(), RATE_HZ, room, &speakers, &[]);
    let hiss = noise(Layout::Stereo, 14 * SECOND);
    ears.iter_mut().flatten().zip(hiss.iter().flatten()).for_each(|(sample, hiss)| *sample += 1e-3 * hiss);
    write_wav(&recording, &ears);

    instance.calibrate_from(recording, None);
    assert_eq!(outcome(&instance), None);
    assert_eq!(instance.take_calibration_changes(), [(P::HeadModel, HeadModel::Measured as usize as f32)]);
    assert_eq!(instance.take_calibration_changes(), []);
    instance.save_calibration(&file).unwrap();
    let calibration = Arc::new(Calibration::from_file(&file).unwrap());
    assert_eq!(calibration.name(), "at home");

    let fields = instance.serialize_fields();
    write_wav(&silent, &vec![vec![0.0; 14 * SECOND]; 2]);
    instance.calibrate_from(silent.clone(), None);
    assert!(outcome(&instance).unwrap().replace("silent.wav", "").contains("silent"));
    instance.load_calibration(silent);
    assert!(outcome(&instance).unwrap().contains("not a calibration"));
    assert_eq!((instance.serialize_fields(), marks()), (fields.clone(), 1));

    let mut measured = Settings::default();
    calibration.restore(&mut measured);
    let input = noise(Layout::Stereo, 2400);
    let [calibrated, plain] = [Some(calibration), None].map(|calibration| {
        let head = Arc::new(Head::built_in().with_calibration(calibration));
        reference(Layout::Stereo, head, RATE_HZ, measured, &input, &[])
    });
    assert!(calibrated != plain);
    let mut host = Host::playing(Layout::Stereo, &Settings::default(), RATE_HZ);
    host.load(&json!({"params": {"head_model": {"string": "measured"}, "speaker_angle": {"f32": 25.0}}, "fields": fields}));
    assert_same(&host.play(&input, || 256, &[]), &calibrated);

    let mut other = running(Layout::Stereo, &[(P::SpeakerAngle, 25.0), (P::HeadModel, 3.0)]);
    other.instance().load_calibration(file.clone());
    assert_eq!(outcome(other.instance()), None);
    assert_same(&play(&mut other, input.clone()), &calibrated);
    other.instance().remove_calibration();
    other.reset();
    assert_same(&play(&mut other, input), &plain);
    assert!(!other.instance().serialize_fields().contains_key("calibration"));

    let elsewhere = running(Layout::Stereo, &[(P::HeadModel, 3.0)]);
    elsewhere.instance().load_calibration(file);
    assert_eq!(outcome(elsewhere.instance()), None);
    assert_eq!(elsewhere.instance().take_calibration_changes(), [(P::SpeakerAngle, 25.0)]);
}

#[test]
fn the_users_changes_mark_the_project_and_loading_it_does_not() {
    let processor = running(Layout::Surround51, &[]);
    let (instance, marks) = (processor.instance(), count_marks(processor.instance()));
    let saved: serde_json::Value = serde_json::from_str(include_str!("fixtures/state-v2.json")).unwrap();
    instance.deserialize_fields(&serde_json::from_value(saved["fields"].clone()).unwrap());
    assert_eq!(marks(), 0);
    for _twice in 0..2 {
        instance.remove_head();
        instance.remove_calibration();
        instance.set_speakers(None);
        assert_eq!(marks(), 3);
    }
    instance.import_head(sofa_path());
    while instance.is_importing() {
        std::thread::yield_now();
    }
    drop(processor);
    assert_eq!(marks(), 4);
}
