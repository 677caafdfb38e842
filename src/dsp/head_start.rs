//! Spreads a large matrix's work over the block, so that the call which completes the block is not the only
//! one to pay.

use super::inputs::Inputs;
use super::partitions::Partitions;
use super::simd::{CHUNK, Chunk};
use super::touched;

/// Smaller matrices are quick enough in one go, and cheaper so.
const LARGE_BYTES: usize = 2_000_000;

/// What the blocks before the present one add to each output. When it is summed does not change the result.
pub(super) struct HeadStart {
    block: usize,
    sums: Vec<Chunk>,
    outputs_done: usize,
}

impl HeadStart {
    pub fn new(outputs: usize, block: usize) -> Self {
        // An output can be a channel, or a pair's sum or difference.
        Self { block, sums: touched(Chunk::ZERO, 2 * outputs * 2 * block / CHUNK), outputs_done: 0 }
    }

    #[inline(always)]
    pub fn suits(filters: &Partitions) -> bool {
        size_of_val(filters.spectra.as_slice()) >= LARGE_BYTES
    }

    /// For a new block, or other filters.
    pub fn restart(&mut self) {
        self.outputs_done = 0;
    }

    /// Does the work that is due when so many of the block's samples have arrived. It ends after three
    /// quarters, since the last one brings the transforms.
    pub fn keep_up(&mut self, inputs: &mut Inputs, filters: &Partitions, arrived: usize) {
        let due = filters.by_output().count() * arrived / (3 * self.block / 4);
        let outputs = filters.by_output().zip(self.sums.chunks_mut(2 * self.block / CHUNK));
        for (paths, sum) in outputs.take(due).skip(self.outputs_done) {
            inputs.sum_ahead(filters, paths, arrived, sum);
            self.outputs_done += 1;
        }
    }

    /// The sums for the block that has arrived. The next one starts.
    #[inline(always)]
    pub fn finish(&mut self) -> &[Chunk] {
        self.restart();
        &self.sums
    }
}
