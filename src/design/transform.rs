//! Between spectra and finite filters.

use std::f64::consts::PI;
use std::sync::Arc;

use realfft::{ComplexToReal, RealToComplex};

use super::grid::{AFTER_S, BEFORE_S, Grid};
use crate::acoustics::Complex;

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
}

pub(super) struct Transform {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    /// Negative times are at the end.
    samples: Vec<f64>,
    bins: Vec<Complex>,
    scratch: Vec<Complex>,
}

impl Transform {
    pub fn new(grid: &Grid) -> Self {
        let (forward, inverse) =
            (uncross_fft::double::forward(grid.size), uncross_fft::double::inverse(grid.size));
        let scratch = vec![Complex::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())];
        Self { samples: forward.make_input_vec(), bins: grid.spectrum(), scratch, forward, inverse }
    }

    /// Leaves the response, times the transform's size, in `samples`. Missing bins are zero.
    fn invert(&mut self, spectrum: impl IntoIterator<Item = Complex>) {
        self.bins.fill(Complex::ZERO);
        self.bins.iter_mut().zip(spectrum).for_each(|(bin, value)| *bin = value);
        self.bins[0].im = 0.0;
        self.bins[self.samples.len() / 2].im = 0.0;
        let _ = self.inverse.process_with_scratch(&mut self.bins, &mut self.samples, &mut self.scratch);
    }

    fn spectrum_into(&mut self, spectrum: &mut [Complex]) {
        let _ = self.forward.process_with_scratch(&mut self.samples, spectrum, &mut self.scratch);
    }

    /// Of a filter that starts at time zero.
    pub fn spectrum_of(&mut self, taps: &[f32], spectrum: &mut [Complex]) {
        self.samples.fill(0.0);
        self.samples.iter_mut().zip(taps).for_each(|(sample, &tap)| *sample = tap.into());
        self.spectrum_into(spectrum);
    }

    /// Writes the windowed response, with time zero at index `lead`.
    pub fn taps(
        &mut self,
        spectrum: impl IntoIterator<Item = Complex>,
        window: &Window,
        lead: usize,
        taps: &mut [f32],
    ) {
        self.invert(spectrum);
        let scale = 1.0 / self.samples.len() as f64;
        let (late, early) = self.samples.split_at(self.samples.len() - window.before);
        let (early_weights, late_weights) = window.weights.split_at(window.before);
        taps.fill(0.0);
        for (start, samples, weights) in
            [(lead - window.before, early, early_weights), (lead, late, late_weights)]
        {
            for (tap, (sample, weight)) in taps[start..].iter_mut().zip(samples.iter().zip(weights)) {
                *tap = (scale * sample * weight) as f32;
            }
        }
    }

    /// Replaces a spectrum with that of its windowed response.
    pub fn confine(&mut self, spectrum: &mut [Complex], window: &Window) {
        self.invert(spectrum.iter().copied());
        let size = self.samples.len();
        let (early_weights, late_weights) = window.weights.split_at(window.before);
        let (late, rest) = self.samples.split_at_mut(late_weights.len());
        let (outside, early) = rest.split_at_mut(rest.len() - window.before);
        outside.fill(0.0);
        let scale = 1.0 / size as f64;
        for (samples, weights) in [(early, early_weights), (late, late_weights)] {
            samples.iter_mut().zip(weights).for_each(|(sample, weight)| *sample *= scale * weight);
        }
        self.spectrum_into(spectrum);
    }

    /// Gives a spectrum the phase of the causal filter that has its magnitude and the least delay.
    pub fn make_minimum_phase(&mut self, spectrum: &mut [Complex]) {
        let log_magnitude = |value: &Complex| 0.5 * (value.norm_sqr().max(LOWEST_POWER) as f32).ln();
        self.invert(spectrum.iter().map(|value| f64::from(log_magnitude(value)).into()));
        // Fold the cepstrum's negative times onto the positive ones.
        let half = self.samples.len() / 2;
        self.samples[half + 1..].fill(0.0);
        self.samples[..=half].iter_mut().for_each(|sample| *sample /= half as f64);
        self.samples[0] /= 2.0;
        self.samples[half] /= 2.0;
        self.spectrum_into(spectrum);
        for value in spectrum {
            // Single precision is ample for a gain, and twice as quick.
            let (magnitude, (sine, cosine)) = ((value.re as f32).exp(), (value.im as f32).sin_cos());
            *value = Complex::new((magnitude * cosine).into(), (magnitude * sine).into());
        }
    }
}
