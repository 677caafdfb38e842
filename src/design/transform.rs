//! Between spectra and finite filters.

use std::f64::consts::PI;

use super::grid::{AFTER_S, BEFORE_S, Grid};
use crate::signal::{Complex, Fourier};

/// -80 dB. A minimum-phase filter that dips further rings for longer than its taps.
const LOWEST_POWER: f64 = 1e-8;

/// Flat around time zero, with a raised cosine at each end.
pub(super) struct Window {
    before: usize,
    weights: Vec<f64>,
}

/// One side of a window.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub flat_s: f64,
    pub end_s: f64,
}

impl Window {
    pub fn new(grid: &Grid, before: Reach, after: Reach) -> Self {
        let weight = |reach: Reach, index: usize| {
            let beyond_s = index as f64 / grid.rate_hz - reach.flat_s;
            if beyond_s <= 0.0 {
                1.0
            } else {
                0.5 + 0.5 * (PI * beyond_s / (reach.end_s - reach.flat_s)).cos()
            }
        };
        let early = (1..=grid.samples(before.end_s)).rev().map(|index| weight(before, index));
        let late = (0..=grid.samples(after.end_s)).map(|index| weight(after, index));
        Self { before: grid.samples(before.end_s), weights: early.chain(late).collect() }
    }

    /// Starts at time zero, and fades over its last third.
    pub fn causal(grid: &Grid, length_s: f64) -> Self {
        Self::new(grid, Reach { flat_s: 0.0, end_s: 0.0 }, Reach { flat_s: length_s / 1.5, end_s: length_s })
    }

    /// The whole of a precise filter.
    pub fn precise(grid: &Grid) -> Self {
        let before = Reach { flat_s: 0.006, end_s: BEFORE_S };
        Self::new(grid, before, Reach { flat_s: 0.016, end_s: AFTER_S })
    }

    pub fn len(&self) -> usize {
        self.weights.len()
    }

    /// To a response whose negative times are at its end. Returns what is left before and after time zero.
    fn apply<'a>(&self, samples: &'a mut [f64]) -> [&'a [f64]; 2] {
        let (early_weights, late_weights) = self.weights.split_at(self.before);
        let (late, rest) = samples.split_at_mut(late_weights.len());
        let (outside, early) = rest.split_at_mut(rest.len() - self.before);
        outside.fill(0.0);
        [(early, early_weights), (late, late_weights)].map(|(samples, weights)| {
            samples.iter_mut().zip(weights).for_each(|(sample, weight)| *sample *= weight);
            &*samples
        })
    }
}

pub(super) struct Transform(Fourier);

impl Transform {
    pub fn new(grid: &Grid) -> Self {
        Self(Fourier::new(grid.size))
    }

    /// Of a filter that starts at time zero.
    pub fn spectrum_of(&mut self, taps: &[f32], spectrum: &mut [Complex]) {
        spectrum.copy_from_slice(self.0.spectrum(taps.iter().map(|&tap| tap.into())));
    }

    /// Writes the windowed response, with time zero at index `lead`. Missing bins are zero.
    pub fn taps(
        &mut self,
        spectrum: impl IntoIterator<Item = Complex>,
        window: &Window,
        lead: usize,
        taps: &mut [f32],
    ) {
        let [early, late] = window.apply(self.0.samples(spectrum));
        debug_assert!(
            early.iter().chain(late).sum::<f64>().is_finite(),
            "the engine would play this as silence"
        );
        taps.fill(0.0);
        for (start, samples) in [(lead - early.len(), early), (lead, late)] {
            taps[start..].iter_mut().zip(samples).for_each(|(tap, sample)| *tap = *sample as f32);
        }
    }

    /// Replaces a spectrum with that of its windowed response.
    pub fn confine(&mut self, spectrum: &mut [Complex], window: &Window) {
        window.apply(self.0.samples(spectrum.iter().copied()));
        spectrum.copy_from_slice(self.0.spectrum_of_edited());
    }

    /// Gives a spectrum the phase of the causal filter that has its magnitude and the least delay. Single
    /// precision is ample for a gain, and twice as quick.
    pub fn make_minimum_phase(&mut self, spectrum: &mut [Complex]) {
        let log_magnitude = |value: &Complex| 0.5 * (value.norm_sqr().max(LOWEST_POWER) as f32).ln();
        let logs = self.0.minimum_phase_log(spectrum.iter().map(|value| log_magnitude(value).into()));
        for (value, log) in spectrum.iter_mut().zip(logs) {
            let (magnitude, (sine, cosine)) = ((log.re as f32).exp(), (log.im as f32).sin_cos());
            *value = Complex::new((magnitude * cosine).into(), (magnitude * sine).into());
        }
    }
}
