//! The four paths from a pair of speakers to the ears, and their inverse.

use std::array::from_fn;

use super::linear::{Matrix, alike, magnitude, reciprocal};
use super::{Grid, Scene};
use crate::acoustics::calibrated::{Balance, Seated};
use crate::acoustics::{Complex, Ear, Listener, Pair, Place};
use crate::settings::HeadModel;

/// Where a measured near ear has a notch the ratio is huge, and true for no other position.
const LARGEST_RATIO: f64 = 4.0;

/// Far below any response, and only there to keep an exact zero from dividing.
const NO_SOUND: f64 = 1e-12;

impl<'a> Scene<'a> {
    /// The head that a pair's canceller assumes. A calibration of that pair stands in for `measured`.
    pub(super) fn assumed_listener(&self, pair: Pair) -> Listener<'a> {
        let is_calibrated =
            self.settings.head_model == HeadModel::Measured && self.head.calibration().is_some();
        // For a pair that was not measured, the typical head is nearer to anyone than a dummy is.
        let falls_back = is_calibrated && self.head.is_built_in() && self.seated(pair).is_none();
        self.listener(if falls_back { HeadModel::Typical } else { self.settings.head_model })
    }

    fn seated(&self, pair: Pair) -> Option<Seated<'a>> {
        let calibration =
            self.head.calibration().filter(|_| self.settings.head_model == HeadModel::Measured)?;
        calibration.seated(pair, self.settings, self.head)
    }
}

pub(super) struct Plant {
    /// By ear, then speaker. Time zero is half-way between the arrivals of the two direct paths.
    paths: [[Vec<Complex>; 2]; 2],
    /// Time zero, after the sound of a speaker at the mean distance would reach the head's centre.
    pub reference_s: f64,
    pub speakers: [Place; 2],
    balance: Balance,
    pub is_symmetric: bool,
}

impl Plant {
    pub fn new(grid: &Grid) -> Self {
        Self {
            paths: from_fn(|_| from_fn(|_| grid.spectrum())),
            reference_s: 0.0,
            speakers: [Place::level(0.0, 1.0); 2],
            balance: Balance { left_later_s: 0.0, left_gain: 1.0 },
            is_symmetric: true,
        }
    }

    /// The paths that a pair's canceller undoes.
    pub fn load_assumed(&mut self, grid: &Grid, scene: &Scene, pair: Pair) {
        let Some(seated) = scene.seated(pair) else {
            let speakers = scene.speakers(pair);
            return self.load(grid, scene.assumed_listener(pair), speakers, Balance::of(speakers));
        };
        let mut paths = self.paths.each_mut().map(|ear| ear.each_mut().map(Vec::as_mut_slice));
        self.reference_s = seated.paths(grid.bins(), &mut paths);
        (self.speakers, self.balance, self.is_symmetric) = (seated.speakers(), seated.balance, false);
    }

    /// The front pair on the head that makes the virtual sources. A calibration tells where the speakers
    /// really are, and which one is later or louder; the sources would lean that way otherwise.
    pub fn load_reference(&mut self, grid: &Grid, scene: &Scene) {
        let stated = scene.speakers(Pair::Front);
        let (speakers, balance) = scene
            .seated(Pair::Front)
            .map_or((stated, Balance::of(stated)), |seated| (seated.speakers(), seated.balance));
        self.load(grid, scene.listener(HeadModel::Measured), speakers, balance);
    }

    /// `speakers` are as the listener sees them.
    fn load(&mut self, grid: &Grid, listener: Listener, speakers: [Place; 2], balance: Balance) {
        (self.speakers, self.balance) = (speakers, balance);
        // Only a measured head has ears that differ, so the others need half the work in a centred seat.
        let mirrored = Place { azimuth_deg: -speakers[0].azimuth_deg, ..speakers[0] };
        let is_mirrored = listener.model != HeadModel::Measured && speakers[1] == mirrored;
        let ears = if is_mirrored { 1 } else { 2 };
        let mut arrivals_s = [[0.0; 2]; 2];
        for (ear, speaker) in (0..ears).flat_map(|ear| [(ear, 0), (ear, 1)]) {
            let path = &mut self.paths[ear][speaker];
            arrivals_s[ear][speaker] =
                listener.response(Ear::BOTH[ear], speakers[speaker], grid.bins(), path)
                    + self.lateness_s(speaker);
        }
        self.reference_s = 0.5 * (arrivals_s[0][0] + arrivals_s[ears - 1][ears - 1]);
        let gains = [0, 1].map(|speaker| 1.0 / self.remoteness(speaker));
        for (paths, arrivals_s) in self.paths.iter_mut().zip(arrivals_s).take(ears) {
            for (speaker, path) in paths.iter_mut().enumerate() {
                grid.apply_delay(path, gains[speaker], arrivals_s[speaker] - self.reference_s);
            }
        }
        let [left, right] = &mut self.paths;
        if is_mirrored {
            right.iter_mut().zip(left.iter().rev()).for_each(|(path, image)| path.copy_from_slice(image));
        }
        self.is_symmetric = is_mirrored || alike(&left[0], &right[1]) && alike(&left[1], &right[0]);
    }

