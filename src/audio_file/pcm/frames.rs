//! Between a file's frames and one slice for each channel. These loops touch every sample of a render,
//! so the usual channel counts get versions that the compiler can unroll and vectorise.

use std::array;

/// Decodes all the frames in `bytes` into the start of each plane.
pub(super) fn deinterleave<const BYTES: usize>(
    bytes: &[u8],
    planes: &mut [&mut [f32]],
    decode: impl Fn([u8; BYTES]) -> f32,
) {
    let samples = bytes.as_chunks().0;
    match planes {
        [a, b] => split(samples, [a, b], decode),
        [a, b, c, d, e, f] => split(samples, [a, b, c, d, e, f], decode),
        [a, b, c, d, e, f, g, h] => split(samples, [a, b, c, d, e, f, g, h], decode),
        _ => {
            let channels = planes.len();
            for (channel, plane) in planes.iter_mut().enumerate() {
                for (sample, frame) in plane.iter_mut().zip(samples.chunks_exact(channels)) {
                    *sample = decode(frame[channel]);
                }
            }
        }
    }
}

fn split<const CHANNELS: usize, T: Copy>(
    samples: &[T],
    planes: [&mut [f32]; CHANNELS],
    decode: impl Fn(T) -> f32,
) {
    let frames = samples.as_chunks::<CHANNELS>().0;
    let mut planes = planes.map(|plane| &mut plane[..frames.len()]);
    let (groups, rest) = frames.as_chunks::<GROUP>();
    for (index, group) in groups.iter().enumerate() {
        for (channel, plane) in planes.iter_mut().enumerate() {
            plane.as_chunks_mut::<GROUP>().0[index] = array::from_fn(|frame| decode(group[frame][channel]));
        }
    }
    for (index, frame) in (groups.len() * GROUP..).zip(rest) {
        for (plane, &sample) in planes.iter_mut().zip(frame) {
            plane[index] = decode(sample);
        }
    }
}

/// Frames handled at once: the floats in a vector of any processor.
const GROUP: usize = 4;

/// Fills `bytes` with frames from the start of each plane.
pub(crate) fn interleave<const BYTES: usize, T: Copy>(
    planes: &[&[T]],
    bytes: &mut [u8],
    encode: impl Fn(T) -> [u8; BYTES],
) {
    let samples = bytes.as_chunks_mut().0;
    match *planes {
        [a, b] => join([a, b], samples, encode),
        [a, b, c, d, e, f] => join([a, b, c, d, e, f], samples, encode),
        [a, b, c, d, e, f, g, h] => join([a, b, c, d, e, f, g, h], samples, encode),
        _ => {
            for (channel, plane) in planes.iter().enumerate() {
                for (&sample, frame) in plane.iter().zip(samples.chunks_exact_mut(planes.len())) {
                    frame[channel] = encode(sample);
                }
            }
        }
    }
}

fn join<const CHANNELS: usize, T: Copy, U>(
    planes: [&[T]; CHANNELS],
    samples: &mut [U],
    encode: impl Fn(T) -> U,
) {
    let frames = samples.as_chunks_mut::<CHANNELS>().0;
    let planes = planes.map(|plane| &plane[..frames.len()]);
    for (index, frame) in frames.iter_mut().enumerate() {
        *frame = array::from_fn(|channel| encode(planes[channel][index]));
    }
}
