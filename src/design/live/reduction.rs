//! Balanced model reduction (Kim and Park): a long response as a recursive filter of order 32.

use nalgebra::{DMatrix, DVector};

use super::lanczos::dominant_eigenvectors;
use crate::acoustics::Complex;

const ORDER: usize = 2 * Sections::COUNT;

/// The reduction is stable in exact arithmetic. This keeps it so in single precision.
const LARGEST_RADIUS: f64 = 0.999_99;

/// Second-order sections side by side, one in each lane. Each is a rotation or two separate decays, which
/// single precision holds well even next to the unit circle, where a direct form fails.
///
/// The output is `direct x + output . state`, and then `state = feedback state + (1, second_input) x`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sections {
    pub feedback: [[[f32; Self::COUNT]; 2]; 2],
    pub second_input: [f32; Self::COUNT],
    pub output: [[f32; Self::COUNT]; 2],
    pub direct: f32,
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

/// One state's response to an impulse, a sample late: the real part of `phase pole^n`.
#[derive(Clone, Copy)]
struct State {
    pole: Complex,
    phase: Complex,
}

impl Sections {
    pub const COUNT: usize = 16;

    pub const WIRE: Self = Self {
        feedback: [[[0.0; Self::COUNT]; 2]; 2],
        second_input: [0.0; Self::COUNT],
        output: [[0.0; Self::COUNT]; 2],
        direct: 1.0,
    };

    /// The filter with these poles that is closest to `taps`, followed by silence. Solving for the outputs
    /// needs no eigenvectors, and can only improve on the reduction's own.
    pub(super) fn fit(poles: &[Complex], taps: &[f64]) -> Self {
        let mut sections = Self { direct: taps[0] as f32, ..Self::WIRE };
        let rounded = |pole: &Complex| {
            let pole = pole * (LARGEST_RADIUS / pole.norm()).min(1.0);
            Complex::new((pole.re as f32).into(), (pole.im as f32).into())
        };
        let (pairs, real): (Vec<Complex>, Vec<Complex>) =
            poles.iter().map(rounded).partition(|pole| pole.im != 0.0);
        let pairs =
            pairs.into_iter().flat_map(|pole| [Complex::ONE, -Complex::I].map(|phase| State { pole, phase }));
        let states: Vec<State> = pairs
            .chain(real.into_iter().map(|pole| State { pole, phase: Complex::ONE }))
            .take(ORDER)
            .collect();

        for (index, (state, gain)) in states.iter().zip(&output_gains(&states, &taps[1..])).enumerate() {
            let (lane, row) = (index / 2, index % 2);
            sections.output[row][lane] = *gain as f32;
            sections.feedback[row][row][lane] = state.pole.re as f32;
            sections.feedback[row][1 - row][lane] =
                if row == 0 { -state.pole.im } else { state.pole.im } as f32;
            if row == 1 && state.pole.im == 0.0 {
                sections.second_input[lane] = 1.0;
            }
        }
        sections
    }
}

fn output_gains(states: &[State], taps: &[f64]) -> DVector<f64> {
    // The sum over all time of the product of two states is a geometric series.
    let overlap = |one: &State, other: &State| {
        let series = |phase: Complex, pole: Complex| one.phase * phase / (1.0 - one.pole * pole);
        0.5 * (series(other.phase, other.pole) + series(other.phase.conj(), other.pole.conj())).re
    };
    let count = states.len();
    let mut overlaps = DMatrix::from_fn(count, count, |row, column| overlap(&states[row], &states[column]));
    // Poles that nearly coincide would get huge gains of opposite sign.
    overlaps.set_diagonal(&overlaps.diagonal().map(|power| power * (1.0 + 1e-8) + 1e-12));
    let mut sums = vec![Complex::ZERO; count];
    for tap in taps.iter().rev() {
        sums.iter_mut().zip(states).for_each(|(sum, state)| *sum = *sum * state.pole + tap);
    }
    let targets = DVector::from_fn(count, |row, _| (states[row].phase * sums[row]).re);
    overlaps.cholesky().map_or_else(|| DVector::zeros(count), |factor| factor.solve(&targets))
}
