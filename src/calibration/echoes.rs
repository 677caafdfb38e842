//! A speaker's early reflections, as the ear on its side gets them.

use super::spectrum::{SIZE, Spectrum, decibels, hz_of, ramp, smoothed, time_s};
use crate::acoustics::Complex;

/// Sooner than this, a reflection cannot be told from the ear's and the speaker's own ringing.
const SOONEST_MS: f64 = 1.0;
const SHOWN_MS: [f64; 2] = [-2.0, 20.0];

/// The envelope, as milliseconds and dB from the direct sound.
pub(super) fn envelope(response: &Spectrum) -> Vec<[f64; 2]> {
    // Dividing by the first sound takes out the ringing that every reflection shares with it.
    let first = response.until(0.0012);
    let nearby = smoothed(&first.powers());
    let floor = 0.003 * nearby.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let pulses = Spectrum::from_fn(|bin| {
        let band = ramp(hz_of(bin), 300.0, 2500.0) * ramp(hz_of(bin), 10_000.0, 3500.0);
        band * response.0[bin] * first.0[bin].conj() / (first.0[bin].norm_sqr() + 0.1 * nearby[bin] + floor)
    });
    let (real, imaginary) = (pulses.samples(), Spectrum::from_fn(|bin| pulses.0[bin] * Complex::I).samples());
    let power = |index: usize| real[index].powi(2) + imaginary[index].powi(2) + f64::MIN_POSITIVE;
    let in_order = (SIZE * 3 / 4..SIZE).chain(0..SIZE * 3 / 4);
    let points = in_order.map(|index| [1e3 * time_s(index), decibels(power(index) / power(0))]);
    points.filter(|[ms, _]| (SHOWN_MS[0]..=SHOWN_MS[1]).contains(ms)).collect()
}

/// The highest peak of an envelope after the direct sound.
pub(super) fn strongest(envelope: &[[f64; 2]]) -> Option<[f64; 2]> {
    let is_peak = |three: &&[[f64; 2]]| three[1][1] >= three[0][1].max(three[2][1]);
    let peaks = envelope.windows(3).filter(is_peak).map(|three| three[1]);
    peaks.filter(|[ms, _]| *ms >= SOONEST_MS).max_by(|one, other| one[1].total_cmp(&other[1]))
}
