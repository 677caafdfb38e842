//! Matrices of frequency responses.

use std::f64::consts::TAU;

use nalgebra::DMatrix;

use super::frequencies::Frequencies;
use crate::acoustics::Complex;

/// The response from each source (a column) to each receiver (a row), at the points of a grid.
#[derive(Clone, Debug)]
pub(super) struct Spectra {
    pub rows: usize,
    pub columns: usize,
    points: usize,
    values: Vec<Complex>,
}

impl Spectra {
    pub fn silent(rows: usize, columns: usize, points: usize) -> Self {
        Self { rows, columns, points, values: vec![Complex::ZERO; rows * columns * points] }
    }

    /// Builds each response from its row, its column and the index of the point.
    pub fn from_fn(
        [rows, columns, points]: [usize; 3],
        value: impl Fn(usize, usize, usize) -> Complex,
    ) -> Self {
        let mut spectra = Self::silent(rows, columns, points);
        for row in 0..rows {
            for column in 0..columns {
                for (point, slot) in spectra.path_mut(row, column).iter_mut().enumerate() {
                    *slot = value(row, column, point);
                }
            }
        }
        spectra
    }

    /// Gains that are the same at every frequency.
    pub fn flat(rows: usize, columns: usize, grid: &Frequencies, gain: impl Fn(usize, usize) -> f64) -> Self {
        Self::from_fn([rows, columns, grid.points.len()], |row, column, _| gain(row, column).into())
    }

    pub fn path(&self, row: usize, column: usize) -> &[Complex] {
        &self.values[(row * self.columns + column) * self.points..][..self.points]
    }

    pub fn path_mut(&mut self, row: usize, column: usize) -> &mut [Complex] {
        &mut self.values[(row * self.columns + column) * self.points..][..self.points]
    }

    pub fn is_silent(&self, row: usize, column: usize) -> bool {
        self.path(row, column).iter().all(|&value| value == Complex::ZERO)
    }

    pub fn at(&self, point: usize) -> DMatrix<Complex> {
        DMatrix::from_fn(self.rows, self.columns, |row, column| self.path(row, column)[point])
    }

    pub fn part(&self, rows: &[usize], columns: &[usize]) -> Self {
        Self::from_fn([rows.len(), columns.len(), self.points], |row, column, point| {
            self.path(rows[row], columns[column])[point]
        })
    }

    /// From the full grid to a coarser one.
    pub fn on(&self, grid: &Frequencies) -> Self {
        Self::from_fn([self.rows, self.columns, grid.points.len()], |row, column, point| {
            self.path(row, column)[grid.points[point].bin]
        })
    }

    /// The matrix product: sound goes through `first`, then through `self`.
    pub fn after(&self, first: &Self) -> Self {
        let mut product = Self::silent(self.rows, first.columns, self.points);
        for column in 0..first.columns {
            for between in (0..self.columns).filter(|&between| !first.is_silent(between, column)) {
                for row in 0..self.rows {
                    let terms = self.path(row, between).iter().zip(first.path(between, column));
                    for (sum, (a, b)) in product.path_mut(row, column).iter_mut().zip(terms) {
                        *sum += a * b;
                    }
                }
            }
        }
        product
    }

    /// The power at each point, summed over the given rows and columns.
    pub fn power_of(&self, paths: &[(usize, usize)]) -> Vec<f64> {
        self.summed(paths.iter().flat_map(|&(row, column)| self.path(row, column)).map(Complex::norm_sqr))
    }

    /// The power at each point, summed over all paths.
    pub fn power(&self) -> Vec<f64> {
        self.summed(self.values.iter().map(Complex::norm_sqr))
    }

    /// The same of the difference from `other`.
    pub fn error_power(&self, other: &Self) -> Vec<f64> {
        self.summed(self.values.iter().zip(&other.values).map(|(a, b)| (a - b).norm_sqr()))
    }

    fn summed(&self, path_after_path: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.points];
        for (point, power) in (0..self.points).cycle().zip(path_after_path) {
            sums[point] += power;
        }
        sums
    }
}

/// Scales and delays one response.
pub(super) fn scale_and_delay(path: &mut [Complex], grid: &Frequencies, gain: f64, delay_s: f64) {
    for (bins, range) in &grid.runs {
        let mut phasor = Complex::from_polar(gain, -TAU * bins.first_hz * delay_s);
        let turn = Complex::cis(-TAU * bins.step_hz * delay_s);
        for value in &mut path[range.clone()] {
            *value *= phasor;
            phasor *= turn;
        }
    }
}
