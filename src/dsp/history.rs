//! One channel's recent samples.

use super::{is_silent, touched};

/// Keeps its samples in one run of memory, so that a filter can read them without wrapping.
pub(crate) struct History {
    samples: Vec<f32>,
    end: usize,
    length: usize,
    /// All of this many newest samples are zero. It counts whole pushes, and stops at `length`.
    silent: usize,
}

impl History {
    pub fn new(length: usize) -> Self {
        // With room for four lengths, moving the samples back costs a third of writing them.
        Self { samples: touched(0.0, 4 * length), end: length, length, silent: length }
    }

    /// Takes at most the history's length.
    #[inline(always)]
    pub fn push(&mut self, samples: &[f32]) {
        if !is_silent(samples) {
            self.silent = 0;
        } else if self.is_silent() {
            return;
        } else {
            self.silent = self.length.min(self.silent + samples.len());
        }
        if self.end + samples.len() > self.samples.len() {
            self.samples.copy_within(self.end - self.length..self.end, 0);
            self.end = self.length;
        }
        self.samples[self.end..][..samples.len()].copy_from_slice(samples);
        self.end += samples.len();
    }

    /// `count` samples, the last of which came `delay` before the newest.
    #[inline(always)]
    pub fn past(&self, count: usize, delay: usize) -> &[f32] {
        &self.samples[self.end - delay - count..self.end - delay]
    }

    pub fn is_silent(&self) -> bool {
        self.silent == self.length
    }

    pub fn clear(&mut self) {
        if !self.is_silent() {
            self.samples[self.end - self.length..self.end].fill(0.0);
            self.silent = self.length;
        }
    }
}
