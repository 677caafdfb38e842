//! Tuning by ear.

use egui::vec2;
use nice_plug::prelude::Params;
use uncross::{Layout, Settings};

use crate::rig::Rig;

static SILENCE: [f32; 9600] = [0.0; 9600];

fn peak(signal: &[f32]) -> f32 {
    signal.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// Lets what is in the engine ring out first.
fn sounds(rig: &mut Rig) -> bool {
    rig.play(&SILENCE);
    rig.play(&[0.0; 48_000]).iter().any(|channel| peak(channel) > 0.0)
}

#[test]
fn quiet_bursts_go_to_one_side_and_then_the_other_in_place_of_the_music() {
    let mut rig = Rig::new(Layout::Surround51);
    rig.automate("front_amount", 0.0);
    rig.click("Tune by ear");
    assert!(rig.says("Start playback"));
    let output = rig.play(&[0.5; 132_000]);
    rig.frames();
    assert!(!rig.says("Start playback"));

    let (left_turn, right_turn) = (4000..66_000, 68_000..132_000);
    for (channel, own, other) in [(0, left_turn.clone(), right_turn.clone()), (1, right_turn, left_turn)] {
        let burst = &output[channel][own.clone()][19_000..23_000];
        let rms_db =
            10.0 * (burst.iter().map(|sample| sample * sample).sum::<f32>() / burst.len() as f32).log10();
        assert!((rms_db + 32.0).abs() < 1.0, "{rms_db} dB");
        assert!(peak(&output[channel][own]) < 0.15 && peak(&output[channel][other]) < 1e-6);
    }
    assert_eq!(peak(&output[2][4000..]), 0.0);
    let fade = &output[2][rig.processor.latency_samples() as usize..];
    assert!(fade.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 1e-3), "the music fades out");
}

#[test]
fn the_bursts_go_through_the_canceller() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.click("Tune by ear");
    assert!(peak(&rig.play(&SILENCE)[1]) > 0.005);
}

#[test]
fn the_seat_comes_first_then_the_head_and_discard_puts_both_back() {
    for (ending, kept) in [("Done", true), ("Discard", false)] {
        let mut rig = Rig::new(Layout::Stereo);
        rig.click("Tune by ear");
        rig.drag("Listener X", vec2(0.0, -20.0));
        rig.click("Next");
        rig.drag("Head Radius", vec2(0.0, -20.0));
        assert!(sounds(&mut rig));
        rig.click(ending);
        assert!(!sounds(&mut rig));
        let settings = rig.settings();
        assert_eq!(settings.listener_x > 0.0 && settings.head_radius > 8.75, kept);
        assert_eq!(settings == Settings::default(), !kept);
    }
}

#[test]
fn the_signal_is_never_saved_or_automated_and_stops_on_closing() {
    let mut rig = Rig::new(Layout::Stereo);
    let fields = rig.processor.instance().serialize_fields();
    rig.click("Tune by ear");
    assert!(sounds(&mut rig));
    assert_eq!((rig.processor.instance().serialize_fields(), rig.gestures()), (fields, vec![]));
    rig.close();
    assert!(!sounds(&mut rig));
    rig.open();
    assert!(!sounds(&mut rig));
}
