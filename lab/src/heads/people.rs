//! The people that the `typical` model is fitted to, each seated on the centre line.

use std::f64::consts::TAU;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use realfft::num_complex::Complex64;
use uncross::internals::acoustics::{Measurements, TOP_HZ, delay_s, model_spectra};
use uncross::{Head, HeadModel};

/// Every 5 degrees from 5 to 175. A person counts at those that were measured.
pub const ANGLES: usize = 35;
const STEP_HZ: f64 = 40.0;
pub const BINS: usize = (TOP_HZ / STEP_HZ) as usize;
/// Third octaves, counted from 1 kHz. The first reaches down to 0 Hz, and the last up to the top.
pub const BANDS: RangeInclusive<i32> = -7..=12;
/// 500 Hz to 6.3 kHz.
pub const SCORED_BANDS: RangeInclusive<i32> = -3..=8;
/// Below this, measurements are mostly noise and every head is a sphere.
const SPHERE_BELOW_HZ: f64 = 225.0;
/// Where a person is lined up with the centre line, and by how much at most: 10 cm at 30 degrees.
const SEATING_HZ: RangeInclusive<f64> = 400.0..=4000.0;
const SEATING_STEP_S: f64 = 2e-6;
const SEATING_STEPS: i32 = 150;

/// Spectra by speaker and then by ear, the left first.
pub type Paths = [[Vec<Complex64>; 2]; 2];

pub fn angle_deg(angle: usize) -> f64 {
    5.0 * (angle + 1) as f64
}

pub fn bin_hz(bin: usize) -> f64 {
    STEP_HZ * bin as f64
}

pub fn band_bins(band: i32) -> Range<usize> {
    let edge = |band: i32| (1000.0 * ((f64::from(band) - 0.5) / 3.0).exp2() / STEP_HZ).ceil() as usize;
    (if band == *BANDS.start() { 0 } else { edge(band) })..edge(band + 1).min(BINS)
}

/// All that the fit needs of the four paths at one frequency, summed over both ears. The same-side power
/// sums to 1 over each band.
#[derive(Clone, Copy)]
pub struct Powers {
    pub same: f64,
    opposite: f64,
    /// Over `same`, this is the ratio that leaks least. The model's delay is taken out.
    pub cross: Complex64,
}

pub struct Person {
    /// The part of the file's name before the first underscore.
    pub laboratory: String,
    pub measurements: Measurements,
    /// By angle, then by bin.
    pub powers: Vec<Option<Vec<Powers>>>,
}

impl Person {
    fn read(path: &Path, spheres: &[Paths]) -> Result<Self> {
        let measurements = Measurements::read(path)?;
        let powers = (spheres.iter().enumerate())
            .map(|(angle, sphere)| {
                Some(powers(angle, &seated(&measurements, angle_deg(angle), STEP_HZ, BINS)?, sphere))
            })
            .collect();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self { laboratory: name.split('_').next().unwrap_or_default().into(), measurements, powers })
    }
}

/// The mean squared distance of a person's own ratio from `ratio` over a band, which is what leaks.
pub fn leak(powers: &[Powers], band: i32, ratio: &[Complex64]) -> f64 {
    let at = |Powers { same, opposite, cross }, ratio: Complex64| {
        opposite - 2.0 * (cross * ratio.conj()).re + ratio.norm_sqr() * same
    };
    band_bins(band).map(|bin| at(powers[bin], ratio[bin])).sum::<f64>().max(1e-12)
}

