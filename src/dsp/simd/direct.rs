//! Convolution sample by sample.

use super::vector::Vector;
use super::{LANES, SEGMENT, Segment};

/// Each lane sums for one output, so four vectors take no longer than one, and nothing is added across.
#[inline(always)]
pub(super) fn convolve<V: Vector>(
    reversed_taps: &[f32],
    input: &[f32; 2 * SEGMENT],
    output: &mut Segment,
    count: usize,
) {
    if count > SEGMENT / 2 {
        first_vectors::<V, { SEGMENT / LANES }>(reversed_taps, input, output);
    } else {
        first_vectors::<V, { SEGMENT / LANES / 2 }>(reversed_taps, input, output);
    }
}

#[inline(always)]
fn first_vectors<V: Vector, const COUNT: usize>(taps: &[f32], input: &[f32], output: &mut Segment) {
    let mut sums = [V::splat(0.0); COUNT];
    for (&tap, samples) in taps.iter().zip(input.windows(COUNT * LANES)) {
        for (sum, samples) in sums.iter_mut().zip(samples.as_chunks().0) {
            *sum = V::load(samples).mul_add(V::splat(tap), *sum);
        }
    }
    for (output, sum) in output.as_chunks_mut().0.iter_mut().zip(sums) {
        *output = sum.lanes();
    }
}
