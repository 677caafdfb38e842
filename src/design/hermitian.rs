//! Algebra for one frequency bin of many speakers. A matrix is a slice, row after row. nalgebra's either
//! allocate or cost as much for two speakers as for the most.

use crate::signal::Complex;

pub(super) fn power(values: &[Complex]) -> f64 {
    values.iter().map(Complex::norm_sqr).sum()
}

fn dot_conjugate(one: &[Complex], other: &[Complex]) -> Complex {
    one.iter().zip(other).map(|(one, other)| one * other.conj()).sum()
}

/// Cholesky's factor of a lower triangle, in place and with the reciprocals on its diagonal; `None` unless
/// the matrix is positive definite.
pub(super) fn factorise(matrix: &mut [Complex], size: usize) -> Option<()> {
    for row in 0..size {
        let (done, current) = matrix.split_at_mut(row * size);
        for column in 0..row {
            let earlier = &done[column * size..];
            current[column] =
                (current[column] - dot_conjugate(&current[..column], earlier)) * earlier[column].re;
        }
        let pivot = current[row].re - power(&current[..row]);
        current[row] = (pivot > 0.0).then(|| pivot.sqrt().recip())?.into();
    }
    Some(())
}

/// Solves in place with a factor from `factorise`.
pub(super) fn substitute(factor: &[Complex], values: &mut [Complex]) {
    let size = values.len();
    let rows = || (0..size).map(|index| (index, &factor[index * size..]));
    for (index, row) in rows() {
        let known: Complex = row.iter().zip(&values[..index]).map(|(entry, value)| entry * value).sum();
        values[index] = (values[index] - known) * row[index].re;
    }
    for (index, row) in rows().rev() {
        values[index] *= row[index].re;
        let solved = values[index];
        values[..index].iter_mut().zip(row).for_each(|(value, entry)| *value -= entry.conj() * solved);
    }
}

/// Finds the largest gain that any mix of the inputs meets in a matrix F that has a row for each. It is
/// below g if `g^2 I - F F*` is positive definite.
pub(super) struct GainGauge {
    products: Vec<Complex>,
    factor: Vec<Complex>,
}

impl GainGauge {
    pub fn new(inputs: usize) -> Self {
        Self { products: vec![Complex::ZERO; inputs * inputs], factor: vec![Complex::ZERO; inputs * inputs] }
    }

    pub fn is_within(&mut self, matrix: &[Complex], inputs: usize, gain: f64) -> bool {
        if power(matrix) <= gain * gain {
            return true;
        }
        let rows = || matrix.chunks(matrix.len() / inputs).enumerate();
        for (row, one) in rows() {
            for (column, other) in rows().take(row + 1) {
                self.products[row * inputs + column] = -dot_conjugate(one, other);
            }
        }
        self.are_products_within(inputs, gain)
    }

    /// Or `at_least`, which is quick to confirm.
    pub fn largest_gain(&mut self, matrix: &[Complex], inputs: usize, at_least: f64) -> f64 {
        if self.is_within(matrix, inputs, at_least) {
            return at_least;
        }
        let (mut too_little, mut enough) = (at_least, power(matrix).sqrt());
        for _ in 0..16 {
            let gain = 0.5 * (too_little + enough);
            *if self.are_products_within(inputs, gain) { &mut enough } else { &mut too_little } = gain;
        }
        enough
    }

    fn are_products_within(&mut self, inputs: usize, gain: f64) -> bool {
        let factor = &mut self.factor[..inputs * inputs];
        factor.copy_from_slice(&self.products[..factor.len()]);
        // A gain that equals the limit is within it, whatever the rounding.
        factor.iter_mut().step_by(inputs + 1).for_each(|entry| *entry += gain * gain * (1.0 + 1e-6));
        factorise(factor, inputs).is_some()
    }
}
