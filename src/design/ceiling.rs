//! The last check of `max_boost`, on finished filters with two outputs.
//!
//! A design is limited bin by bin. Around a measured head's notches it swings so quickly that cutting it to
//! length leaves peaks of a decibel or two, many of them between the bins.

use std::array::from_fn;

use super::Grid;
use super::linear::Gram;
use super::transform::Transform;
use crate::acoustics::Complex;

/// 0.2 dB. Less than that is not worth a change of level.
const TOLERANCE: f64 = 1.023;

pub(super) struct Ceiling {
    transform: Transform,
    spectra: [Vec<Complex>; 2],
    grams: Vec<Gram>,
}

impl Ceiling {
    pub fn new(grid: &Grid) -> Self {
        let fine = grid.finer(2);
        Self {
            transform: Transform::new(&fine),
            spectra: from_fn(|_| fine.spectrum()),
            grams: vec![Gram::default(); fine.bin_of(24_000.0) + 1],
        }
    }

    pub fn clear(&mut self) {
        self.grams.fill(Gram::default());
    }

    /// One input's filters to both outputs.
    pub fn add_taps(&mut self, taps: &[Vec<f32>; 2]) {
        for (taps, spectrum) in taps.iter().zip(&mut self.spectra) {
            self.transform.spectrum_of(taps, spectrum);
        }
        Gram::add_spectra(&mut self.grams, &self.spectra);
    }

    pub fn add_gains(&mut self, gains: [f64; 2]) {
        Gram::add_gains(&mut self.grams, gains);
    }

    /// The factor, up to one, that brings all that was added within `max_gain`.
    pub fn scale(&self, max_gain: f64) -> f64 {
        (TOLERANCE * max_gain / self.grams.iter().map(Gram::largest_gain).fold(0.0, f64::max)).min(1.0)
    }
}
