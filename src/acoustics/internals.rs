//! What the project's own tools need of the head models.

use std::path::Path;

pub use super::head::Measurements;
pub use super::typical::{Basis, Coefficients, Spline, Spread, TOP_HZ, delay_s};
use super::{Bins, Complex, Ear, Head, HeadError, Listener, Place};
use crate::settings::{HeadModel, Settings};

pub const BARK_EDGES_HZ: [f64; 25] = super::BARK_EDGES_HZ;

/// Makes the built-in head from the KEMAR measurements.
pub fn built_in_head_from_sofa(path: &Path) -> Result<Head, HeadError> {
    Head::built_in_from_sofa(path)
}

/// The built-in head with another fit in place of `typical`. The fit is never freed.
pub fn with_typical(fit: &Coefficients) -> Head {
    Head::built_in_with(Box::leak(Box::new(super::typical::Typical::new(fit))))
}

/// A model's spectra at the left and the right ear, at `index * step_hz` and with their onsets, for a
/// speaker at the usual distance from a head of the usual size.
pub fn model_spectra(
    head: &Head,
    model: HeadModel,
    azimuth_deg: f64,
    step_hz: f64,
    bins: usize,
) -> [Vec<Complex>; 2] {
    let listener = Listener::new(head, model, &Settings::default());
    let place = Place::level(azimuth_deg, super::geometry::USUAL_DISTANCE_M);
    Ear::BOTH.map(|ear| {
        let mut spectrum = vec![Complex::ZERO; bins];
        let onset_s = listener.response(ear, place, Bins { first_hz: 0.0, step_hz }, &mut spectrum);
        let delay = super::spline::phase_ramp(-std::f64::consts::TAU * step_hz * onset_s);
        spectrum.iter().zip(delay).map(|(value, turn)| value * turn).collect()
    })
}
