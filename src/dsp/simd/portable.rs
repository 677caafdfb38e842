//! The kernels as loops over fixed-size arrays, which compilers vectorise for SSE2 and NEON.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use super::vector::Vector;
use super::{CHUNK, Chunk, Lanes, Products, SectionStates, Twiddles, transform};
use crate::signal::Sections;

#[derive(Clone, Copy)]
pub(super) struct Floats(pub Lanes);

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl $trait for Floats {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

impl Floats {
    /// Lanes 8 to 15 are those of the second vector.
    #[inline(always)]
    fn pick(pair: [Self; 2], lanes: [[usize; 8]; 2]) -> [Self; 2] {
        let vector = |lanes: [usize; 8]| Self(from_fn(|lane| pair[lanes[lane] / 8].0[lanes[lane] % 8]));
        [vector(lanes[0]), vector(lanes[1])]
    }
}

impl Vector for Floats {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        Self(*lanes)
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        self.0
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        self * factor - term
    }

    #[inline(always)]
    fn swap_halves(pair: [Self; 2]) -> [Self; 2] {
        Self::pick(pair, [[0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]])
    }

    #[inline(always)]
    fn interleave(pair: [Self; 2]) -> [Self; 2] {
        Self::pick(pair, [[0, 8, 1, 9, 4, 12, 5, 13], [2, 10, 3, 11, 6, 14, 7, 15]])
    }

    #[inline(always)]
    fn deinterleave(pair: [Self; 2]) -> [Self; 2] {
        Self::pick(pair, [[0, 2, 8, 10, 4, 6, 12, 14], [1, 3, 9, 11, 5, 7, 13, 15]])
    }
}

pub(super) fn multiply_add(products: &Products, sum: &mut [Chunk]) {
    products.write_sum::<Floats>(sum);
}

pub(super) fn forward(twiddles: &Twiddles, samples: &mut [Lanes], bins: &mut [Chunk], stride: usize) {
    transform::forward::<Floats>(twiddles, samples, bins, stride);
}

pub(super) fn inverse(twiddles: &Twiddles, bins: &[Chunk], samples: &mut [Lanes]) {
    transform::inverse::<Floats>(twiddles, bins, samples);
}

pub(super) fn convolve(reversed_taps: &[Chunk], input: &[f32], output: &mut [f32]) {
    for (start, output) in output.iter_mut().enumerate() {
        let mut sums = [0.0; CHUNK];
        for (taps, samples) in reversed_taps.iter().zip(input[start..].as_chunks::<CHUNK>().0) {
            for lane in 0..CHUNK {
                sums[lane] += taps.0[lane] * samples[lane];
            }
        }
        *output += sums.iter().sum::<f32>();
    }
}

pub(super) fn run_sections(
    sections: &Sections,
    states: &mut SectionStates,
    input: &[f32],
    sums: &mut [Lanes],
) {
    let Sections { feedback, second_input, output, .. } = sections;
    for (&sample, sums) in input.iter().zip(sums) {
        let [first, second] = *states;
        for lane in 0..Sections::COUNT {
            sums[lane % 8] += output[0][lane] * first[lane] + output[1][lane] * second[lane];
            states[0][lane] =
                sample + feedback[0][0][lane] * first[lane] + feedback[0][1][lane] * second[lane];
            states[1][lane] = sample * second_input[lane]
                + feedback[1][0][lane] * first[lane]
                + feedback[1][1][lane] * second[lane];
        }
    }
}
