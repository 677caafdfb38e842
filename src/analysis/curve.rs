//! Levels by frequency band.

use std::ops::RangeInclusive;

use super::frequencies::Frequencies;
use crate::acoustics::BARK_EDGES_HZ;

/// The third octaves from 500 Hz to 6.3 kHz, where the level difference between the ears places a sound.
pub(super) const SCORED_HZ: RangeInclusive<f64> = 445.0..=7128.0;

/// One band of a [`Curve`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Band {
    pub low_hz: f64,
    pub centre_hz: f64,
    pub high_hz: f64,
    pub db: f64,
}

/// A figure for each third octave or each Bark band, up to half the sample rate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    pub bands: Vec<Band>,
}

#[derive(Clone, Copy)]
pub(super) enum Scale {
    /// 100 Hz to 16 kHz.
    ThirdOctaves,
    Bark,
}

impl Band {
    pub(super) fn range_hz(&self) -> RangeInclusive<f64> {
        self.low_hz..=self.high_hz
    }
}

impl Scale {
    fn bands(self) -> Vec<Band> {
        let band = |low_hz, centre_hz, high_hz| Band { low_hz, centre_hz, high_hz, db: 0.0 };
        match self {
            Self::ThirdOctaves => {
                let hz = |thirds: f64| 1000.0 * (thirds / 3.0).exp2();
                (-10..=12).map(f64::from).map(|at| band(hz(at - 0.5), hz(at), hz(at + 0.5))).collect()
            }
            Self::Bark => BARK_EDGES_HZ
                .windows(2)
                .map(|edges| band(edges[0], edges[0].midpoint(edges[1]), edges[1]))
                .collect(),
        }
    }
}

impl Curve {
    /// A figure for each band whose centre the grid reaches.
    pub(super) fn from_fn(scale: Scale, grid: &Frequencies, db: impl Fn(&Band) -> f64) -> Self {
        let reached_hz = grid.points[0].hz..=grid.top_hz();
        let bands = scale.bands().into_iter().filter(|band| reached_hz.contains(&band.centre_hz));
        Self { bands: bands.map(|band| Band { db: db(&band), ..band }).collect() }
    }

    /// The mean of one power over the mean of another, in each band.
    pub(super) fn ratio(scale: Scale, grid: &Frequencies, power: &[f64], reference: &[f64]) -> Self {
        Self::from_fn(scale, grid, |band| {
            decibels(grid.mean(power, &band.range_hz())) - decibels(grid.mean(reference, &band.range_hz()))
        })
    }

    /// The mean of the bands from 500 Hz to 6.3 kHz.
    pub fn mean_db(&self) -> f64 {
        mean(self.bands.iter().filter(|band| SCORED_HZ.contains(&band.centre_hz)).map(|band| band.db))
    }

    /// The root mean square of all bands.
    pub fn rms_db(&self) -> f64 {
        mean(self.bands.iter().map(|band| band.db * band.db)).sqrt()
    }

    /// How far the furthest band is from 0 dB.
    pub fn worst_db(&self) -> f64 {
        self.bands.iter().map(|band| band.db.abs()).fold(0.0, f64::max)
    }
}

/// Silence reads -300 dB, so that every figure is finite.
pub(super) fn decibels(power: f64) -> f64 {
    10.0 * power.max(1e-30).log10()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