    /// A speaker's distance over the mean of the two.
    pub fn remoteness(&self, speaker: usize) -> f64 {
        self.balance.remoteness(speaker)
    }

    /// How much later a speaker's sound arrives than the mean of the two.
    pub fn lateness_s(&self, speaker: usize) -> f64 {
        self.balance.lateness_s(speaker)
    }

    #[inline(always)]
    pub fn at(&self, bin: usize) -> Matrix {
        let [left, right] = &self.paths;
        Matrix::new(left[0][bin], left[1][bin], right[0][bin], right[1][bin])
    }

    #[inline(always)]
    pub fn canceller(&self, bin: usize, amount: f64) -> Matrix {
        canceller(&self.at(bin), amount, LARGEST_RATIO)
    }

    /// The entry of `canceller` that clears one ear.
    #[inline(always)]
    pub fn cross_gain(&self, bin: usize, ear: usize, amount: f64) -> Complex {
        cross_gain(self.paths[ear][1 - ear][bin], self.paths[ear][ear][bin], amount, LARGEST_RATIO)
    }
}

/// Each input goes to its own speaker, and to the other one so as to cancel it at the other ear. That
/// holds whatever gain each column is then given, which leaves the tone free to choose.
#[inline(always)]
fn canceller(paths: &Matrix, amount: f64, largest_ratio: f64) -> Matrix {
    let cross = |ear: usize| cross_gain(paths[(ear, 1 - ear)], paths[(ear, ear)], amount, largest_ratio);
    Matrix::new(Complex::ONE, cross(0), cross(1), Complex::ONE)
}

#[inline(always)]
fn cross_gain(crosstalk: Complex, direct: Complex, amount: f64, largest_ratio: f64) -> Complex {
    let ratio = crosstalk * reciprocal(direct, NO_SOUND);
    let too_large = ratio.norm_sqr() > largest_ratio * largest_ratio;
    ratio * if too_large { -amount * largest_ratio / magnitude(ratio) } else { -amount }
}

/// The gain of a canceller's column that brings its input to its ear unchanged (Yim and Kim's T), given
/// the path from the speaker on that side.
#[inline(always)]
pub(super) fn restoring_gain(canceller: &Matrix, direct_path: Complex, floor: f64) -> Complex {
    reciprocal(direct_path * determinant(canceller), floor)
}

#[inline(always)]
pub(super) fn determinant(matrix: &Matrix) -> Complex {
    matrix.m11 * matrix.m22 - matrix.m12 * matrix.m21
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// Yim and Kim's experiment: four unequal responses of decaying noise, low-passed at 4 kHz.
    #[test]
    fn the_inverse_of_an_asymmetric_head_separates_by_150_db_in_each_bin() {
        let (rate_hz, cutoff_hz) = (44_100.0, 4000.0);
        let mut random = fastrand::Rng::with_seed(7);
        let noise: [[f64; 128]; 4] =
            from_fn(|_| from_fn(|tap| (random.f64() - 0.5) * (-(tap as f64) / 25.0).exp()));
        let mut worst_db = f64::INFINITY;
        for hz in (0..1024).map(|bin| f64::from(bin) * rate_hz / 2048.0).take_while(|&hz| hz <= cutoff_hz) {
            let low_pass = (1.0 + (hz / cutoff_hz).powi(16)).sqrt().recip();
            let paths = Matrix::from_iterator(noise.iter().map(|taps| {
                let terms = taps
                    .iter()
                    .zip(0..)
                    .map(|(tap, n)| tap * Complex::cis(-TAU * hz * f64::from(n) / rate_hz));
                low_pass * terms.sum::<Complex>()
            }));
            let filters = canceller(&paths, 1.0, f64::INFINITY);
            for side in 0..2 {
                let ears =
                    paths * filters.column(side) * restoring_gain(&filters, paths[(side, side)], NO_SOUND);
                assert!((ears[side] - 1.0).norm() < 1e-9, "{hz} Hz arrives as {}", ears[side]);
                worst_db = worst_db.min(-20.0 * ears[1 - side].norm().log10());
            }
        }
        println!("worst separation {worst_db:.0} dB");
        assert!(worst_db >= 150.0, "{worst_db} dB");
    }
}
