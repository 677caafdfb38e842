//! A filter matrix in the form that the convolver runs.

use super::simd::{CHUNK, Chunk};
use super::spectral::Spectral;
use crate::signal::FilterSink;

/// A channel, or the sum or difference of a channel and the next one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Port {
    Channel(usize),
    Sum(usize),
    Difference(usize),
}

impl Port {
    /// Below twice the number of channels, and different for ports of pairs that do not overlap.
    pub fn index(self) -> usize {
        match self {
            Self::Channel(channel) => 2 * channel,
            Self::Sum(left) => 2 * left + 1,
            Self::Difference(left) => 2 * left + 3,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct FilterPath {
    pub input: Port,
    pub output: Port,
    /// Where its partitions start in `Partitions::spectra`.
    pub start: usize,
}

#[derive(Clone, Copy)]
pub(super) struct GainPath {
    pub input: usize,
    pub output: usize,
    pub gain: f32,
}

/// Paths that are zero are absent, and those that are a plain delay have no spectra.
#[derive(Clone)]
pub struct Partitions {
    /// Those with the same output are adjacent.
    pub(super) filters: Vec<FilterPath>,
    pub(super) gains: Vec<GainPath>,
    pub(super) spectra: Vec<Chunk>,
    block: usize,
    count: usize,
    spectral: Spectral,
}

impl Partitions {
    pub(super) fn new(channels: usize, block: usize, count: usize, spectral: Spectral) -> Self {
        let paths = channels * channels;
        Self {
            filters: Vec::with_capacity(paths),
            gains: Vec::with_capacity(paths),
            // Only reserved: a stereo canceller in a wide bus never touches most of it.
            spectra: Vec::with_capacity(paths * count * 2 * block / CHUNK),
            block,
            count,
            spectral,
        }
    }

    fn add(&mut self, input: Port, output: Port, length: usize, tap: impl Fn(usize) -> f32) {
        let (start, block) = (self.spectra.len(), self.block);
        self.spectra.resize(start + self.count * 2 * block / CHUNK, Chunk::ZERO);
        // Undoes the gain of the inverse transform.
        let scale = 1.0 / block as f32;
        for (partition, first) in (0..length).step_by(block).enumerate() {
            let fill = |samples: &mut [f32]| {
                samples.fill(0.0);
                for (sample, index) in samples.iter_mut().zip(first..length.min(first + block)) {
                    *sample = scale * tap(index);
                }
            };
            self.spectral.analyse(fill, &mut self.spectra[start..], partition, self.count);
        }
        let place = self.filters.partition_point(|path| path.output.index() <= output.index());
        self.filters.insert(place, FilterPath { input, output, start });
    }
}

impl FilterSink for Partitions {
    fn clear(&mut self) {
        self.filters.clear();
        self.gains.clear();
        self.spectra.clear();
    }

    fn add_gain(&mut self, input: usize, output: usize, gain: f64) {
        if gain != 0.0 {
            self.gains.push(GainPath { input, output, gain: gain as f32 });
        }
    }

    fn add_taps(&mut self, input: usize, output: usize, taps: &[f32]) {
        self.add(Port::Channel(input), Port::Channel(output), taps.len(), |index| taps[index]);
    }

    /// A symmetric pair never mixes its sum with its difference, so two paths do the work of four.
    fn add_mirrored(&mut self, left_input: usize, left_output: usize, direct: &[f32], cross: &[f32]) {
        let sum = |index: usize| 0.5 * (direct[index] + cross[index]);
        self.add(Port::Sum(left_input), Port::Sum(left_output), direct.len(), sum);
        let difference = |index: usize| 0.5 * (direct[index] - cross[index]);
        self.add(Port::Difference(left_input), Port::Difference(left_output), direct.len(), difference);
    }
}
