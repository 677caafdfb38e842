//! What was played: one sweep, and the times of its copies if those can tell the clock's drift.

use std::ops::Range;

use super::fault::{Fault, check_rate};
use super::spectrum::peak_of;
use super::sweep::{self, SLOT_S};
use crate::acoustics::calibrated::{PAIRS, TAP_RATE_HZ};
use crate::audio_file::Audio;

/// A sweep may start at a few hertz, so a shorter quiet can be a part of it.
const GAP_S: f64 = 0.25;
const LENGTHS_S: Range<f64> = 0.2..30.5;

pub(super) struct Stimulus {
    pub sweep: Vec<f32>,
    pub rate_hz: u32,
    /// The start of each speaker's sweep and then of the first one's repeat, from the first. Empty if there
    /// is no repeat. Our own signal has as many as any layout could, and may have ended sooner.
    pub starts_s: Vec<f64>,
    pub is_own: bool,
}

impl Stimulus {
    pub fn own() -> Self {
        let starts_s = (0..=2 * PAIRS.len()).map(|slot| slot as f64 * SLOT_S).collect();
        Self { sweep: sweep::single(TAP_RATE_HZ), rate_hz: TAP_RATE_HZ as u32, starts_s, is_own: true }
    }

    /// The file holds one sweep, or the whole sequence with a channel for each speaker.
    pub fn from_file(audio: &Audio) -> Result<Self, Fault> {
        check_rate("sweep", audio.rate_hz)?;
        let rate_hz = f64::from(audio.rate_hz);
        let peak = audio.channels.iter().map(|channel| peak_of(channel)).fold(0.0, f32::max);
        let mut bursts: Vec<(usize, Range<usize>)> = Vec::new();
        for (channel, samples) in audio.channels.iter().enumerate() {
            for frame in (0..samples.len()).filter(|&frame| samples[frame].abs() > 0.002 * peak) {
                match bursts.last_mut() {
                    Some((on, frames))
                        if *on == channel && ((frame - frames.end) as f64) < GAP_S * rate_hz =>
                    {
                        frames.end = frame + 1
                    }
                    _ => bursts.push((channel, frame..frame + 1)),
                }
            }
        }
        bursts.sort_by_key(|(_, frames)| frames.start);
        let (channel, frames) = bursts.first().ok_or(Fault::Sweep("is silent"))?;
        if !LENGTHS_S.contains(&(frames.len() as f64 / rate_hz)) {
            return Err(Fault::Sweep("must hold a sweep that lasts from 0.2 to 30 s"));
        }
        let sweep: Vec<f32> = audio.channels[*channel][frames.clone()].iter().map(|x| x / peak).collect();

        let channels: Vec<usize> = bursts.iter().map(|(channel, _)| *channel).collect();
        let start_s = |(channel, near): &(usize, Range<usize>)| {
            let start = exact_start(&sweep, &audio.channels[*channel], near.start, audio.rate_hz);
            (start as f64 - frames.start as f64) / rate_hz
        };
        let starts_s =
            if ends_in_a_repeat(&channels) { bursts.iter().map(start_s).collect() } else { Vec::new() };
        Ok(Self { sweep, rate_hz: audio.rate_hz, starts_s, is_own: false })
    }

    pub fn seconds(&self) -> f64 {
        self.sweep.len() as f64 / f64::from(self.rate_hz)
    }
}

/// Whether the sweeps' channels come in the order of our own signal for some layout.
fn ends_in_a_repeat(channels: &[usize]) -> bool {
    matches!(
        channels,
        [0, 1, 0] | [0, 1, 2, 3, 0] | [0, 1, 3, 4, 0] | [0, 1, 4, 5, 0] | [0, 1, 6, 7, 4, 5, 0]
    )
}

/// Dither moves the frame at which a sweep rises out of silence, so a stretch of its treble is matched.
fn exact_start(sweep: &[f32], channel: &[f32], near: usize, rate_hz: u32) -> usize {
    let (offset, reach) = (sweep.len() * 2 / 3, rate_hz as usize / 50);
    let likeness = |start: usize| -> f32 {
        let later = channel.get(start + offset..).unwrap_or_default();
        sweep[offset..][..sweep.len() / 16]
            .iter()
            .step_by(3)
            .zip(later.iter().step_by(3))
            .map(|(a, b)| a * b)
            .sum()
    };
    let starts = (near.saturating_sub(reach)..near + reach).map(|start| (start, likeness(start)));
    starts.max_by(|one, other| one.1.total_cmp(&other.1)).map_or(near, |(start, _)| start)
}
