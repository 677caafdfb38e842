//! The causal filter that is closest to a spectrum where the cancellation is heard.

use std::f64::consts::TAU;

use crate::design::Grid;
use crate::design::transform::{Transform, Window};
use crate::signal::Complex;

/// Room for the widest time difference, the alignment of an off-centre seat, and a pinna's ringing.
pub(super) const CROSS_PATH_S: f64 = 0.0045;

/// Simply cutting off what comes before time zero spreads the error over all frequencies. Cutting it
/// between a minimum-phase low-pass and its inverse is the least-squares answer under that weight
/// (Wiener and Hopf), and moves the error to the top octave.
pub(super) struct CausalFit {
    weight: Vec<Complex>,
    inverse_weight: Vec<Complex>,
    window: Window,
}

impl CausalFit {
    pub fn new(grid: &Grid) -> Self {
        let pole = (-TAU * 6000.0 / grid.rate_hz).exp();
        let unit_delay = grid.delay(1.0, 1.0 / grid.rate_hz).take(grid.bin_count());
        let weight: Vec<Complex> =
            unit_delay.map(|delay| (1.0 + 0.6 * delay) / (1.0 - pole * delay)).collect();
        let inverse_weight = weight.iter().map(Complex::inv).collect();
        Self { weight, inverse_weight, window: Window::causal(grid, CROSS_PATH_S) }
    }

    pub fn apply(&self, transform: &mut Transform, spectrum: &mut [Complex]) {
        spectrum.iter_mut().zip(&self.weight).for_each(|(value, weight)| *value *= weight);
        transform.confine(spectrum, &self.window);
        spectrum.iter_mut().zip(&self.inverse_weight).for_each(|(value, weight)| *value *= weight);
    }
}