/// Of an ideal canceller: the level at the right ear over that at the wrong one, as a mean over third octaves.
pub fn separation_db(powers: &[Powers], angle: usize, ratio: &[Complex64]) -> f64 {
    let delay_s = delay_s(angle_deg(angle));
    let wanted = |bin: usize| {
        let (Powers { same, opposite, cross }, ratio) = (powers[bin], ratio[bin]);
        let there_and_back = Complex64::cis(-2.0 * TAU * bin_hz(bin) * delay_s);
        same - 2.0 * (cross * ratio * there_and_back).re + ratio.norm_sqr() * opposite
    };
    let band_db =
        |band| 10.0 * (band_bins(band).map(wanted).sum::<f64>() / leak(powers, band, ratio)).log10();
    SCORED_BANDS.map(band_db).sum::<f64>() / SCORED_BANDS.count() as f64
}

/// The paths from speakers at plus and minus an angle, if both were measured. Most people sat a little to one
/// side, so the left speaker is moved in time until mirrored paths arrive together.
pub fn seated(set: &Measurements, angle_deg: f64, step_hz: f64, bins: usize) -> Option<Paths> {
    let (mut left, right) = (set.nearest(angle_deg, step_hz, bins)?, set.nearest(-angle_deg, step_hz, bins)?);
    let first = (SEATING_HZ.start() / step_hz) as usize;
    let phases: Vec<Complex64> = (first..(SEATING_HZ.end() / step_hz) as usize)
        .map(|bin| {
            (0..2).map(|ear| Complex64::cis((left[ear][bin] * right[1 - ear][bin].conj()).arg())).sum()
        })
        .collect();
    let agreement = |lag_s: f64| {
        let turn = Complex64::cis(TAU * step_hz * lag_s);
        let sum = phases.iter().rev().fold(Complex64::ZERO, |sum, phase| sum * turn + phase);
        (sum * turn.powu(first as u32)).re
    };
    let lags_s = (-SEATING_STEPS..=SEATING_STEPS).map(|step| SEATING_STEP_S * f64::from(step));
    let (_, lag_s) = lags_s.map(|lag_s| (agreement(lag_s), lag_s)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    for (bin, value) in left.iter_mut().flat_map(|ear| ear.iter_mut().enumerate()) {
        *value *= Complex64::cis(TAU * step_hz * bin as f64 * lag_s);
    }
    Some([left, right])
}

fn powers(angle: usize, measured: &Paths, sphere: &Paths) -> Vec<Powers> {
    let at = |bin: usize| {
        let [left, right] = if bin_hz(bin) < SPHERE_BELOW_HZ { sphere } else { measured };
        let (same, opposite) = ([left[0][bin], right[1][bin]], [right[0][bin], left[1][bin]]);
        let advance = Complex64::cis(TAU * bin_hz(bin) * delay_s(angle_deg(angle)));
        Powers {
            same: same.iter().map(Complex64::norm_sqr).sum(),
            opposite: opposite.iter().map(Complex64::norm_sqr).sum(),
            cross: advance * (opposite[0] * same[0].conj() + opposite[1] * same[1].conj()),
        }
    };
    let mut powers: Vec<Powers> = (0..BINS).map(at).collect();
    for band in BANDS {
        let band = &mut powers[band_bins(band)];
        let total: f64 = band.iter().map(|powers| powers.same).sum();
        for Powers { same, opposite, cross } in band {
            (*same, *opposite, *cross) = (*same / total, *opposite / total, *cross / total);
        }
    }
    powers
}

/// In the order of their names.
pub fn sofa_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths: Vec<PathBuf> = entries.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sofa")));
    paths.sort();
    Ok(paths)
}

pub fn read_folder(folder: &Path) -> Result<Vec<Person>> {
    let (paths, head) = (sofa_files(folder)?, Head::built_in());
    ensure!(paths.len() >= 10, "{}: cross-validation needs ten SOFA files or more", folder.display());
    let sphere = |azimuth_deg| model_spectra(&head, HeadModel::Sphere, azimuth_deg, STEP_HZ, BINS);
    let spheres: Vec<Paths> =
        (0..ANGLES).map(angle_deg).map(|angle_deg| [angle_deg, -angle_deg].map(sphere)).collect();
    paths.iter().map(|path| Person::read(path, &spheres)).collect()
}
