//! The convolver's transforms between two blocks of samples and a packed spectrum.
//!
//! Even and odd samples go through one complex transform, and are then untangled. realfft does the same,
//! but its scalar untangling and the copies round it take longer than the transform.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::Arc;

use realfft::num_complex::Complex64;
use uncross_fft::ComplexPlan;

use super::simd::{CHUNK, Chunk, Kernels, Products};

#[derive(Clone)]
pub(super) struct Spectral {
    forward: ComplexPlan,
    inverse: ComplexPlan,
    untangling: Arc<[Chunk]>,
    tangling: Arc<[Chunk]>,
    samples: Vec<Chunk>,
    /// One chunk of zeros longer, where the mirror image of bin 0 is read.
    bins: Vec<Chunk>,
    scratch: Vec<Chunk>,
    kernels: Kernels,
}

impl Spectral {
    pub fn new(block: usize) -> Self {
        let (forward, inverse) = uncross_fft::complex(block);
        let scratch = forward.get_outofplace_scratch_len().max(inverse.get_outofplace_scratch_len());
        let chunks = 2 * block / CHUNK;
        let turns = |sign: f64| {
            let turn = |bin: usize| Complex64::cis(sign * PI * (0.5 + bin as f64 / block as f64));
            let part =
                |index: usize| if index.is_multiple_of(2) { turn(index / 2).re } else { turn(index / 2).im };
            (0..chunks).map(|chunk| Chunk(from_fn(|lane| part(chunk * CHUNK + lane) as f32))).collect()
        };
        Self {
            untangling: turns(-1.0),
            tangling: turns(1.0),
            samples: vec![Chunk::ZERO; chunks],
            bins: vec![Chunk::ZERO; chunks + 1],
            scratch: vec![Chunk::ZERO; (2 * scratch).div_ceil(CHUNK)],
            kernels: Kernels::fastest(),
            forward,
            inverse,
        }
    }

    /// Transforms the samples that `fill` writes into one slot of a store that has `slots` of them. The
    /// spectrum is twice the true one.
    #[inline(always)]
    pub fn analyse(&mut self, fill: impl FnOnce(&mut [f32]), store: &mut [Chunk], slot: usize, slots: usize) {
        fill(Chunk::floats_mut(&mut self.samples));
        let bins = Chunk::complex_mut(&mut self.bins[..self.samples.len()]);
        let (samples, scratch) =
            (Chunk::complex_mut(&mut self.samples), Chunk::complex_mut(&mut self.scratch));
        self.forward.process_outofplace_with_scratch(samples, bins, scratch);
        self.kernels.untangle(&self.bins, &self.untangling, &mut store[slot..], slots);
        untangle_first_bin(&self.bins[0], &mut store[slot], 2.0);
    }

    /// The second block of the samples whose spectrum is this sum, times the length of two blocks.
    #[inline(always)]
    pub fn synthesise(&mut self, products: &Products) -> &[f32] {
        let chunks = self.samples.len();
        self.kernels.multiply_add(products, &mut self.bins[..chunks]);
        self.kernels.untangle(&self.bins, &self.tangling, &mut self.samples, 1);
        untangle_first_bin(&self.bins[0], &mut self.samples[0], 1.0);
        let (tangled, scratch) =
            (Chunk::complex_mut(&mut self.samples), Chunk::complex_mut(&mut self.scratch));
        self.inverse.process_outofplace_with_scratch(
            tangled,
            Chunk::complex_mut(&mut self.bins[..chunks]),
            scratch,
        );
        &Chunk::floats(&self.bins)[chunks * CHUNK / 2..chunks * CHUNK]
    }
}

/// Bin 0 holds the two real bins, which are the sum and the difference of its parts in both directions.
fn untangle_first_bin(&Chunk([one, other, ..]): &Chunk, Chunk(output): &mut Chunk, scale: f32) {
    [output[0], output[1]] = [scale * (one + other), scale * (one - other)];
}
