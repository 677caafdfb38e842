//! The frequencies at which spectra are held.

use std::ops::{Range, RangeInclusive};

use crate::acoustics::Bins;

/// Seven bins to the lowest Bark band, and over two to the finest detail of a 32 ms filter.
const WIDEST_BIN_HZ: f64 = 12.0;
const TOP_HZ: f64 = 20_000.0;

/// A rising choice among the bins of one transform. Each point stands for the frequencies nearest to it.
#[derive(Clone, Debug)]
pub(super) struct Frequencies {
    pub transform_size: usize,
    pub bin_hz: f64,
    pub points: Vec<Point>,
    /// Evenly spaced stretches of `points`, which is how the head models want them.
    pub runs: Vec<(Bins, Range<usize>)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub bin: usize,
    pub hz: f64,
    low_hz: f64,
    high_hz: f64,
}

impl Point {
    /// How much of a band this point stands for.
    pub fn share_hz(&self, band_hz: &RangeInclusive<f64>) -> f64 {
        (self.high_hz.min(*band_hz.end()) - self.low_hz.max(*band_hz.start())).max(0.0)
    }
}

impl Frequencies {
    /// Every bin from 0 Hz to the top of hearing.
    pub fn full(rate_hz: f64) -> Self {
        Self::of_transform(rate_hz, ((rate_hz / WIDEST_BIN_HZ).ceil() as usize).next_power_of_two())
    }

    pub fn of_transform(rate_hz: f64, transform_size: usize) -> Self {
        let bin_hz = rate_hz / transform_size as f64;
        let empty = Self { transform_size, bin_hz, points: Vec::new(), runs: Vec::new() };
        empty.with_runs([(0..usize::MAX, 1)])
    }

    /// A coarser grid that covers `band_hz` with points at most `step_hz` apart.
    pub fn every(&self, step_hz: f64, band_hz: &RangeInclusive<f64>) -> Self {
        let stride = ((step_hz / self.bin_hz) as usize).max(1);
        let bin = |hz: &f64| (hz / self.bin_hz) as usize;
        self.with_runs([(bin(band_hz.start())..bin(band_hz.end()) + stride + 1, stride)])
    }

    /// Eight points an octave, from about 90 Hz to about 12 kHz.
    pub fn by_octaves(&self) -> Self {
        let strides = (0..).map(|octave| 1 << octave);
        let strides = strides.take_while(|&stride| (8 * stride) as f64 * self.bin_hz < 9000.0);
        self.with_runs(strides.map(|stride| (8 * stride..16 * stride, stride)))
    }

    fn with_runs(&self, runs: impl IntoIterator<Item = (Range<usize>, usize)>) -> Self {
        let end_bin = ((TOP_HZ / self.bin_hz) as usize).min(self.transform_size / 2) + 1;
        let mut grid = Self { points: Vec::new(), runs: Vec::new(), ..*self };
        for (bins, stride) in runs.into_iter().filter(|(bins, _)| bins.start < end_bin) {
            let (first, step_hz) = (grid.points.len(), stride as f64 * self.bin_hz);
            for bin in (bins.start..bins.end.min(end_bin)).step_by(stride) {
                let hz = bin as f64 * self.bin_hz;
                let low_hz = grid.points.last().map_or(hz - step_hz / 2.0, |last| last.high_hz);
                grid.points.push(Point { bin, hz, low_hz, high_hz: hz + step_hz / 2.0 });
            }
            grid.runs.push((Bins { first_hz: grid.points[first].hz, step_hz }, first..grid.points.len()));
        }
        grid
    }

    /// The indices of the points that stand for some of a band.
    pub fn within(&self, band_hz: &RangeInclusive<f64>) -> Range<usize> {
        self.points.partition_point(|point| point.high_hz <= *band_hz.start())
            ..self.points.partition_point(|point| point.low_hz < *band_hz.end())
    }

    /// The mean over a band of one value for each point.
    pub fn mean(&self, values: &[f64], band_hz: &RangeInclusive<f64>) -> f64 {
        self.weighted_mean(values, band_hz, |_| 1.0)
    }

    /// As `mean`, with every octave counting alike.
    pub fn mean_over_octaves(&self, values: &[f64], band_hz: &RangeInclusive<f64>) -> f64 {
        self.weighted_mean(values, band_hz, f64::recip)
    }

    fn weighted_mean(&self, values: &[f64], band_hz: &RangeInclusive<f64>, weight: fn(f64) -> f64) -> f64 {
        let (sum, weights) = self.within(band_hz).fold((0.0, 0.0), |(sum, weights), index| {
            let point = &self.points[index];
            let weight = point.share_hz(band_hz) * weight(point.hz);
            (sum + weight * values[index], weights + weight)
        });
        sum / weights
    }

    pub fn top_hz(&self) -> f64 {
        self.points.last().map_or(0.0, |point| point.hz)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_grid_finds_the_middle_of_a_band() {
        for rate_hz in [8000.0, 44_100.0, 48_000.0, 384_000.0] {
            let (full, band_hz) = (Frequencies::full(rate_hz), 700.0..=1900.0);
            for grid in [full.every(48.0, &band_hz), full.by_octaves(), full] {
                let frequencies: Vec<f64> = grid.points.iter().map(|point| point.hz).collect();
                assert!((grid.mean(&frequencies, &band_hz) - 1300.0).abs() < 5.0, "at {rate_hz} Hz");
                assert!(grid.top_hz() <= rate_hz / 2.0);
            }
        }
    }
}
