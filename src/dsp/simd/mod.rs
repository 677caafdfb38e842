//! The inner loops, chosen at run time for the processor.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;
mod products;
mod transform;
mod vector;

pub(super) use products::Products;
pub(super) use transform::Twiddles;

use crate::signal::Sections;

/// Floats in a `Chunk`: four 256-bit vectors, which keep eight multiply-adds in flight.
pub(super) const CHUNK: usize = 32;

/// 32 taps, or twice eight bins: eight real parts, then their imaginary parts.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Chunk(pub [f32; CHUNK]);

impl Chunk {
    pub const ZERO: Self = Self([0.0; CHUNK]);

    pub fn floats_mut(chunks: &mut [Self]) -> &mut [f32] {
        // SAFETY: a chunk is `CHUNK` floats, with no padding.
        unsafe { std::slice::from_raw_parts_mut(chunks.as_mut_ptr().cast(), chunks.len() * CHUNK) }
    }
}

/// The two states of each section of one filter.
pub(super) type SectionStates = [[f32; Sections::COUNT]; 2];

/// What one vector holds.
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
    /// Transforms the samples, which it spoils, into every `stride`-th chunk of `bins`.
    fn forward(twiddles: &Twiddles, samples: &mut [Lanes], bins: &mut [Chunk], stride: usize);
    /// Undoes `forward`, but for a factor of the number of bins.
    fn inverse(twiddles: &Twiddles, bins: &[Chunk], samples: &mut [Lanes]);
    /// Adds to each output the product of the reversed taps with the input from that index on. The order
    /// of additions does not depend on the number of outputs.
    fn convolve(reversed_taps: &[Chunk], input: &[f32], output: &mut [f32]);
    /// Runs parallel sections, without their direct term, and adds the result to the lanes of `sums`.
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
