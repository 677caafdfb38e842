//! Smooth surfaces over angle and frequency, by weighted least squares.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use nalgebra::DMatrix;
use realfft::num_complex::Complex64;
use uncross::internals::acoustics::{Basis, Spline};

use super::people::{ANGLES, BINS, angle_deg, bin_hz};

/// Pins the surface straight ahead and straight behind.
const END_WEIGHT: f64 = 1e5;

pub struct Surface {
    basis: Basis,
    coefficients: Vec<Complex64>,
    /// By angle, then by bin.
    pub values: Vec<Vec<Complex64>>,
}

impl Surface {
    /// Rounded, so that the last bits of another machine's arithmetic do not change the file.
    pub fn spline<T>(&self, stored: impl Fn([f32; 2]) -> T) -> Spline<T> {
        let rounded = |value: f64| ((value * 1e5).round() / 1e5) as f32 + 0.0;
        let coefficients = self.coefficients.iter().map(|value| stored([value.re, value.im].map(rounded)));
        Spline { basis: self.basis, coefficients: coefficients.collect() }
    }
}

pub struct LeastSquares {
    basis: Basis,
    /// The value at 0 and 180 degrees.
    end_value: f64,
    /// Against bending along the angle, in radians. One third octave at one angle has a weight of about 1.
    stiffness: fn(f64) -> f64,
    /// By angle and bin: the sum of the weights, and that of the weighted targets.
    points: Vec<(f64, Complex64)>,
}

impl LeastSquares {
    pub fn new(basis: Basis, end_value: f64, stiffness: fn(f64) -> f64) -> Self {
        Self { basis, end_value, stiffness, points: vec![(0.0, Complex64::ZERO); ANGLES * BINS] }
    }

    pub fn add(&mut self, angle: usize, bin: usize, weight: f64, weighted_target: Complex64) {
        let point = &mut self.points[angle * BINS + bin];
        *point = (point.0 + weight, point.1 + weighted_target);
    }

    pub fn solve(self) -> Result<Surface> {
        let (basis, [rows, columns]) = (self.basis, self.basis.shape());
        let count = rows * columns;
        let (mut normal, mut targets) =
            (DMatrix::<f64>::zeros(count, count), DMatrix::<f64>::zeros(count, 2));
        let mut equation = |terms: &[(usize, f64)], weight: f64, weighted_target: Complex64| {
            for &(column, factor) in terms {
                terms.iter().for_each(|&(row, other)| normal[(row, column)] += weight * factor * other);
                targets[(column, 0)] += factor * weighted_target.re;
                targets[(column, 1)] += factor * weighted_target.im;
            }
        };
        for (index, &(weight, target)) in self.points.iter().enumerate() {
            equation(&basis.at(angle_deg(index / BINS), bin_hz(index % BINS)), weight, target);
        }
        for (end_deg, bin) in (0..BINS).flat_map(|bin| [(0.0, bin), (180.0, bin)]) {
            equation(&basis.at(end_deg, bin_hz(bin)), END_WEIGHT, (END_WEIGHT * self.end_value).into());
        }
        for index in columns..count - columns {
            let angle_rad = PI * (index / columns - 1) as f64 / basis.angle_spans as f64;
            equation(
                &[(index - columns, 1.0), (index, -2.0), (index + columns, 1.0)],
                (self.stiffness)(angle_rad),
                Complex64::ZERO,
            );
        }
        let solution = normal.cholesky().context("the heads do not determine the fit")?.solve(&targets);
        let coefficients: Vec<_> = solution.row_iter().map(|row| Complex64::new(row[0], row[1])).collect();
        let value = |angle, bin| {
            basis
                .at(angle_deg(angle), bin_hz(bin))
                .iter()
                .map(|&(index, weight)| weight * coefficients[index])
                .sum()
        };
        let values = (0..ANGLES).map(|angle| (0..BINS).map(|bin| value(angle, bin)).collect()).collect();
        Ok(Surface { basis, coefficients, values })
    }
}
