//! The kernels for AVX2 with FMA. `portable` says the same things more plainly.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::{CHUNK, Chunk, Lanes, Products, SectionStates, mirror_images};
use crate::design::Sections;

/// Proof that this processor runs these kernels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Supported(());

impl Supported {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }
}

const SWAP_PARTS: i32 = 0b10_11_00_01;
const ODD_LANES: i32 = 0b1010_1010;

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

#[target_feature(enable = "avx2,fma")]
pub(super) fn multiply_add(products: &Products, sum: &mut [Chunk]) {
    for (chunk, Chunk(sum)) in sum.iter_mut().enumerate() {
        let (mut like, mut unlike) = ([_mm256_setzero_ps(); 4], [_mm256_setzero_ps(); 4]);
        products.for_each_run(chunk, |inputs, filters| {
            for (input, filter) in inputs.iter().zip(filters) {
                for vector in 0..4 {
                    let (input, filter) = (load(&input.0, vector), load(&filter.0, vector));
                    like[vector] = _mm256_fmadd_ps(input, filter, like[vector]);
                    unlike[vector] =
                        _mm256_fmadd_ps(_mm256_permute_ps::<SWAP_PARTS>(input), filter, unlike[vector]);
                }
            }
        });
        for (vector, sum) in sum.as_chunks_mut().0.iter_mut().enumerate() {
            let real = _mm256_sub_ps(like[vector], _mm256_permute_ps::<SWAP_PARTS>(like[vector]));
            let imaginary = _mm256_add_ps(unlike[vector], _mm256_permute_ps::<SWAP_PARTS>(unlike[vector]));
            *sum = floats(_mm256_blend_ps::<ODD_LANES>(real, imaginary));
        }
        if chunk == 0 {
            sum[..2].copy_from_slice(&floats(like[0])[..2]);
        }
    }
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn untangle(bins: &[Chunk], turns: &[Chunk], output: &mut [Chunk], stride: usize) {
    let reverse_bins = _mm256_setr_epi32(6, 7, 4, 5, 2, 3, 0, 1);
    let conjugate = _mm256_setr_ps(0.0, -0.0, 0.0, -0.0, 0.0, -0.0, 0.0, -0.0);
    let inputs = bins.iter().zip(mirror_images(bins, turns.len())).zip(turns);
    for (chunk, ((own, mirrored), turns)) in inputs.enumerate() {
        for (vector, output) in output[chunk * stride].0.as_chunks_mut().0.iter_mut().enumerate() {
            let (own, turn) = (load(&own.0, vector), load(&turns.0, vector));
            let mirrored =
                _mm256_xor_ps(_mm256_permutevar8x32_ps(load(mirrored, 3 - vector), reverse_bins), conjugate);
            let odd = _mm256_sub_ps(own, mirrored);
            let crossed = _mm256_mul_ps(_mm256_permute_ps::<SWAP_PARTS>(odd), _mm256_movehdup_ps(turn));
            let turned = _mm256_fmaddsub_ps(odd, _mm256_moveldup_ps(turn), crossed);
            *output = floats(_mm256_add_ps(_mm256_add_ps(own, mirrored), turned));
        }
    }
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
