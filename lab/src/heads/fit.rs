//! Fits smooth surfaces over angle and frequency to measured heads.

use anyhow::{Context, Result};
use nalgebra::DMatrix;
use realfft::num_complex::Complex64;
use uncross::internals::acoustics::{Basis, Coefficients};

use super::people::{ANGLES, BANDS, BINS, Person, angle_deg, band_bins, bin_hz};

/// Separation is a mean of decibels, which least squares reaches by weighting each head with the inverse
/// of its last error.
const REWEIGHTINGS: usize = 3;
/// The squared error of a head with 15 dB of separation.
const USUAL_ERROR: f64 = 0.03;
/// A part of the mean error, and of the usual one, is added to each, so that no lucky head or band takes
/// all the weight.
const ERROR_FLOOR: f64 = 0.1;
/// Against bending along the angle, where one third octave at one angle has a weight of about 1.
const STIFFNESS: f64 = 0.005;
/// Pins the surface straight ahead and straight behind.
const END_WEIGHT: f64 = 1e5;

pub struct Surface {
    basis: Basis,
    coefficients: Vec<Complex64>,
}

impl Surface {
    pub fn spectrum(&self, angle: usize) -> Vec<Complex64> {
        let weights = |bin| self.basis.at(angle_deg(angle), bin_hz(bin));
        (0..BINS)
            .map(|bin| weights(bin).iter().map(|&(index, weight)| weight * self.coefficients[index]).sum())
            .collect()
    }
}

/// The ratio of the opposite to the same-side path that cancels best on all these people.
pub fn ratio(basis: Basis, people: &[&Person]) -> Result<Surface> {
    (0..REWEIGHTINGS)
        .try_fold(ratio_round(basis, people, None)?, |last, _| ratio_round(basis, people, Some(&last)))
}

fn ratio_round(basis: Basis, people: &[&Person], last: Option<&Surface>) -> Result<Surface> {
    let mut problem = LeastSquares::new(basis, 1.0);
    for angle in 0..ANGLES {
        let last = last.map(|surface| surface.spectrum(angle));
        for band in BANDS {
            let errors: Vec<f64> = (people.iter())
                .map(|person| {
                    last.as_ref().map_or(USUAL_ERROR, |ratio| squared_error(person, angle, band, ratio))
                })
                .collect();
            let floor = ERROR_FLOOR * (USUAL_ERROR + errors.iter().sum::<f64>() / errors.len() as f64);
            for (person, error) in people.iter().zip(errors) {
                let share = USUAL_ERROR / (error + floor) / people.len() as f64;
                let scale = share / person.band_sum(angle, band, |paths, _| paths.same_power());
                for bin in band_bins(band) {
                    let paths = &person.paths[angle][bin];
                    problem.add(angle, bin, scale * paths.same_power(), scale * paths.cross_power());
                }
            }
        }
    }
    problem.solve()
}

/// The squared distance of a person's own ratio from `ratio`, over a band.
fn squared_error(person: &Person, angle: usize, band: i32, ratio: &[Complex64]) -> f64 {
    person.band_sum(angle, band, |paths, bin| paths.leaked_power(ratio[bin]))
        / person.band_sum(angle, band, |paths, _| paths.same_power())
}

/// The rms distance of people's own ratios from fits that were made without them.
pub fn deviation<'a>(
    basis: Basis,
    left_out: impl Iterator<Item = (&'a Person, &'a Surface)> + Clone,
) -> Result<Surface> {
    let mut problem = LeastSquares::new(basis, 0.0);
    for angle in 0..ANGLES {
        let ratios: Vec<_> = left_out.clone().map(|(person, fit)| (person, fit.spectrum(angle))).collect();
        for band in BANDS {
            let sum: f64 =
                ratios.iter().map(|(person, ratio)| squared_error(person, angle, band, ratio)).sum();
            let (rms, weight) = ((sum / ratios.len() as f64).sqrt(), 1.0 / band_bins(band).len() as f64);
            band_bins(band).for_each(|bin| problem.add(angle, bin, weight, (weight * rms).into()));
        }
    }
    problem.solve()
}

/// Rounded, so that the last bits of another machine's arithmetic do not change the file.
pub fn coefficients(ratio: &Surface, deviation: &Surface) -> Coefficients {
    let rounded = |value: f64| ((value * 1e5).round() / 1e5) as f32 + 0.0;
    Coefficients {
        basis: ratio.basis,
        ratio: ratio.coefficients.iter().map(|value| [value.re, value.im].map(rounded)).collect(),
        deviation: deviation.coefficients.iter().map(|value| rounded(value.re)).collect(),
    }
}

struct LeastSquares {
    basis: Basis,
    /// The value at 0 and 180 degrees.
    end_value: f64,
    /// By angle and bin: the sum of the weights, and that of the weighted targets.
    points: Vec<(f64, Complex64)>,
}

impl LeastSquares {
    fn new(basis: Basis, end_value: f64) -> Self {
        Self { basis, end_value, points: vec![(0.0, Complex64::ZERO); ANGLES * BINS] }
    }

    fn add(&mut self, angle: usize, bin: usize, weight: f64, weighted_target: Complex64) {
        let point = &mut self.points[angle * BINS + bin];
        *point = (point.0 + weight, point.1 + weighted_target);
    }

    fn solve(self) -> Result<Surface> {
        let [rows, columns] = self.basis.shape();
        let count = rows * columns;
        let (mut normal, mut targets) =
            (DMatrix::<f64>::zeros(count, count), DMatrix::<f64>::zeros(count, 2));
        let mut equation = |terms: &[(usize, f64)], weight: f64, weighted_target: Complex64| {
            for &(row, factor) in terms {
                terms.iter().for_each(|&(column, other)| normal[(row, column)] += weight * factor * other);
                targets[(row, 0)] += factor * weighted_target.re;
                targets[(row, 1)] += factor * weighted_target.im;
            }
        };
        for (index, &(weight, target)) in self.points.iter().enumerate() {
            equation(&self.basis.at(angle_deg(index / BINS), bin_hz(index % BINS)), weight, target);
        }
        for (end_deg, bin) in (0..BINS).flat_map(|bin| [(0.0, bin), (180.0, bin)]) {
            equation(&self.basis.at(end_deg, bin_hz(bin)), END_WEIGHT, (END_WEIGHT * self.end_value).into());
        }
        for index in columns..count - columns {
            equation(
                &[(index - columns, 1.0), (index, -2.0), (index + columns, 1.0)],
                STIFFNESS,
                Complex64::ZERO,
            );
        }
        let solution = normal.cholesky().context("the heads do not determine the fit")?.solve(&targets);
        let coefficients = solution.row_iter().map(|row| Complex64::new(row[0], row[1])).collect();
        Ok(Surface { basis: self.basis, coefficients })
    }
}
