//! A uniformly partitioned overlap-save matrix convolver that crossfades between filters.

use std::ops::Range;

use super::partitions::{GainPath, Partitions, Port};
use super::simd::{CHUNK, Chunk, Kernels, Products};
use super::spectral::Spectral;
use super::{Crossfade, History};
use crate::signal::FilterSink;

/// Delays its output by one block. Old and new filters read the same input spectra, so a crossfade is
/// between two complete convolutions and neither starts from silence.
pub(super) struct Uniform {
    block: usize,
    /// Samples of the present block that have arrived.
    filled: usize,
    /// Channel after channel, like `fading`.
    leaving: Vec<f32>,
    fading: Vec<f32>,
    inputs: Inputs,
    current: Partitions,
    previous: Partitions,
    staged: Partitions,
    fade: Crossfade,
}

impl Uniform {
    pub fn new(channels: usize, block: usize, taps: usize, gain_delay: usize, fade_blocks: usize) -> Self {
        let partitions = taps.div_ceil(block);
        let spectral = Spectral::new(block);
        let filters = || Partitions::new(channels, block, partitions, spectral.clone());
        Self {
            block,
            filled: 0,
            leaving: vec![0.0; channels * block],
            fading: vec![0.0; channels * block],
            current: filters(),
            previous: filters(),
            staged: filters(),
            fade: Crossfade::new(fade_blocks * block),
            inputs: Inputs {
                block,
                partitions,
                gain_delay,
                histories: vec![History::new((partitions + 1) * block); channels],
                spectra: vec![Chunk::ZERO; 2 * channels * partitions * 2 * block / CHUNK],
                up_to_date: vec![None; 2 * channels],
                blocks: 0,
                newest: 0,
                paths: Vec::with_capacity(2 * channels),
                kernels: Kernels::fastest(),
                spectral,
            },
        }
    }

    pub fn staged(&mut self) -> &mut impl FilterSink {
        &mut self.staged
    }

    pub fn is_fading(&self) -> bool {
        self.fade.is_running()
    }

    pub fn commit(&mut self) {
        std::mem::swap(&mut self.previous, &mut self.current);
        std::mem::swap(&mut self.current, &mut self.staged);
        self.fade.start();
    }

    pub fn reset(&mut self) {
        self.filled = 0;
        self.leaving.fill(0.0);
        self.inputs.histories.iter_mut().for_each(History::clear);
        self.inputs.up_to_date.fill(None);
        (self.inputs.blocks, self.inputs.newest) = (0, 0);
        self.fade.finish();
    }

    pub fn process(&mut self, channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) {
        let kernels = self.inputs.kernels;
        kernels.with_wide_vectors(
            #[inline(always)]
            || self.exchange(channels, frames),
        );
    }

    #[inline(always)]
    fn exchange(&mut self, channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) {
        let mut done = frames.start;
        while done < frames.end {
            let run = (frames.end - done).min(self.block - self.filled);
            for (channel, samples) in channels.iter_mut().enumerate() {
                let samples = &mut samples.as_mut()[done..done + run];
                let start = channel * self.block + self.filled;
                self.inputs.histories[channel].push(samples);
                samples.copy_from_slice(&self.leaving[start..start + run]);
            }
            done += run;
            self.filled += run;
            if self.filled == self.block {
                self.filled = 0;
                self.convolve_block();
            }
        }
    }

    pub fn skip(&mut self, count: usize) {
        self.filled = (self.filled + count) % self.block;
    }

    #[inline(always)]
    fn convolve_block(&mut self) {
        self.inputs.advance();
        self.inputs.filter(&self.current, &mut self.leaving);
        if let Some(shares) = self.fade.advance(self.block) {
            self.inputs.filter(&self.previous, &mut self.fading);
            for (new, old) in self.leaving.chunks_mut(self.block).zip(self.fading.chunks(self.block)) {
                Crossfade::mix(shares, old, new);
            }
        }
    }
}

