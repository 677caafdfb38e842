//! Runs filters, and knows nothing of heads.

mod blend;
mod convolver;
mod crossfade;
mod crossover;
mod direct;
mod head_start;
mod history;
mod inputs;
mod partitions;
mod simd;
mod spectral;

pub(crate) use blend::{Blend, BlendSum};
pub(crate) use convolver::Convolver;
pub(crate) use crossfade::{Crossfade, Glide};
pub(crate) use crossover::Crossover;
pub(crate) use direct::DirectMatrix;
pub(crate) use history::History;
pub(crate) use partitions::MatrixSize;
pub(crate) use simd::{Kernels, SEGMENT, Segment};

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

/// A buffer whose pages the system has already handed over. It does so at the first write, which for plain
/// zeros would come on the audio thread, and can take longer than the audio.
fn touched<T: Clone>(value: T, count: usize) -> Vec<T> {
    let mut buffer = std::hint::black_box(Vec::with_capacity(count));
    buffer.resize(count, value);
    buffer
}

/// Room for `count` values, touched likewise.
fn touched_room<T: Clone>(value: T, count: usize) -> Vec<T> {
    let mut room = std::hint::black_box(touched(value, count));
    room.clear();
    room
}

#[cfg(test)]
mod tests;

#[cfg(feature = "internals")]
pub mod internals {
    pub use super::convolver::Convolver;
    pub use super::partitions::MatrixSize;
    pub use crate::signal::FilterSink;
}
