//! A filter matrix in the form that the convolver runs.

use super::simd::{CHUNK, Chunk};
use super::spectral::Spectral;
use super::touched_room;
use crate::signal::FilterSink;

/// What a matrix of filters has room for.
#[derive(Clone, Copy)]
pub struct MatrixSize {
    pub inputs: usize,
    pub outputs: usize,
    /// Paths that are filters. There can be as many gains.
    pub paths: usize,
    pub taps: usize,
}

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

    /// Adds a port's samples to the channels that it stands for, which lie one after another in `outputs`.
    #[inline(always)]
    pub fn add(self, gain: f32, samples: &[f32], outputs: &mut [f32]) {
        match self {
            Self::Channel(channel) => add_to_channel(channel, gain, samples, outputs),
            Self::Sum(left) | Self::Difference(left) => {
                add_to_channel(left, gain, samples, outputs);
                add_to_channel(
                    left + 1,
                    if self == Self::Sum(left) { gain } else { -gain },
                    samples,
                    outputs,
                );
            }
        }
    }
}

#[inline(always)]
fn add_to_channel(channel: usize, gain: f32, samples: &[f32], outputs: &mut [f32]) {
    for (output, sample) in outputs[channel * samples.len()..][..samples.len()].iter_mut().zip(samples) {
        *output += gain * sample;
    }
}

/// Takes filters between ports, and is thereby a `FilterSink`.
pub(super) trait PortSink {
    fn remove_all(&mut self);
    fn gains(&mut self) -> &mut Vec<GainPath>;
    fn add(&mut self, input: Port, output: Port, length: usize, tap: impl Fn(usize) -> f32);
}

impl<Sink: PortSink> FilterSink for Sink {
    fn clear(&mut self) {
        self.remove_all();
    }

    fn add_gain(&mut self, input: usize, output: usize, gain: f64) {
        if gain != 0.0 {
            self.gains().push(GainPath { input, output, gain: gain as f32 });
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
pub(super) struct Partitions {
    /// Those with the same output are adjacent.
    pub filters: Vec<FilterPath>,
    pub gains: Vec<GainPath>,
    pub spectra: Vec<Chunk>,
    block: usize,
    count: usize,
    spectral: Spectral,
}

impl Partitions {
    pub fn new(paths: usize, block: usize, count: usize, spectral: Spectral) -> Self {
        let unused = Port::Channel(0);
        Self {
            filters: touched_room(FilterPath { input: unused, output: unused, start: 0 }, paths),
            gains: touched_room(GainPath { input: 0, output: 0, gain: 0.0 }, paths),
            spectra: touched_room(Chunk::ZERO, paths * count * 2 * block / CHUNK),
            block,
            count,
            spectral,
        }
    }

    /// The filters of one output after another.
    #[inline(always)]
    pub fn by_output(&self) -> impl Iterator<Item = &[FilterPath]> {
        self.filters.chunk_by(|one, next| one.output == next.output)
    }
}

impl PortSink for Partitions {
    fn remove_all(&mut self) {
        self.filters.clear();
        self.gains.clear();
        self.spectra.clear();
    }

    fn gains(&mut self) -> &mut Vec<GainPath> {
        &mut self.gains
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
