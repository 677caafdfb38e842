//! Integer output.

use crate::support::{Folder, assert_says, difference, noise, tones};

#[test]
fn dither_keeps_a_signal_that_is_smaller_than_one_step() {
    for bits in [16, 24] {
        let steps = 2f32.powi(bits - 1);
        let folder = Folder::with(&vec![vec![0.3 / steps; 20_000], vec![0.0; 20_000]]);
        let output = folder.render(&format!("--bypass --bits {bits}"));
        let errors = || output.audio[0].iter().map(|sample| sample * steps - 0.3);
        assert_eq!(output.bits, bits as usize);
        assert!((errors().sum::<f32>() / 20_000.0).abs() < 0.02);
        // Rounding and triangular dither add up to a quarter of a step squared.
        assert!((errors().map(|error| error * error).sum::<f32>() / 20_000.0 - 0.25).abs() < 0.02);
        assert!(output.audio[1].iter().all(|&sample| sample == 0.0), "silence is not dithered");
    }
}

#[test]
fn untouched_channels_stay_bit_for_bit() {
    let mut audio = noise(5, 1001);
    audio[2][5] = -1.0;
    let folder = Folder::with(&audio);
    let exact = folder.render("").audio;
    for (bits, step) in [(16, 2f32.powi(-15)), (24, 2f32.powi(-23))] {
        let output = folder.render(&format!("--bits {bits}")).audio;
        assert_eq!(output[2], audio[2]);
        assert!(difference(&output, &exact) <= 1.5 * step);
    }
}

#[test]
fn clipping_is_refused_with_a_gain_that_just_fits() {
    let mut audio = tones(2, 20_000);
    (audio[0][100], audio[1][19_000]) = (0.9, -1.7);
    let folder = Folder::with(&audio);
    let message = folder.error("render in.wav out.wav --bits 16 --output-gain 3");
    assert_says(&message, &["out.wav", "would clip"]);
    let gain_db = message.split("--output-gain ").nth(1).unwrap().split(' ').next().unwrap();

    let output = folder.render(&format!("--bits 16 --output-gain {gain_db}")).audio;
    let peak = output.iter().flatten().fold(0f32, |peak, sample| peak.max(sample.abs()));
    assert!(peak > 0.985, "{peak}");
}

#[test]
fn a_float_file_keeps_an_overload_with_a_note_of_the_gain_that_would_fit() {
    let mut audio = noise(5, 2000);
    audio[2][1000] = -2.0;
    let folder = Folder::with(&audio);
    let (output, notes) = folder.render_with_notes("--layout 5.0");
    assert_eq!(output.audio[2][1000], -2.0);
    assert_says(&notes, &["note: out.wav: ", "6.02 dB above full scale", "--output-gain -6.1 would fit"]);
    assert_eq!(folder.render_with_notes("--layout 5.0 --output-gain -6.1").1, "");
}
