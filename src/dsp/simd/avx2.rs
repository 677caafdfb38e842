//! The kernels for AVX2 with FMA. `portable` says the same things more plainly.

use std::arch::x86_64::*;
use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use super::vector::Vector;
use super::{CHUNK, Chunk, Lanes, Products, SectionStates, Twiddles, transform};
use crate::signal::Sections;

/// Proof that this processor runs these kernels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Supported(());

impl Supported {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }
}

/// The eight floats of one vector of a longer array.
#[inline(always)]
fn load<const N: usize>(floats: &[f32; N], vector: usize) -> __m256 {
    // SAFETY: both types are 32 bytes, and any bits are valid in either.
    unsafe { std::mem::transmute::<[f32; 8], __m256>(floats.as_chunks().0[vector]) }
}

#[inline(always)]
fn floats(vector: __m256) -> [f32; 8] {
    // SAFETY: as in `load`.
    unsafe { std::mem::transmute::<__m256, [f32; 8]>(vector) }
}

/// Only this file's kernels name this type, so its methods never run where `Supported` is lacking. That is
/// the reason for each `unsafe` in them.
#[derive(Clone, Copy)]
struct Floats(__m256);

macro_rules! operator {
    ($trait:ident, $method:ident, $intrinsic:ident) => {
        impl $trait for Floats {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: see `Floats`.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    };
}

operator!(Add, add, _mm256_add_ps);
operator!(Sub, sub, _mm256_sub_ps);
operator!(Mul, mul, _mm256_mul_ps);

impl Vector for Floats {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        Self(load(lanes, 0))
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        floats(self.0)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        // SAFETY: see `Floats`.
        Self(unsafe { _mm256_fmadd_ps(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        // SAFETY: see `Floats`.
        Self(unsafe { _mm256_fmsub_ps(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn swap_halves([Self(a), Self(b)]: [Self; 2]) -> [Self; 2] {
        // SAFETY: see `Floats`.
        unsafe { [Self(_mm256_permute2f128_ps::<0x20>(a, b)), Self(_mm256_permute2f128_ps::<0x31>(a, b))] }
    }

    #[inline(always)]
    fn interleave([Self(a), Self(b)]: [Self; 2]) -> [Self; 2] {
        // SAFETY: see `Floats`.
        unsafe { [Self(_mm256_unpacklo_ps(a, b)), Self(_mm256_unpackhi_ps(a, b))] }
    }

    #[inline(always)]
    fn deinterleave([Self(a), Self(b)]: [Self; 2]) -> [Self; 2] {
        // SAFETY: see `Floats`.
        unsafe { [Self(_mm256_shuffle_ps::<0x88>(a, b)), Self(_mm256_shuffle_ps::<0xDD>(a, b))] }
    }
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn multiply_add(products: &Products, sum: &mut [Chunk]) {
    products.write_sum::<Floats>(sum);
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn forward(twiddles: &Twiddles, samples: &mut [Lanes], bins: &mut [Chunk], stride: usize) {
    transform::forward::<Floats>(twiddles, samples, bins, stride);
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn inverse(twiddles: &Twiddles, bins: &[Chunk], samples: &mut [Lanes]) {
    transform::inverse::<Floats>(twiddles, bins, samples);
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run(work: impl FnOnce()) {
    work();
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn convolve(reversed_taps: &[Chunk], input: &[f32], output: &mut [f32]) {
    for (start, output) in output.iter_mut().enumerate() {
        let mut sums = [_mm256_setzero_ps(); 4];
        for (taps, samples) in reversed_taps.iter().zip(input[start..].as_chunks::<CHUNK>().0) {
            for (vector, sum) in sums.iter_mut().enumerate() {
                *sum = _mm256_fmadd_ps(load(&taps.0, vector), load(samples, vector), *sum);
            }
        }
        let eight = _mm256_add_ps(_mm256_add_ps(sums[0], sums[1]), _mm256_add_ps(sums[2], sums[3]));
        let four = _mm_add_ps(_mm256_castps256_ps128(eight), _mm256_extractf128_ps::<1>(eight));
        let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
        *output += _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)));
    }
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run_sections(
    sections: &Sections,
    states: &mut SectionStates,
    input: &[f32],
    sums: &mut [Lanes],
) {
    let Sections { feedback, second_input, output, .. } = sections;
    let mut halves: [[__m256; 2]; 2] = from_fn(|half| [load(&states[0], half), load(&states[1], half)]);
    for (&sample, sums) in input.iter().zip(sums) {
        let (sample, mut sum) = (_mm256_set1_ps(sample), load(sums, 0));
        for (half, state) in halves.iter_mut().enumerate() {
            let [first, second] = *state;
            let add_row = |row: &[[f32; Sections::COUNT]; 2], to: __m256| {
                _mm256_fmadd_ps(load(&row[1], half), second, _mm256_fmadd_ps(load(&row[0], half), first, to))
            };
            sum = add_row(output, sum);
            *state = [
                add_row(&feedback[0], sample),
                add_row(&feedback[1], _mm256_mul_ps(sample, load(second_input, half))),
            ];
        }
        *sums = floats(sum);
    }
    for (half, [first, second]) in halves.into_iter().enumerate() {
        states[0].as_chunks_mut().0[half] = floats(first);
        states[1].as_chunks_mut().0[half] = floats(second);
    }
}
