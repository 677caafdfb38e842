//! The inner loops, chosen at run time for the processor.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

use realfft::num_complex::Complex32;

use crate::design::Sections;

/// Floats in a `Chunk`: four 256-bit vectors, which keep eight multiply-adds in flight.
pub(super) const CHUNK: usize = 32;

/// Sixteen complex bins with real and imaginary parts interleaved, or 32 taps.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Chunk(pub [f32; CHUNK]);

impl Chunk {
    pub const ZERO: Self = Self([0.0; CHUNK]);

    pub fn floats(chunks: &[Self]) -> &[f32] {
        // SAFETY: a chunk is `CHUNK` floats, with no padding.
        unsafe { std::slice::from_raw_parts(chunks.as_ptr().cast(), chunks.len() * CHUNK) }
    }

    pub fn floats_mut(chunks: &mut [Self]) -> &mut [f32] {
        // SAFETY: as in `floats`.
        unsafe { std::slice::from_raw_parts_mut(chunks.as_mut_ptr().cast(), chunks.len() * CHUNK) }
    }

    pub fn complex_mut(chunks: &mut [Self]) -> &mut [Complex32] {
        // SAFETY: as in `floats`, and `Complex32` is `repr(C)` with two floats.
        unsafe { std::slice::from_raw_parts_mut(chunks.as_mut_ptr().cast(), chunks.len() * CHUNK / 2) }
    }
}

/// A sum over paths of input spectra times filter spectra.
///
/// Each input and each filter holds, for every chunk of bins, `partitions` chunks in a row, so that the
/// inner loop reads both in order. Bin 0 holds the real values at 0 Hz and at half the rate.
pub(super) struct Products<'a> {
    pub inputs: &'a [Chunk],
    pub filters: &'a [Chunk],
    /// Where each path's input and filter start.
    pub paths: &'a [(usize, usize)],
    pub partitions: usize,
    /// The input slot that meets the filter's first partition. Older blocks follow it, wrapping round.
    pub newest: usize,
}

impl Products<'_> {
    /// The runs of input and filter that add up to one chunk of bins.
    #[inline(always)]
    fn for_each_run(&self, chunk: usize, mut add: impl FnMut(&[Chunk], &[Chunk])) {
        let offset = chunk * self.partitions;
        for &(input, filter) in self.paths {
            let (older, newer) = self.inputs[input + offset..][..self.partitions].split_at(self.newest);
            let (early, late) = self.filters[filter + offset..][..self.partitions].split_at(newer.len());
            add(newer, early);
            add(older, late);
        }
    }
}

/// For each of the first chunks of n bins, the bins at n minus its own, from the lowest up.
#[inline(always)]
fn mirror_images(bins: &[Chunk], chunks: usize) -> impl Iterator<Item = &[f32; CHUNK]> {
    Chunk::floats(bins)[2..][..chunks * CHUNK].as_chunks().0.iter().rev()
}

/// The two states of each section of one filter.
pub(super) type SectionStates = [[f32; Sections::COUNT]; 2];

/// Partial sums that are added up once all filters of an output have run.
pub(super) type Lanes = [f32; 8];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kernels {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Supported),
}

macro_rules! dispatch {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)+) => {
        impl Kernels {
            $($(#[$doc])*
            #[inline]
            pub(super) fn $name(self, $($argument: $type),*) $(-> $result)? {
                match self {
                    Self::Portable => portable::$name($($argument),*),
                    // SAFETY: a `Supported` exists only if the processor has the kernel's features.
                    #[cfg(target_arch = "x86_64")]
                    Self::Avx2(_) => unsafe { avx2::$name($($argument),*) },
                }
            })+
        }
    };
}

dispatch! {
    /// Writes the sum, one chunk of bins after another.
    fn multiply_add(products: &Products, sum: &mut [Chunk]);
    /// With m = conj(bins[n - k]), writes `bins[k] + m + turns[k] (bins[k] - m)` for n bins, into every
    /// `stride`-th chunk. This turns the transform of even and odd samples into that of the real signal,
    /// and back. `bins` has one chunk more, for `bins[n]`.
    fn untangle(bins: &[Chunk], turns: &[Chunk], output: &mut [Chunk], stride: usize);
    /// Adds to each output the product of the reversed taps with the input from that index on. The order
    /// of additions does not depend on the number of outputs.
    fn convolve(reversed_taps: &[Chunk], input: &[f32], output: &mut [f32]);
    /// Runs parallel sections, without their direct term, and adds the result to `sums`.
    fn run_sections(sections: &Sections, states: &mut SectionStates, input: &[f32], sums: &mut [Lanes]);
}

impl Kernels {
    pub fn fastest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(supported) = avx2::Supported::detect() {
            return Self::Avx2(supported);
        }
        Self::Portable
    }

    /// Runs code whose plain loops are worth compiling a second time. The results are the same.
    #[inline(always)]
    pub fn with_wide_vectors(self, work: impl FnOnce()) {
        match self {
            Self::Portable => work(),
            // SAFETY: as in `dispatch`.
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => unsafe { avx2::run(work) },
        }
    }
}

#[cfg(test)]
mod tests;
