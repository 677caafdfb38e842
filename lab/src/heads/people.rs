//! The measured heads that the `typical` model is fitted to, and how well a ratio cancels on them.

use std::f64::consts::TAU;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use realfft::num_complex::Complex64;
use uncross::internals::acoustics::{Measurements, TOP_HZ, delay_s, model_spectra};
use uncross::{Head, HeadModel};

/// Every 10 degrees from 10 to 170, which all common grids have.
pub const ANGLES: usize = 17;
const STEP_HZ: f64 = 20.0;
pub const BINS: usize = (TOP_HZ / STEP_HZ) as usize;
/// Third octaves, counted from 1 kHz. The first reaches down to 0 Hz, and the last up to the top.
pub const BANDS: RangeInclusive<i32> = -7..=12;
/// 500 Hz to 6.3 kHz.
const SCORED_BANDS: RangeInclusive<i32> = -3..=8;
/// Below this, measurements are mostly noise and every head is a sphere.
const SPHERE_BELOW_HZ: f64 = 225.0;

pub fn angle_deg(angle: usize) -> f64 {
    10.0 * (angle + 1) as f64
}

pub fn bin_hz(bin: usize) -> f64 {
    STEP_HZ * bin as f64
}

pub fn band_bins(band: i32) -> Range<usize> {
    let edge = |band: i32| (1000.0 * ((f64::from(band) - 0.5) / 3.0).exp2() / STEP_HZ).ceil() as usize;
    (if band == *BANDS.start() { 0 } else { edge(band) })..edge(band + 1).min(BINS)
}

/// What both ears get at one frequency from a pair of speakers.
#[derive(Clone, Copy)]
pub struct Paths {
    same: [Complex64; 2],
    /// With the model's delay taken out.
    opposite: [Complex64; 2],
    delay: Complex64,
}

impl Paths {
    pub fn same_power(&self) -> f64 {
        self.same.iter().map(Complex64::norm_sqr).sum()
    }

    /// Over `same_power`, this is the ratio that leaks least.
    pub fn cross_power(&self) -> Complex64 {
        self.opposite[0] * self.same[0].conj() + self.opposite[1] * self.same[1].conj()
    }

    pub fn leaked_power(&self, ratio: Complex64) -> f64 {
        (0..2).map(|ear| (self.opposite[ear] - ratio * self.same[ear]).norm_sqr()).sum()
    }

    fn wanted_power(&self, ratio: Complex64) -> f64 {
        (0..2)
            .map(|ear| (self.same[ear] - ratio * self.opposite[ear] * self.delay * self.delay).norm_sqr())
            .sum()
    }
}

pub struct Person {
    /// By angle, then by bin.
    pub paths: Vec<Vec<Paths>>,
}

impl Person {
    fn read(path: &Path) -> Result<Self> {
        let (set, head) = (Measurements::read(path)?, Head::built_in());
        let paths = (0..ANGLES).map(angle_deg).map(|angle_deg| {
            let [left, right] = [angle_deg, -angle_deg].map(|azimuth_deg| {
                let measured = set.nearest(azimuth_deg, STEP_HZ, BINS);
                measured.with_context(|| {
                    format!("{}: nothing measured near {azimuth_deg} degrees", path.display())
                })
            });
            let measured = [left?, right?];
            let sphere = [angle_deg, -angle_deg]
                .map(|azimuth_deg| model_spectra(&head, HeadModel::Sphere, azimuth_deg, STEP_HZ, BINS));
            let at = |bin: usize| {
                let [left, right] = if bin_hz(bin) < SPHERE_BELOW_HZ { &sphere } else { &measured };
                let delay = Complex64::cis(-TAU * bin_hz(bin) * delay_s(angle_deg));
                let opposite = [right[0][bin] / delay, left[1][bin] / delay];
                Paths { same: [left[0][bin], right[1][bin]], opposite, delay }
            };
            Ok((0..BINS).map(at).collect())
        });
        Ok(Self { paths: paths.collect::<Result<_>>()? })
    }

    pub fn band_sum(&self, angle: usize, band: i32, power: impl Fn(&Paths, usize) -> f64) -> f64 {
        band_bins(band).map(|bin| power(&self.paths[angle][bin], bin)).sum()
    }

    /// The level at the right ear over that at the wrong one, as a mean over third octaves.
    pub fn separation_db(&self, angle: usize, ratio: &[Complex64]) -> f64 {
        let band_db = |band| {
            let wanted = self.band_sum(angle, band, |paths, bin| paths.wanted_power(ratio[bin]));
            10.0 * (wanted / self.band_sum(angle, band, |paths, bin| paths.leaked_power(ratio[bin]))).log10()
        };
        SCORED_BANDS.map(band_db).sum::<f64>() / SCORED_BANDS.count() as f64
    }
}

pub fn read_folder(folder: &Path) -> Result<Vec<Person>> {
    let entries = std::fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths: Vec<PathBuf> = entries.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sofa")));
    paths.sort();
    ensure!(paths.len() >= 2, "{}: leaving one head out needs at least two SOFA files", folder.display());
    paths.iter().map(|path| Person::read(path)).collect()
}
