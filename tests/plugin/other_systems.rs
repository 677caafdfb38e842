//! A bounce to compare between systems.

use std::fs;
use std::path::PathBuf;

use uncross::{Layout, Parameter};

use crate::daw::{Clap, Format, Track, Vst3};
use crate::signals::{RATE_HZ, assert_same, noise};

/// One second of 5.1 noise, with the speakers moving apart.
fn bounce<F: Format>() -> Vec<Vec<f32>> {
    let sweep: Vec<_> =
        (0..80).map(|step| (500 * step, Parameter::SpeakerAngle, 10.0 + step as f32 / 4.0)).collect();
    let mut track = Track::<F>::new(Layout::Surround51);
    track.start(RATE_HZ, true);
    track.play(&noise(Layout::Surround51, 48_000), 441, &sweep)
}

/// The first run writes the file that `UNCROSS_BOUNCE` names, as raw floats. Later ones compare with it.
#[test]
#[ignore = "needs UNCROSS_BOUNCE, and a run on each system"]
fn a_bounce_equals_that_of_another_system() {
    let path = PathBuf::from(std::env::var_os("UNCROSS_BOUNCE").expect("UNCROSS_BOUNCE names a file"));
    let ours = bounce::<Vst3>();
    assert_same(&bounce::<Clap>(), &ours);
    let ours = ours.concat();
    if !path.exists() {
        println!("wrote {}", path.display());
        return fs::write(path, ours.iter().flat_map(|sample| sample.to_le_bytes()).collect::<Vec<_>>())
            .unwrap();
    }
    let theirs: Vec<_> =
        fs::read(path).unwrap().as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    assert_eq!(ours.len(), theirs.len());
    let error: f32 = ours.iter().zip(&theirs).map(|(a, b)| (a - b).powi(2)).sum();
    let error_db = 10.0 * (error / theirs.iter().map(|sample| sample * sample).sum::<f32>()).log10();
    println!("the bounces differ by {error_db} dB");
    assert!(error_db < -110.0);
}
