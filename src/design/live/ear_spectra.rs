//! What the live filters really send to each ear. They have other phases than the responses that they
//! stand for, so a limit reckoned on those could be passed.

use std::array::from_fn;

use crate::acoustics::Complex;
use crate::design::Grid;
use crate::design::ceiling::MARGIN;
use crate::design::linear::Gram;
use crate::design::transform::Transform;
use crate::signal::{EarFilters, SectionSpectrum};

pub(super) struct EarSpectra {
    transform: Transform,
    recursive: SectionSpectrum,
    ears: [Vec<Complex>; 2],
}

impl EarSpectra {
    pub fn new(grid: &Grid) -> Self {
        Self {
            transform: Transform::new(grid),
            recursive: SectionSpectrum::new((0..grid.bin_count()).map(|bin| bin as f64 / grid.size as f64)),
            ears: from_fn(|_| grid.spectrum()),
        }
    }

    /// An input passes a short filter and then recursive ones on its way to an ear.
    pub fn set(&mut self, side: usize, taps: &[f32], filters: &EarFilters) {
        let spectrum = &mut self.ears[side];
        self.transform.spectrum_of(taps, spectrum);
        // A resonance can lie between two bins.
        let filters = filters.iter().map(|(sections, weight)| (sections, MARGIN as f32 * weight));
        spectrum.iter_mut().zip(self.recursive.of(filters)).for_each(|(value, factor)| *value *= factor);
    }

    /// Adds the input for which both ears were last set.
    pub fn add_to(&self, grams: &mut [Gram]) {
        Gram::add_spectra(grams, &self.ears);
    }
}
