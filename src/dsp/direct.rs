//! A matrix of short filters, convolved sample by sample and so without latency.

use std::ops::Range;

use super::partitions::GainPath;
use super::simd::{CHUNK, Chunk, Kernels};
use super::{Crossfade, History, SEGMENT, Segment};
use crate::signal::FilterSink;

/// Crossfades between filters over shared input, like `Convolver`.
pub(crate) struct DirectMatrix {
    histories: Vec<History>,
    current: Taps,
    previous: Taps,
    staged: Taps,
    fading: Vec<Segment>,
    fade: Crossfade,
}

struct Taps {
    /// Input, output, and the place in `reversed`.
    filters: Vec<(usize, usize, Range<usize>)>,
    gains: Vec<GainPath>,
    reversed: Vec<Chunk>,
    kernels: Kernels,
}

impl DirectMatrix {
    /// Room for `paths` filters of `taps` each, and as many gains.
    pub fn new(inputs: usize, outputs: usize, paths: usize, taps: usize, fade: Crossfade) -> Self {
        let chunks = taps.div_ceil(CHUNK);
        let filters = || Taps {
            filters: Vec::with_capacity(paths),
            gains: Vec::with_capacity(paths),
            reversed: Vec::with_capacity(paths * chunks),
            kernels: Kernels::fastest(),
        };
        Self {
            histories: vec![History::new(chunks * CHUNK + SEGMENT); inputs],
            current: filters(),
            previous: filters(),
            staged: filters(),
            fading: vec![[0.0; SEGMENT]; outputs],
            fade,
        }
    }

    pub fn staged(&mut self) -> &mut impl FilterSink {
        &mut self.staged
    }

    pub fn is_fading(&self) -> bool {
        self.fade.is_running()
    }

    pub fn is_at_rest(&self) -> bool {
        !self.is_fading() && self.histories.iter().all(History::is_silent)
    }

    pub fn commit(&mut self) {
        std::mem::swap(&mut self.previous, &mut self.current);
        std::mem::swap(&mut self.current, &mut self.staged);
        self.fade.start();
    }

    pub fn reset(&mut self) {
        self.histories.iter_mut().for_each(History::clear);
        self.fade.finish();
    }

    pub fn process(&mut self, inputs: &[Segment], outputs: &mut [Segment], count: usize) {
        for (history, samples) in self.histories.iter_mut().zip(inputs) {
            history.push(&samples[..count]);
        }
        self.current.filter(&self.histories, outputs, count);
        if let Some(shares) = self.fade.advance(count) {
            self.previous.filter(&self.histories, &mut self.fading, count);
            for (new, old) in outputs.iter_mut().zip(&self.fading) {
                Crossfade::mix(shares, old, new);
            }
        }
    }
}

impl Taps {
    fn filter(&self, histories: &[History], outputs: &mut [Segment], count: usize) {
        outputs.iter_mut().for_each(|output| output[..count].fill(0.0));
        for &GainPath { input, output, gain } in &self.gains {
            for (output, sample) in outputs[output].iter_mut().zip(histories[input].past(count, 0)) {
                *output += gain * sample;
            }
        }
        for (input, output, place) in &self.filters {
            let (history, taps) = (&histories[*input], &self.reversed[place.clone()]);
            if !history.is_silent() {
                let samples = history.past(taps.len() * CHUNK - 1 + count, 0);
                self.kernels.convolve(taps, samples, &mut outputs[*output][..count]);
            }
        }
    }
}

impl FilterSink for Taps {
    fn clear(&mut self) {
        self.filters.clear();
        self.gains.clear();
        self.reversed.clear();
    }

    fn add_gain(&mut self, input: usize, output: usize, gain: f64) {
        if gain != 0.0 {
            self.gains.push(GainPath { input, output, gain: gain as f32 });
        }
    }

    fn add_taps(&mut self, input: usize, output: usize, taps: &[f32]) {
        let start = self.reversed.len();
        self.reversed.resize(start + taps.len().div_ceil(CHUNK), Chunk::ZERO);
        let slots = self.reversed[start..].iter_mut().flat_map(|chunk| &mut chunk.0);
        slots.rev().zip(taps).for_each(|(slot, tap)| *slot = *tap);
        self.filters.push((input, output, start..self.reversed.len()));
    }
}
