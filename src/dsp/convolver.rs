//! The precise engine's matrix convolver.

use super::head_start::HeadStart;
use super::inputs::Inputs;
use super::partitions::{GainPath, MatrixSize, Partitions, Port};
use super::{Crossfade, touched};
use crate::signal::FilterSink;

/// Delays its output by one block, and crossfades between filters.
pub struct Convolver {
    block: usize,
    gain_delay: usize,
    /// Samples of the present block that have arrived.
    filled: usize,
    /// Channel after channel, like `fading`.
    leaving: Vec<f32>,
    fading: Vec<f32>,
    inputs: Inputs,
    current: Partitions,
    previous: Partitions,
    staged: Partitions,
    /// For `current` and `previous`.
    head_starts: [HeadStart; 2],
    fade: Crossfade,
}

impl Convolver {
    /// It works in place, so it has as many outputs as inputs. `block` is a power of two from 32 up. Paths
    /// that are a gain are delayed by `gain_delay`, which is less than the taps. A fade lasts `fade_blocks`.
    pub fn new(size: MatrixSize, block: usize, gain_delay: usize, fade_blocks: usize) -> Self {
        let inputs = Inputs::new(size, block, 0);
        Self {
            block,
            gain_delay,
            filled: 0,
            leaving: touched(0.0, size.outputs * block),
            fading: touched(0.0, size.outputs * block),
            current: inputs.new_partitions(size.paths),
            previous: inputs.new_partitions(size.paths),
            staged: inputs.new_partitions(size.paths),
            head_starts: [(); 2].map(|()| HeadStart::new(size.outputs, block)),
            fade: Crossfade::new(fade_blocks * block),
            inputs,
        }
    }

    /// Takes the filters for the next `commit`.
    pub fn staged(&mut self) -> &mut impl FilterSink {
        &mut self.staged
    }

    /// The input that must still come before the next `commit` may. Large filters wait for the start of a
    /// block, so that their work can be spread over all of it.
    pub fn samples_until_free(&self) -> usize {
        match self.fade.samples_left() {
            0 if HeadStart::suits(&self.staged) => (self.block - self.filled) % self.block,
            left => left.saturating_sub(self.filled),
        }
    }

    /// The input that must still come before the next fade can start.
    pub fn samples_until_next_fade(&self) -> usize {
        self.fade.samples_left() + self.block - self.filled
    }

    /// Whether a fade doubles the work of a large matrix.
    pub fn is_strained(&self) -> bool {
        self.fade.is_running() && HeadStart::suits(&self.current)
    }

    /// Starts to fade, with the next block, to the staged filters.
    pub fn commit(&mut self) {
        std::mem::swap(&mut self.previous, &mut self.current);
        std::mem::swap(&mut self.current, &mut self.staged);
        self.head_starts.iter_mut().for_each(HeadStart::restart);
        self.fade.start();
    }

    /// Forgets all past audio, and ends a fade.
    pub fn reset(&mut self) {
        self.filled = 0;
        self.leaving.fill(0.0);
        self.inputs.reset();
        self.head_starts.iter_mut().for_each(HeadStart::restart);
        self.fade.finish();
    }

    /// The same as processing silence, provided that all past audio has died away. It refuses during a fade.
    pub fn try_skip(&mut self, count: usize) -> bool {
        if !self.fade.is_running() {
            self.filled = (self.filled + count) % self.block;
        }
        !self.fade.is_running()
    }

    /// Replaces the first `count` samples of each channel.
    pub fn process(&mut self, channels: &mut [impl AsMut<[f32]>], count: usize) {
        self.inputs.kernels().with_wide_vectors(
            #[inline(always)]
            || self.exchange(channels, count),
        );
    }

    #[inline(always)]
    fn exchange(&mut self, channels: &mut [impl AsMut<[f32]>], count: usize) {
        let mut done = 0;
        while done < count {
            let run = (count - done).min(self.block - self.filled);
            for (channel, samples) in channels.iter_mut().enumerate() {
                let samples = &mut samples.as_mut()[done..done + run];
                let start = channel * self.block + self.filled;
                self.inputs.histories[channel].push(samples);
                samples.copy_from_slice(&self.leaving[start..start + run]);
            }
            done += run;
            self.filled += run;
            self.work_ahead();
            if self.filled == self.block {
                self.filled = 0;
                self.convolve_block();
            }
        }
    }

    #[inline(always)]
    fn work_ahead(&mut self) {
        let sets = [&self.current, &self.previous].into_iter().zip(&mut self.head_starts);
        for (filters, head_start) in sets.take(if self.fade.is_running() { 2 } else { 1 }) {
            if HeadStart::suits(filters) {
                head_start.keep_up(&mut self.inputs, filters, self.filled);
            }
        }
    }

    #[inline(always)]
    fn convolve_block(&mut self) {
        let Self { inputs, block, gain_delay, leaving, fading, .. } = self;
        inputs.advance();
        let shares = self.fade.advance(*block);
        let sets = [(&self.current, &mut *leaving), (&self.previous, &mut *fading)];
        let sets = sets.into_iter().zip(&mut self.head_starts);
        for ((filters, outputs), head_start) in sets.take(if shares.is_some() { 2 } else { 1 }) {
            inputs.filter(filters, HeadStart::suits(filters).then(|| head_start.finish()), outputs);
            for &GainPath { input, output, gain } in &filters.gains {
                let history = &inputs.histories[input];
                if !history.is_silent() {
                    Port::Channel(output).add(gain, history.past(*block, *gain_delay), outputs);
                }
            }
        }
        if let Some(shares) = shares {
            for (new, old) in leaving.chunks_mut(*block).zip(fading.chunks(*block)) {
                Crossfade::mix(shares, old, new);
            }
        }
    }
}
