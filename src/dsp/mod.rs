//! Runs filters, and knows nothing of heads.

mod convolver;
mod crossfade;
mod crossover;
mod direct;
mod history;
mod partitions;
mod sections;
mod simd;
mod spectral;
mod uniform;

pub(crate) use convolver::Convolver;
pub(crate) use crossfade::{Crossfade, Glide};
pub(crate) use crossover::Crossover;
pub(crate) use direct::DirectMatrix;
pub(crate) use history::History;
pub(crate) use sections::Blend;
pub(crate) use simd::Kernels;

/// The most samples that the units here take in one call.
pub(crate) const SEGMENT: usize = 64;

/// One channel's samples for one call.
pub(crate) type Segment = [f32; SEGMENT];

/// 400 dB below full scale. Anything quieter is made zero, so that no product with a filter
/// coefficient is subnormal, which some processors compute a hundred times more slowly.
const QUIETEST: f32 = 1e-20;

#[inline(always)]
pub(crate) fn flushed(sample: f32) -> f32 {
    if sample.abs() >= QUIETEST { sample } else { 0.0 }
}

#[inline(always)]
pub(crate) fn is_silent(samples: &[f32]) -> bool {
    // No early exit, so that it vectorises.
    samples.iter().fold(0u32, |bits, sample| bits | sample.to_bits()) << 1 == 0
}

#[cfg(feature = "internals")]
pub mod internals {
    pub use super::convolver::Convolver;
    pub use crate::signal::FilterSink;
}
