//! Finds where sweeps begin in a recording.

use super::deconvolve::Deconvolver;
use super::sweep::rise_s;
use super::{Fault, GoOn};
use crate::acoustics::calibrated::TAP_RATE_HZ;

/// The envelope has a value for each quarter of a millisecond.
const STEP: usize = 12;
const STEP_S: f64 = STEP as f64 / TAP_RATE_HZ;

/// A pulse is this much stronger than the moments before it, and than the room's decay soon after. Noise
/// alone reaches 10, and a knock or a cough is drawn out into a slow sweep that has no such peak.
const LEAST_CONTRAST: f64 = 25.0;

/// -30 dB. What is further under the strongest pulse is an overtone or a leak, and no speaker.
const LEAST_SHARE: f32 = 1e-3;

pub(super) struct Arrival {
    /// The first sound at either ear, in seconds of the recording.
    pub onset_s: f64,
    pub strength: f32,
    /// The recording holds all of the sweep that matters.
    pub is_whole: bool,
    /// The power of the third harmonic over that of the tone, if the sweep is our own.
    pub distortion: f64,
}

/// In the order of time.
pub(super) fn find(deconvolver: &Deconvolver, go_on: GoOn) -> Result<Vec<Arrival>, Fault> {
    let (sweep_s, recording_s) = (deconvolver.sweep_s, deconvolver.recording_s());
    let first_s = -(sweep_s.ceil() as i64) - 1;
    let mut envelope = Envelope(Vec::new());
    for second in (first_s..recording_s.ceil() as i64).step_by(deconvolver.span_s()) {
        go_on()?;
        let [left, right] = deconvolver.respond(second, clear_band);
        let steps = left.chunks(STEP).zip(right.chunks(STEP));
        envelope.0.extend(steps.map(|(left, right)| left.iter().chain(right).map(|x| x * x).sum::<f32>()));
    }
    let arrival = |peak: usize| {
        let onset_s = first_s as f64 + envelope.onset(peak) as f64 * STEP_S;
        Arrival {
            onset_s,
            strength: envelope.0[peak],
            is_whole: onset_s > -0.1 * sweep_s && onset_s + 0.95 * sweep_s < recording_s,
            distortion: envelope.distortion(peak),
        }
    };
    Ok(envelope.peaks(0.9 * sweep_s).into_iter().map(arrival).collect())
}

/// From 400 Hz to 6 kHz, where every speaker plays and rooms are quietest.
fn clear_band(hz: f32) -> f32 {
    ((1.0 + (400.0 / hz.max(1.0)).powi(4)) * (1.0 + (hz / 6000.0).powi(4))).recip()
}

struct Envelope(Vec<f32>);

impl Envelope {
    /// Between two times, counted from a step.
    fn mean(&self, step: usize, [from_s, to_s]: [f64; 2]) -> f64 {
        let [from, to] =
            [from_s, to_s].map(|time_s| ((step as f64 + time_s / STEP_S) as usize).min(self.0.len()));
        self.0[from..to].iter().copied().map(f64::from).sum::<f64>() / (to - from).max(1) as f64
    }

    /// The pulses that are the strongest within `apart_s`.
    fn peaks(&self, apart_s: f64) -> Vec<usize> {
        const STRETCH: usize = 200;
        let stronger_first = |one: &usize, other: &usize| self.0[*other].total_cmp(&self.0[*one]);
        let stretches = (0..self.0.len() / STRETCH).map(|index| index * STRETCH..(index + 1) * STRETCH);
        let mut candidates: Vec<usize> = stretches.filter_map(|steps| steps.min_by(stronger_first)).collect();
        let around = |step: usize| self.mean(step, [-0.08, -0.025]).max(self.mean(step, [0.15, 0.25]));
        candidates.retain(|&step| f64::from(self.0[step]) > LEAST_CONTRAST * around(step));
        candidates.sort_by(stronger_first);
        let mut peaks: Vec<usize> = Vec::new();
        for step in candidates {
            let is_faint = peaks.first().is_some_and(|&first| self.0[step] < LEAST_SHARE * self.0[first]);
            if !is_faint && peaks.iter().all(|peak| peak.abs_diff(step) as f64 * STEP_S > apart_s) {
                peaks.push(step);
            }
        }
        peaks.sort_unstable();
        peaks
    }

    /// A reflection can be stronger than the direct sound, so this looks back 20 ms.
    fn onset(&self, peak: usize) -> usize {
        let earliest = peak.saturating_sub((0.02 / STEP_S) as usize);
        (earliest..peak).find(|&step| self.0[step] > 0.1 * self.0[peak]).unwrap_or(peak)
    }

    fn distortion(&self, peak: usize) -> f64 {
        let round = |time_s: f64| self.mean(peak, [time_s - 0.005, time_s + 0.005]);
        let overtone_s = -rise_s(3.0);
        (round(overtone_s) - 2.0 * round(overtone_s - 0.02)).max(0.0) / round(0.0)
    }
}
