//! Refuses recordings that are silent, mono or clipped.

use super::arrivals::Arrival;
use super::fault::{Fault, SIDES, check_rate};
use super::spectrum::{decibels, peak_of};
use super::stimulus::Stimulus;
use crate::audio_file::Audio;

/// -120 dBFS, under the noise of any converter.
const NO_SIGNAL: f32 = 1e-6;

/// -60 dBFS. If no sweep is found in less than this, nothing was recorded but the recorder's own noise.
const HISS: f32 = 1e-3;

/// -26 dB. A sine with such a third harmonic has lost about 0.5 dB, and the far ear's has not.
const MOST_DISTORTION: f64 = 0.0025;

/// A recorder with more tracks may have left the others empty.
pub(super) fn ears_of(recording: &Audio) -> Result<[&[f32]; 2], Fault> {
    check_rate("recording", recording.rate_hz)?;
    let channels = &recording.channels;
    let sounding: Vec<usize> = (0..channels.len()).filter(|&it| peak_of(&channels[it]) > NO_SIGNAL).collect();
    match sounding[..] {
        _ if channels.len() == 1 => Err(Fault::Mono),
        [] => Err(Fault::Silent),
        [only] => Err(Fault::SilentEar(SIDES[1 - only % 2])),
        [left, right] if channels[left] == channels[right] => Err(Fault::DualMono),
        [left, right] => Ok([&channels[left], &channels[right]]),
        _ => Err(Fault::Channels(sounding.len())),
    }
}

pub(super) fn check(
    ears: [&[f32]; 2],
    rate_hz: u32,
    stimulus: &Stimulus,
    arrivals: &[Arrival],
) -> Result<(), Fault> {
    if !arrivals.iter().any(|arrival| arrival.is_whole) {
        if ears.iter().all(|ear| peak_of(ear) < HISS) {
            return Err(Fault::Silent);
        }
        // So long a recording would hold a whole sweep wherever it began. Its own ends passed for parts of one.
        if ears[0].len() as f64 > 3.0 * stimulus.seconds() * f64::from(rate_hz) {
            return Err(Fault::NoSweep);
        }
    }
    let (first, last) = arrivals.first().zip(arrivals.last()).ok_or(Fault::NoSweep)?;
    // Handling the recorder before and after may clip, and does no harm.
    let frame = |time_s: f64| ((time_s * f64::from(rate_hz)) as usize).min(ears[0].len());
    let frames = frame(first.onset_s)..frame(last.onset_s + stimulus.seconds());
    if ears.iter().any(|ear| is_clipped(&ear[frames.clone()])) {
        return Err(Fault::Clipped);
    }
    // Clipping that was resampled or compressed afterwards has no flat tops left.
    let distortion = arrivals.iter().filter(|it| it.is_whole).map(|it| it.distortion).fold(0.0, f64::max);
    if stimulus.is_own && distortion > MOST_DISTORTION {
        return Err(Fault::Distorted(-decibels(distortion)));
    }
    Ok(())
}

/// Whether samples crowd at either extreme, at full scale or at whatever level they were turned down to.
fn is_clipped(samples: &[f32]) -> bool {
    [1.0, -1.0].into_iter().any(|sign: f32| {
        let peak = samples.iter().fold(0.0, |peak, sample| (sign * sample).max(peak));
        let above = |share: f32| samples.iter().filter(|&sample| sign * sample > share * peak).count();
        // A steady sine has half as many samples in its top hundredth as in the rest of its top tenth.
        let (top, below) = (above(0.99), above(0.9) - above(0.99));
        // A recording of a few steps' height has its extremes crowded by rounding alone.
        let has_fine_steps = peak > HISS;
        has_fine_steps && top > 100 && top > below
    })
}