/// The input's past, as samples and, for the ports that a filter reads, as spectra.
struct Inputs {
    block: usize,
    partitions: usize,
    gain_delay: usize,
    histories: Vec<History>,
    /// By port; see `Products` for the order within one.
    spectra: Vec<Chunk>,
    /// By port, the value of `blocks` when its spectra were last brought up to date.
    up_to_date: Vec<Option<u64>>,
    blocks: u64,
    newest: usize,
    paths: Vec<(usize, usize)>,
    kernels: Kernels,
    spectral: Spectral,
}

impl Inputs {
    #[inline(always)]
    fn advance(&mut self) {
        self.blocks += 1;
        self.newest = self.newest.checked_sub(1).unwrap_or(self.partitions - 1);
    }

    /// Where a port's spectra start, or `None` if they are all zero. A port that was silent or unused is
    /// transformed anew from its samples.
    #[inline(always)]
    fn spectra_of(&mut self, port: Port) -> Option<usize> {
        let (left, right) = match port {
            Port::Channel(channel) => (&self.histories[channel], &self.histories[channel]),
            Port::Sum(left) | Port::Difference(left) => (&self.histories[left], &self.histories[left + 1]),
        };
        if left.is_silent() && right.is_silent() {
            return None;
        }
        let (block, partitions) = (self.block, self.partitions);
        let size = partitions * 2 * block / CHUNK;
        let start = port.index() * size;
        let last_update = self.up_to_date[port.index()].replace(self.blocks);
        let missed = last_update.map_or(u64::MAX, |blocks| self.blocks - blocks).min(partitions as u64);
        for age in 0..missed as usize {
            let (left, right) = (left.past(2 * block, age * block), right.past(2 * block, age * block));
            let fill = |samples: &mut [f32]| {
                let pairs = samples.iter_mut().zip(left.iter().zip(right));
                match port {
                    Port::Channel(_) => samples.copy_from_slice(left),
                    Port::Sum(_) => pairs.for_each(|(sample, (left, right))| *sample = left + right),
                    Port::Difference(_) => pairs.for_each(|(sample, (left, right))| *sample = left - right),
                }
            };
            let slot = self.newest + age;
            let slot = if slot < partitions { slot } else { slot - partitions };
            self.spectral.analyse(fill, &mut self.spectra[start..start + size], slot, partitions);
        }
        Some(start)
    }

    #[inline(always)]
    fn filter(&mut self, filters: &Partitions, outputs: &mut [f32]) {
        let block = self.block;
        outputs.fill(0.0);
        let mut add = |channel: usize, samples: &[f32], gain: f32| {
            for (output, sample) in outputs[channel * block..][..block].iter_mut().zip(samples) {
                *output += gain * sample;
            }
        };
        for &GainPath { input, output, gain } in &filters.gains {
            if !self.histories[input].is_silent() {
                add(output, self.histories[input].past(block, self.gain_delay), gain);
            }
        }
        for paths in filters.filters.chunk_by(|one, next| one.output == next.output) {
            self.paths.clear();
            for path in paths {
                if let Some(input) = self.spectra_of(path.input) {
                    self.paths.push((input, path.start));
                }
            }
            if self.paths.is_empty() {
                continue;
            }
            let products = Products {
                inputs: &self.spectra,
                filters: &filters.spectra,
                paths: &self.paths,
                partitions: self.partitions,
                newest: self.newest,
            };
            let samples = self.spectral.synthesise(&products);
            match paths[0].output {
                Port::Channel(channel) => add(channel, samples, 1.0),
                Port::Sum(left) => {
                    add(left, samples, 1.0);
                    add(left + 1, samples, 1.0);
                }
                Port::Difference(left) => {
                    add(left, samples, 1.0);
                    add(left + 1, samples, -1.0);
                }
            }
        }
    }
}
