//! Between a row of samples for each channel and a vector of channels for each sample.

use super::vector::Vector;
use super::{Frames, LANES, Segment};

#[inline(always)]
pub(super) fn to_frames<V: Vector>(channels: &[Segment], frames: &mut Frames, count: usize) {
    let squares = frames.as_chunks_mut::<LANES>().0;
    for (square, frames) in squares.iter_mut().enumerate().take(count.div_ceil(LANES)) {
        let mut rows = [V::splat(0.0); LANES];
        for (lane, row) in rows.iter_mut().enumerate() {
            if let Some(channel) = channels.get(lane) {
                *row = V::load(&channel.as_chunks().0[square]);
            }
        }
        for (frame, column) in frames.iter_mut().zip(transposed(rows)) {
            *frame = column.lanes();
        }
    }
}

#[inline(always)]
pub(super) fn to_channels<V: Vector>(frames: &Frames, channels: &mut [Segment], count: usize) {
    for square in 0..count.div_ceil(LANES) {
        for (lane, row) in rows_of::<V>(frames, square).into_iter().enumerate() {
            if let Some(channel) = channels.get_mut(lane) {
                channel.as_chunks_mut().0[square] = row.lanes();
            }
        }
    }
}

#[inline(always)]
pub(super) fn add_lanes<V: Vector>(frames: &Frames, sums: &mut Segment, count: usize) {
    for (square, sums) in sums.as_chunks_mut().0.iter_mut().enumerate().take(count.div_ceil(LANES)) {
        let [a, b, c, d, e, f, g, h] = rows_of::<V>(frames, square);
        *sums = (V::load(sums) + (((a + b) + (c + d)) + ((e + f) + (g + h)))).lanes();
    }
}

#[inline(always)]
fn rows_of<V: Vector>(frames: &Frames, square: usize) -> [V; LANES] {
    let mut columns = [V::splat(0.0); LANES];
    for (column, frame) in columns.iter_mut().zip(&frames.as_chunks::<LANES>().0[square]) {
        *column = V::load(frame);
    }
    transposed(columns)
}

#[inline(always)]
fn transposed<V: Vector>([a, b, c, d, e, f, g, h]: [V; LANES]) -> [V; LANES] {
    let ([a, b, c, d], [e, f, g, h]) = (halves_transposed([a, b, c, d]), halves_transposed([e, f, g, h]));
    let ([a, e], [b, f]) = (V::swap_halves([a, e]), V::swap_halves([b, f]));
    let ([c, g], [d, h]) = (V::swap_halves([c, g]), V::swap_halves([d, h]));
    [a, b, c, d, e, f, g, h]
}

#[inline(always)]
fn halves_transposed<V: Vector>([a, b, c, d]: [V; 4]) -> [V; 4] {
    let ([a, c], [b, d]) = (V::interleave([a, c]), V::interleave([b, d]));
    let ([a, b], [c, d]) = (V::interleave([a, b]), V::interleave([c, d]));
    [a, b, c, d]
}
