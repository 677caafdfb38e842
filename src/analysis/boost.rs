//! The largest gain that any input can meet: the matrix's largest singular value.

use super::curve::{Curve, Scale, decibels};
use super::frequencies::Frequencies;
use super::spectra::Spectra;

/// How much the filters can amplify.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Boost {
    /// The largest gain that any input signal can meet, up to 20 kHz.
    pub peak_db: f64,
    /// The same within each Bark band.
    pub bands: Curve,
}

impl Boost {
    pub(super) fn of(filters: &Spectra, grid: &Frequencies) -> Self {
        let blocks = independent_blocks(filters);
        let power: Vec<f64> = (0..grid.points.len())
            .map(|point| largest(blocks.iter().map(|block| largest_power_gain(block, point))))
            .collect();
        let peak_db = |power: &[f64]| decibels(largest(power.iter().copied()));
        Self {
            peak_db: peak_db(&power),
            bands: Curve::from_fn(Scale::Bark, grid, |band| peak_db(&power[grid.within(&band.range_hz())])),
        }
    }
}

fn largest(powers: impl Iterator<Item = f64>) -> f64 {
    powers.fold(0.0, f64::max)
}

fn largest_power_gain(block: &Spectra, point: usize) -> f64 {
    let matrix = block.at(point);
    let tall = if block.rows < block.columns { matrix.adjoint() } else { matrix };
    let gram = tall.ad_mul(&tall);
    match gram.as_slice() {
        [only] => only.re,
        [a, b, _, d] => a.re.midpoint(d.re) + ((a.re - d.re).powi(2) / 4.0 + b.norm_sqr()).sqrt(),
        _ => gram.symmetric_eigenvalues().max(),
    }
}

/// Inputs that share no output cannot add up. In cancel mode that leaves pairs, which are far cheaper.
fn independent_blocks(filters: &Spectra) -> Vec<Spectra> {
    let mut blocks: Vec<(Vec<usize>, Vec<usize>)> = Vec::new();
    for input in 0..filters.columns {
        let mut outputs: Vec<usize> =
            (0..filters.rows).filter(|&row| !filters.is_silent(row, input)).collect();
        let joined: Vec<_> =
            blocks.extract_if(.., |(others, _)| others.iter().any(|other| outputs.contains(other))).collect();
        let mut inputs = vec![input];
        for (other_outputs, other_inputs) in joined {
            outputs.extend(other_outputs);
            inputs.extend(other_inputs);
        }
        outputs.sort_unstable();
        outputs.dedup();
        if !outputs.is_empty() {
            blocks.push((outputs, inputs));
        }
    }
    blocks.iter().map(|(outputs, inputs)| filters.part(outputs, inputs)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::Complex;

    #[test]
    fn boost_is_the_largest_singular_value_of_any_sparse_matrix() {
        let grid = Frequencies::full(8000.0);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let (rows, columns) = (random.usize(1..=6), random.usize(1..=6));
            let matrix = nalgebra::DMatrix::from_fn(rows, columns, |_, _| {
                Complex::from_polar(if random.f64() < 0.4 { random.f64() } else { 0.0 }, 7.0 * random.f64())
            });
            let filters =
                Spectra::from_fn([rows, columns, grid.points.len()], |row, column, _| matrix[(row, column)]);
            let expected_db = decibels(matrix.singular_values().max().powi(2));
            assert!((Boost::of(&filters, &grid).peak_db - expected_db).abs() < 1e-6, "{matrix}");
        }
    }
}
