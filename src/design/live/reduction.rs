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

/// The same decays and frequencies at a rate that is `step` times lower, if that rate can hold them.
pub(super) fn poles_at_rate(poles: impl Iterator<Item = Complex>, step: f64) -> Vec<Complex> {
    if step == 1.0 {
        return poles.collect();
    }
    poles.filter(|pole| pole.arg().abs() * step.max(1.0) < PI).map(|pole| pole.powf(step)).collect()
}

/// A frequency at which the filter should match.
pub(super) struct Target {
    pub hz: f64,
    /// The spectrum of one sample's delay.
    pub unit_delay: Complex,
    pub value: Complex,
    pub weight: f64,
}

/// Two poles, and the two filters on them whose gains are fitted: a pair's cosine and sine, or two decays.
struct Section {
    poles: [Complex; 2],
    /// As `Sections::set` takes them.
    numerators: [[f64; 2]; 2],
}

impl Section {
    fn of_pair(pole: Complex) -> Self {
        Self { poles: [pole, pole.conj()], numerators: [[1.0, 1.0 - pole.re], [0.0, pole.im]] }
    }

    /// From one real pole or two.
    fn of_decays(poles: &[Complex]) -> Self {
        let (one, other) = (poles[0], poles.get(1));
        let second = other.map_or([0.0; 2], |_| [1.0, 1.0 - one.re]);
        let other = other.copied().unwrap_or_default();
        Self { poles: [one, other], numerators: [[1.0, 1.0 - other.re], second] }
    }
}

/// The filter with these poles that is closest to the targets. The reduction's own outputs weigh every
/// hertz alike, which leaves errors of some decibels in the bass and in the far ear's treble.
pub(super) fn fit(poles: &[Complex], targets: &[Target], rate_hz: f64) -> Sections {
    let widened = |pole: &Complex| {
        let largest_radius = (-PI * narrowest_peak_hz(pole.arg() * rate_hz / TAU) / rate_hz).exp();
        pole * (largest_radius / pole.norm()).min(1.0)
    };
    let (pairs, real): (Vec<Complex>, Vec<Complex>) =
        poles.iter().map(widened).partition(|pole| pole.im != 0.0);
    let sections = pairs.into_iter().map(Section::of_pair).chain(real.chunks(2).map(Section::of_decays));
    let sections: Vec<Section> = sections.take(Sections::COUNT).collect();

    let gains = output_gains(&sections, targets);
    let mut filter = Sections { direct: gains[2 * sections.len()] as f32, ..Sections::WIRE };
    for (lane, Section { poles, numerators: [one, other] }) in sections.iter().enumerate() {
        filter.set(
            lane,
            *poles,
            [0, 1].map(|term| gains[2 * lane] * one[term] + gains[2 * lane + 1] * other[term]),
        );
    }
    filter
}

/// Each section's two gains, then the direct one.
fn output_gains(sections: &[Section], targets: &[Target]) -> DVector<f64> {
    let count = 2 * sections.len() + 1;
    // A column for the real part of each target and one for the imaginary part; the last row is its value.
    let mut samples = DMatrix::zeros(count + 1, 2 * targets.len());
    for (target, columns) in targets.iter().zip(samples.as_mut_slice().chunks_mut(2 * (count + 1))) {
        let (re, im) = columns.split_at_mut(count + 1);
        let mut write = |row: usize, value: Complex| (re[row], im[row]) = (value.re, value.im);
        let z = target.unit_delay.conj();
        for (index, Section { poles, numerators }) in sections.iter().enumerate() {
            let below = (z - poles[0]) * (z - poles[1]);
            let scale = below.conj() * (target.weight / below.norm_sqr());
            for (row, [slope, offset]) in (2 * index..).zip(numerators) {
                write(row, (slope * (z - 1.0) + offset) * scale);
            }
        }
        write(count - 1, target.weight.into());
        write(count, target.weight * target.value);
    }
    let products = &samples * samples.transpose();
    let mut overlaps = products.view((0, 0), (count, count)).into_owned();
    // Poles that nearly coincide would get huge gains of opposite sign.
    overlaps.set_diagonal(&overlaps.diagonal().map(|power| power * (1.0 + 1e-8) + 1e-20));
    let wanted = products.column(count).rows(0, count).into_owned();
    overlaps.cholesky().map_or_else(|| DVector::zeros(count), |factor| factor.solve(&wanted))
}
