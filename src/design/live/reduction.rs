//! Balanced model reduction (Kim and Park): a long response as a recursive filter of order 32.

use std::f64::consts::{PI, TAU};

use nalgebra::{DMatrix, DVector};

use super::lanczos::dominant_eigenvectors;
use crate::signal::{Complex, Sections};

const ORDER: usize = 2 * Sections::COUNT;

/// A response lasts 12 ms at most, so a pole with a narrower peak than this is an artefact of the reduction,
/// and would ring as a faint tone.
fn narrowest_peak_hz(centre_hz: f64) -> f64 {
    (0.07 * centre_hz).clamp(70.0, 180.0)
}

/// The poles of the reduced model, with one of each conjugate pair.
pub(super) fn balanced_poles(taps: &[f64]) -> Vec<Complex> {
    let vectors = dominant_eigenvectors(&taps[1..], ORDER);
    if vectors.is_empty() {
        return Vec::new();
    }
    // The response's shift register, projected on its strongest states.
    let length = vectors.nrows() - 1;
    let shift = vectors.rows(1, length).transpose() * vectors.rows(0, length);
    let schur =
        [1e-12, 1e-6].into_iter().find_map(|tolerance| shift.clone().try_schur(tolerance, 100 * ORDER));
    let poles = schur.map(|schur| schur.complex_eigenvalues()).unwrap_or_default();
    poles.iter().copied().filter(|pole| pole.im >= 0.0).collect()
}

/// A frequency at which the filter should match.
pub(super) struct Target {
    pub hz: f64,
    /// The spectrum of one sample's delay.
    pub unit_delay: Complex,
    pub value: Complex,
    pub weight: f64,
}

/// One state of a section: its response to an impulse is the real or the imaginary part of `pole^n`, a
/// sample late.
#[derive(Clone, Copy)]
struct State {
    pole: Complex,
    is_imaginary: bool,
}

impl State {
    fn response(&self, unit_delay: Complex) -> Complex {
        let first = 1.0 - self.pole.re * unit_delay;
        let second = self.pole.im * unit_delay;
        unit_delay * if self.is_imaginary { second } else { first } / (first * first + second * second)
    }
}

impl Sections {
    /// The filter with these poles that is closest to the targets. The reduction's own outputs weigh
    /// every hertz alike, which leaves errors of some decibels in the bass and in the far ear's treble.
    pub(super) fn fit(poles: &[Complex], targets: &[Target], rate_hz: f64) -> Self {
        let rounded = |pole: &Complex| {
            let largest_radius = (-PI * narrowest_peak_hz(pole.arg() * rate_hz / TAU) / rate_hz).exp();
            let pole = pole * (largest_radius / pole.norm()).min(1.0);
            Complex::new((pole.re as f32).into(), (pole.im as f32).into())
        };
        let (pairs, real): (Vec<Complex>, Vec<Complex>) =
            poles.iter().map(rounded).partition(|pole| pole.im != 0.0);
        let pairs =
            pairs.into_iter().flat_map(|pole| [false, true].map(|is_imaginary| State { pole, is_imaginary }));
        let real = real.into_iter().map(|pole| State { pole, is_imaginary: false });
        let states: Vec<State> = pairs.chain(real).take(ORDER).collect();

        let gains = output_gains(&states, targets);
        let mut sections = Self { direct: gains[states.len()] as f32, ..Self::WIRE };
        for (index, (state, gain)) in states.iter().zip(&gains).enumerate() {
            let (lane, row) = (index / 2, index % 2);
            sections.output[row][lane] = *gain as f32;
            sections.feedback[row][row][lane] = state.pole.re as f32;
            sections.feedback[row][1 - row][lane] =
                if row == 0 { -state.pole.im } else { state.pole.im } as f32;
            if row == 1 && !state.is_imaginary {
                sections.second_input[lane] = 1.0;
            }
        }
        sections
    }
}

/// Each state's gain, then the direct one.
fn output_gains(states: &[State], targets: &[Target]) -> DVector<f64> {
    let count = states.len() + 1;
    // A column for the real part of each target and one for the imaginary part; the last row is its value.
    let mut samples = DMatrix::zeros(count + 1, 2 * targets.len());
    for (index, target) in targets.iter().enumerate() {
        let responses = states.iter().map(|state| state.response(target.unit_delay));
        for (row, value) in responses.chain([Complex::ONE, target.value]).enumerate() {
            samples[(row, 2 * index)] = target.weight * value.re;
            samples[(row, 2 * index + 1)] = target.weight * value.im;
        }
    }
    let products = &samples * samples.transpose();
    let mut overlaps = products.view((0, 0), (count, count)).into_owned();
    // Poles that nearly coincide would get huge gains of opposite sign.
    overlaps.set_diagonal(&overlaps.diagonal().map(|power| power * (1.0 + 1e-8) + 1e-20));
    let wanted = products.column(count).rows(0, count).into_owned();
    overlaps.cholesky().map_or_else(|| DVector::zeros(count), |factor| factor.solve(&wanted))
}
