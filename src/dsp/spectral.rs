//! The convolver's transforms between two blocks of samples and a packed spectrum.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealToComplex};

use super::simd::{CHUNK, Chunk};

#[derive(Clone)]
pub(super) struct Spectral {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    samples: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    sum: Vec<[f32; CHUNK]>,
}

impl Spectral {
    pub fn new(block: usize) -> Self {
        let (forward, inverse) =
            (uncross_fft::single::forward(2 * block), uncross_fft::single::inverse(2 * block));
        Self {
            samples: forward.make_input_vec(),
            bins: forward.make_output_vec(),
            scratch: vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())],
            sum: vec![[0.0; CHUNK]; 2 * block / CHUNK],
            forward,
            inverse,
        }
    }

    /// Transforms the samples that `fill` writes into one slot of a store that has `slots` of them.
    pub fn analyse(&mut self, fill: impl FnOnce(&mut [f32]), store: &mut [Chunk], slot: usize, slots: usize) {
        fill(&mut self.samples);
        let _ = self.forward.process_with_scratch(&mut self.samples, &mut self.bins, &mut self.scratch);
        self.bins[0].im = self.bins[self.bins.len() - 1].re;
        for (row, bins) in store.chunks_exact_mut(slots).zip(self.bins.as_chunks::<{ CHUNK / 2 }>().0) {
            for (parts, bin) in row[slot].0.as_chunks_mut().0.iter_mut().zip(bins) {
                *parts = [bin.re, bin.im];
            }
        }
    }

    /// The second block of the samples whose spectrum `fill` writes, times the length of two blocks.
    pub fn synthesise(&mut self, fill: impl FnOnce(&mut [[f32; CHUNK]])) -> &[f32] {
        fill(&mut self.sum);
        for (bin, &[re, im]) in self.bins.iter_mut().zip(self.sum.as_flattened().as_chunks().0) {
            *bin = Complex32::new(re, im);
        }
        let block = self.samples.len() / 2;
        self.bins[block] = std::mem::take(&mut self.bins[0].im).into();
        let _ = self.inverse.process_with_scratch(&mut self.bins, &mut self.samples, &mut self.scratch);
        &self.samples[block..]
    }
}
