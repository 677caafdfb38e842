//! The time difference that a direction loses when its two responses become recursive filters.

use crate::acoustics::{Complex, Head};
use crate::design::Grid;
use crate::signal::{SectionSpectrum, Sections, correlation_peak};

/// Where the time difference between the ears is heard.
const TIMING_HZ: [f64; 2] = [200.0, 1500.0];

const STEP_S: f64 = 20e-6;

/// The onsets are already out, so a peak further off than this belongs to another cycle.
const REACH_STEPS: isize = 20;

/// How much later the right filter must be than the left, for the pair to have the time difference of the
/// stored responses from `left_index` on. The ears are compared with each other, never each with its filter:
/// some sets have a phase shift in the bass that is common to both, and that no delay stands for.
pub(super) fn missing_lag_s(grid: &Grid, head: &Head, left_index: usize, filters: &[Sections; 2]) -> f64 {
    let [first, last] = TIMING_HZ.map(|hz| grid.bin_of(hz));
    let stored = [0, 1].map(|ear| {
        let mut spectrum = vec![Complex::ZERO; last + 1];
        head.stored_response(left_index + ear, grid.bins(), &mut spectrum);
        spectrum
    });
    let mut spectrum = SectionSpectrum::new((0..=last).map(|bin| bin as f64 / grid.size as f64));
    let reduced = filters.each_ref().map(|filter| spectrum.of([(filter, 1.0)]).collect());
    right_lag_s(grid, &stored, first) - right_lag_s(grid, &reduced, first)
}

/// The peak of the cross-correlation.
fn right_lag_s(grid: &Grid, [left, right]: &[Vec<Complex>; 2], first_bin: usize) -> f64 {
    let correlation = |step: isize| {
        let bins = left.iter().zip(right).zip(grid.delay(1.0, -STEP_S * step as f64)).skip(first_bin);
        bins.map(|((left, right), advance)| (right * left.conj() * advance).re).sum::<f64>()
    };
    STEP_S * correlation_peak(-REACH_STEPS..=REACH_STEPS, correlation).0
}
