//! Whether a set's responses agree with its azimuths: a source on the left is louder and earlier at the left ear.

use super::Measurements;
use crate::acoustics::Place;
use crate::acoustics::head::samples::{energy, first_arrival};

/// Fully to one side, a head gives over 10 dB and 600 microseconds. Less than these is no evidence.
const CLEAR_LEVEL_DB: f64 = 3.0;
const CLEAR_LEAD_S: f64 = 200e-6;

/// One cue must be clearly reversed, and the other must not contradict it. So a set with no level
/// difference, or no time difference, is judged by the one that it has.
pub(super) fn are_mirrored(set: &Measurements) -> bool {
    let level_db = by_side(set, |direction, ear| 10.0 * energy(set.response(direction, ear)).log10());
    let lead_s = by_side(set, |direction, ear| {
        -(first_arrival(set.response(direction, ear)) as f64 / set.rate_hz + set.delay_s(direction, ear))
    });
    let cues = [level_db / CLEAR_LEVEL_DB, lead_s / CLEAR_LEAD_S];
    cues.iter().any(|&cue| cue < -1.0) && cues.iter().all(|&cue| cue < 1.0)
}

/// By how much the left ear's value gains on the right's as a source goes from the front to the left. It is
/// the slope of a line, so microphones of unequal gain or delay do not count.
fn by_side(set: &Measurements, value: impl Fn(usize, usize) -> f64) -> f64 {
    let points: Vec<(f64, f64)> = (set.places.iter().enumerate())
        .map(|(direction, &place)| {
            (Place { distance_m: 1.0, ..place }.to_cartesian()[1], value(direction, 0) - value(direction, 1))
        })
        .filter(|(_, difference)| difference.is_finite())
        .collect();
    let centre = points.iter().map(|(leftward, _)| leftward).sum::<f64>() / points.len() as f64;
    let covariance: f64 = points.iter().map(|(leftward, difference)| (leftward - centre) * difference).sum();
    // Not quite zero for a set on the median plane, whose sides differ only by rounding.
    covariance / points.iter().map(|(leftward, _)| (leftward - centre).powi(2)).sum::<f64>().max(1e-3)
}
