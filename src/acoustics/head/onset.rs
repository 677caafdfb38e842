//! When a response begins: the delay by which it trails its own minimum-phase version.
//!
//! A threshold on the samples would do for the near ear, but the shadowed ear's response rises slowly and
//! its threshold crossing wanders from one direction to the next.

use std::ops::RangeInclusive;

use super::minimum_phase::Fourier;
use crate::acoustics::Complex;

/// Below this band loudspeakers fail, and above it the pinna's notches turn the phase at random.
const BAND_HZ: RangeInclusive<f64> = 300.0..=7000.0;
/// Keeps the logarithm of a true zero finite.
const FLOOR: f64 = 1e-10;

/// The best match for one polarity.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub tap: f64,
    /// 1 for a minimum-phase response and a pure delay.
    pub likeness: f64,
}

/// The matches for the response as it is, and inverted.
pub(super) fn find(fourier: &Fourier, spectrum: &[Complex], bin_hz: f64) -> [Match; 2] {
    let floor = FLOOR * spectrum.iter().map(Complex::norm_sqr).fold(f64::MIN_POSITIVE / FLOOR, f64::max);
    let logs = fourier.minimum_phase_log(spectrum.iter().map(|value| (value.norm_sqr() + floor).ln() / 2.0));
    let mut excess = vec![Complex::ZERO; spectrum.len()];
    let mut best_possible = f64::MIN_POSITIVE;
    for (bin, excess) in excess.iter_mut().enumerate() {
        let hz = bin as f64 * bin_hz;
        if BAND_HZ.contains(&hz) {
            *excess = spectrum[bin] * Complex::cis(-logs[bin].im) / hz.sqrt();
            best_possible += 2.0 * excess.norm_sqr().sqrt() / fourier.size() as f64;
        }
    }
    let correlation = fourier.samples(excess);
    [1.0, -1.0].map(|polarity| {
        let size = correlation.len() as isize;
        let at = |lag: isize| polarity * correlation[lag.rem_euclid(size) as usize];
        let lag = (-size / 4..size * 3 / 4).max_by(|&a, &b| at(a).total_cmp(&at(b))).unwrap_or(0);
        let (before, peak, after) = (at(lag - 1), at(lag), at(lag + 1));
        let curvature = 2.0 * peak - before - after;
        let fraction = if curvature > 0.0 { (after - before) / (2.0 * curvature) } else { 0.0 };
        Match { tap: lag as f64 + fraction, likeness: peak / best_possible }
    })
}
