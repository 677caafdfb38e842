//! The kernels as loops over fixed-size arrays, which compilers vectorise for SSE2 and NEON.

use realfft::num_complex::Complex32;

use super::{CHUNK, Chunk, Lanes, Products, SectionStates, mirror_images};
use crate::design::Sections;

pub(super) fn multiply_add(products: &Products, sum: &mut [Chunk]) {
    for (chunk, Chunk(sum)) in sum.iter_mut().enumerate() {
        // Like parts and unlike parts are summed apart, and meet only once at the end.
        let (mut like, mut unlike) = ([0.0; CHUNK], [0.0; CHUNK]);
        products.for_each_run(chunk, |inputs, filters| {
            for (input, filter) in inputs.iter().zip(filters) {
                for lane in 0..CHUNK {
                    like[lane] += input.0[lane] * filter.0[lane];
                    unlike[lane] += input.0[lane ^ 1] * filter.0[lane];
                }
            }
        });
        for real in (0..CHUNK).step_by(2) {
            sum[real] = like[real] - like[real + 1];
            sum[real + 1] = unlike[real] + unlike[real + 1];
        }
        if chunk == 0 {
            sum[..2].copy_from_slice(&like[..2]);
        }
    }
}

pub(super) fn untangle(bins: &[Chunk], turns: &[Chunk], output: &mut [Chunk], stride: usize) {
    let inputs = bins.iter().zip(mirror_images(bins, turns.len())).zip(turns);
    for (Chunk(output), ((Chunk(own), mirrored), Chunk(turns))) in
        output.iter_mut().step_by(stride).zip(inputs)
    {
        for real in (0..CHUNK).step_by(2) {
            let value = |parts: &[f32; CHUNK], real: usize| Complex32::new(parts[real], parts[real + 1]);
            let (own, mirrored) = (value(own, real), value(mirrored, CHUNK - 2 - real).conj());
            Complex32 { re: output[real], im: output[real + 1] } =
                own + mirrored + value(turns, real) * (own - mirrored);
        }
    }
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
