//! The inner loops, each written once over `Vector` and chosen at run time for the processor.
//!
//! This folder uses no other part of Uncross, so its tests can be built alone for another processor.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod direct;
mod frames;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod products;
mod recursive;
#[cfg(test)]
mod tests;
mod transform;
mod vector;

use std::ops::Range;

pub(super) use products::Products;
pub(super) use recursive::{Butterworth, ButterworthStates, SectionStates};
pub(super) use transform::Twiddles;

/// The most samples that the units of `dsp` take in one call.
pub(crate) const SEGMENT: usize = 64;

/// One channel's samples for one call.
pub(crate) type Segment = [f32; SEGMENT];

pub(super) const LANES: usize = 8;

/// What one vector holds.
pub(super) type Lanes = [f32; LANES];

/// Eight channels' samples for one call, with a channel in each lane.
pub(super) type Frames = [Lanes; SEGMENT];

/// Floats in a `Chunk`: four vectors, which keep eight multiply-adds in flight.
pub(super) const CHUNK: usize = 4 * LANES;

/// Twice eight bins: eight real parts, then their imaginary parts.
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

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kernels {
    #[cfg_attr(all(target_arch = "aarch64", not(test)), expect(dead_code, reason = "NEON is always there"))]
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Supported),
    #[cfg(target_arch = "aarch64")]
    Neon,
}

/// Each kernel stays a function of its own, where its arguments are known not to overlap.
macro_rules! dispatch {
    ($($(#[$doc:meta])* fn $module:ident::$name:ident($($argument:ident: $type:ty),*);)+) => {
        impl Kernels {
            $($(#[$doc])*
            #[inline]
            pub(super) fn $name(self, $($argument: $type),*) {
                #[inline(never)]
                fn with<V: vector::Vector>($($argument: $type),*) {
                    $module::$name::<V>($($argument),*);
                }
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx2,fma")]
                #[inline(never)]
                fn with_avx2($($argument: $type),*) {
                    $module::$name::<avx2::Floats>($($argument),*);
                }
                match self {
                    Self::Portable => with::<portable::Floats>($($argument),*),
                    // SAFETY: a `Supported` exists only if the processor has the kernel's features.
                    #[cfg(target_arch = "x86_64")]
                    Self::Avx2(_) => unsafe { with_avx2($($argument),*) },
                    #[cfg(target_arch = "aarch64")]
                    Self::Neon => with::<neon::Floats>($($argument),*),
                }
            })+
        }
    };
}

dispatch! {
    /// Writes the sum, one chunk of bins after another.
    fn products::multiply_add(products: &Products, sum: &mut [Chunk]);
    /// Adds to `sum` the terms of some of the filters' partitions.
    fn products::add_partitions(products: &Products, partitions: Range<usize>, sum: &mut [Chunk]);
    /// Transforms the samples, which it spoils, into every `stride`-th chunk of `bins`.
    fn transform::forward(twiddles: &Twiddles, samples: &mut [Lanes], bins: &mut [Chunk], stride: usize);
    /// Undoes `forward`, but for a factor of the number of bins.
    fn transform::inverse(twiddles: &Twiddles, bins: &[Chunk], samples: &mut [Lanes]);
    /// Makes each of at least `count` outputs the product of the reversed taps, at most `SEGMENT`, with the
    /// input from that index on. The order of additions does not depend on `count`.
    fn direct::convolve(reversed_taps: &[f32], input: &[f32; 2 * SEGMENT], output: &mut Segment, count: usize);
    /// Runs `signal::Sections` without their direct term, and adds the result to the lanes of `sums`.
    fn recursive::run_sections(
        feedback: &SectionStates, output: &SectionStates, states: &mut SectionStates, input: &[f32], sums: &mut Frames
    );
    /// Filters each lane in place. `tangents` holds tan(pi f / rate) for each frame, or once for all.
    fn recursive::butterworth(kind: Butterworth, tangents: &[Lanes], states: &mut ButterworthStates, frames: &mut [Lanes]);
    /// For at least `count` samples of at most eight channels. The other lanes are zero.
    fn frames::to_frames(channels: &[Segment], frames: &mut Frames, count: usize);
    /// Undoes `to_frames`.
    fn frames::to_channels(frames: &Frames, channels: &mut [Segment], count: usize);
    /// Adds all lanes of at least `count` frames to `sums`.
    fn frames::add_lanes(frames: &Frames, sums: &mut Segment, count: usize);
}

impl Kernels {
    pub fn fastest() -> Self {
        #[cfg(target_arch = "x86_64")]
        return avx2::Supported::detect().map_or(Self::Portable, Self::Avx2);
        #[cfg(target_arch = "aarch64")]
        return Self::Neon;
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        Self::Portable
    }

    /// Runs code whose plain loops are worth compiling a second time. The results are the same.
    #[inline(always)]
    pub fn with_wide_vectors(self, work: impl FnOnce()) {
        #[cfg(target_arch = "x86_64")]
        if let Self::Avx2(_) = self {
            // SAFETY: as in `dispatch`.
            return unsafe { avx2::run(work) };
        }
        work();
    }
}
