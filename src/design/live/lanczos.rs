//! The dominant eigenvectors of a Hankel matrix.

use nalgebra::{DMatrix, DVector};

/// Lanczos steps for each eigenvector wanted. A full decomposition costs fifty times as much, and
/// differs only in the weakest of them.
const STEPS_PER_VECTOR: usize = 2;

/// Columns: at most `count` eigenvectors, of largest magnitude, of the matrix with `values[i + j]` in row
/// i and column j. There are fewer if the matrix has a lower rank.
pub(super) fn dominant_eigenvectors(values: &[f64], count: usize) -> DMatrix<f64> {
    let size = values.len();
    let mut multiply = hankel_product(values);
    let mut next = DVector::from_column_slice(values);
    let negligible = 1e-9 * next.norm();
    let steps = size.min(STEPS_PER_VECTOR * count);
    let (mut basis, mut projected) = (DMatrix::zeros(size, steps), DMatrix::zeros(steps, steps));
    let mut found = 0;
    while found < steps {
        let length = next.norm();
        if length <= negligible {
            break;
        }
        next /= length;
        basis.set_column(found, &next);
        multiply(next.as_mut_slice());
        projected[(found, found)] = basis.column(found).dot(&next);
        next.axpy(-projected[(found, found)], &basis.column(found), 1.0);
        if found > 0 {
            projected[(found, found - 1)] = length;
            next.axpy(-length, &basis.column(found - 1), 1.0);
        }
        found += 1;
        // Rounding brings back directions that have converged, unless they are taken out each time.
        for column in basis.columns(0, found).column_iter() {
            next.axpy(-column.dot(&next), &column, 1.0);
        }
    }
    let projected = projected.view((0, 0), (found, found)).into_owned();
    let Some(eigen) = (found > 0).then(|| projected.try_symmetric_eigen(1e-12, 100 * steps)).flatten() else {
        return DMatrix::zeros(size, 0);
    };
    let mut order: Vec<usize> = (0..found).collect();
    order.sort_by(|&one, &other| eigen.eigenvalues[other].abs().total_cmp(&eigen.eigenvalues[one].abs()));
    basis.columns(0, found) * eigen.eigenvectors.select_columns(&order[..count.min(found)])
}

/// Multiplies a vector by the matrix in place, which is a correlation with `values`.
fn hankel_product(values: &[f64]) -> impl FnMut(&mut [f64]) + use<> {
    let size = (2 * values.len()).next_power_of_two();
    let (forward, inverse) = (uncross_fft::double::forward(size), uncross_fft::double::inverse(size));
    let (mut samples, mut kernel, mut bins) =
        (vec![0.0; size], forward.make_output_vec(), forward.make_output_vec());
    samples[..values.len()].copy_from_slice(values);
    let _ = forward.process(&mut samples, &mut kernel);
    move |vector| {
        samples.fill(0.0);
        samples[..vector.len()].copy_from_slice(vector);
        let _ = forward.process(&mut samples, &mut bins);
        bins.iter_mut().zip(&kernel).for_each(|(bin, kernel)| *bin = kernel * bin.conj() / size as f64);
        let _ = inverse.process(&mut bins, &mut samples);
        vector.copy_from_slice(&samples[..vector.len()]);
    }
}
