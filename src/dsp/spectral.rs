//! The convolver's way between two blocks of samples and their spectrum.

use std::sync::Arc;

use super::simd::{CHUNK, Chunk, Kernels, Products, Twiddles};
use super::touched;

#[derive(Clone)]
pub(super) struct Spectral {
    twiddles: Arc<Twiddles>,
    samples: Vec<Chunk>,
    bins: Vec<Chunk>,
    kernels: Kernels,
}

impl Spectral {
    pub fn new(block: usize) -> Self {
        let chunks = touched(Chunk::ZERO, 2 * block / CHUNK);
        Self {
            twiddles: Arc::new(Twiddles::new(block)),
            samples: chunks.clone(),
            bins: chunks,
            kernels: Kernels::fastest(),
        }
    }

    pub fn kernels(&self) -> Kernels {
        self.kernels
    }

    /// Transforms the samples that `fill` writes into one slot of a store that has `slots` of them.
    #[inline(always)]
    pub fn analyse(&mut self, fill: impl FnOnce(&mut [f32]), store: &mut [Chunk], slot: usize, slots: usize) {
        let samples = Chunk::floats_mut(&mut self.samples);
        fill(samples);
        self.kernels.forward(&self.twiddles, samples.as_chunks_mut().0, &mut store[slot..], slots);
    }

    /// The second block of the samples whose spectrum is this sum, times the length of a block.
    #[inline(always)]
    pub fn synthesise(&mut self, products: &Products) -> &[f32] {
        self.kernels.multiply_add(products, &mut self.bins);
        self.second_block()
    }

    /// The same, if `rest` is the sum over all partitions but the first.
    #[inline(always)]
    pub fn complete(&mut self, products: &Products, rest: &[Chunk]) -> &[f32] {
        self.bins.copy_from_slice(rest);
        self.kernels.add_partitions(products, 0..1, &mut self.bins);
        self.second_block()
    }

    #[inline(always)]
    fn second_block(&mut self) -> &[f32] {
        let samples = Chunk::floats_mut(&mut self.samples);
        self.kernels.inverse(&self.twiddles, &self.bins, samples.as_chunks_mut().0);
        &samples[samples.len() / 2..]
    }
}
