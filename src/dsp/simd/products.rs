//! The convolver's multiply-add.

use std::ops::Range;

use super::Chunk;
use super::vector::{Complexes, Vector};

/// A sum over paths of input spectra times filter spectra.
///
/// Each input and each filter holds, for every chunk of bins, `partitions` chunks in a row, so that the
/// inner loop reads both in order.
pub(in crate::dsp) struct Products<'a> {
    pub inputs: &'a [Chunk],
    pub filters: &'a [Chunk],
    /// Where each path's input and filter start.
    pub paths: &'a [(usize, usize)],
    pub partitions: usize,
    /// The input slot that meets the filter's first partition. Older blocks follow it, wrapping round.
    pub newest: usize,
}

#[inline(always)]
pub(super) fn multiply_add<V: Vector>(products: &Products, sum: &mut [Chunk]) {
    sum_partitions::<V, false>(products, 0..products.partitions, sum);
}

#[inline(always)]
pub(super) fn add_partitions<V: Vector>(products: &Products, some: Range<usize>, sum: &mut [Chunk]) {
    sum_partitions::<V, true>(products, some, sum);
}

#[inline(always)]
fn sum_partitions<V: Vector, const ADDS: bool>(products: &Products, some: Range<usize>, sum: &mut [Chunk]) {
    let &Products { inputs, filters, paths, partitions, newest } = products;
    let first_slot = (newest + some.start) % partitions;
    for (chunk, sum) in sum.iter_mut().enumerate() {
        let [low, high] = Complexes::<V>::load_chunk(if ADDS { sum } else { &Chunk::ZERO });
        let (offset, mut parts) = (chunk * partitions, [Parts::from(low), Parts::from(high)]);
        for &(input, filter) in paths {
            let (older, newer) = inputs[input + offset..][..partitions].split_at(first_slot);
            let filter = &filters[filter + offset..][some.clone()];
            let (early, late) = filter.split_at(newer.len().min(filter.len()));
            add_run(&mut parts, newer, early);
            add_run(&mut parts, older, late);
        }
        Complexes::store_chunk([parts[0].total(), parts[1].total()], sum);
    }
}

#[inline(always)]
fn add_run<V: Vector>(parts: &mut [Parts<V>; 2], inputs: &[Chunk], filters: &[Chunk]) {
    for (input, filter) in inputs.iter().zip(filters) {
        let (input, filter) = (Complexes::load_chunk(input), Complexes::load_chunk(filter));
        parts[0].add(input[0], filter[0]);
        parts[1].add(input[1], filter[1]);
    }
}

/// A sum of complex products as four real sums, so that no multiply-add waits for another.
#[derive(Clone, Copy)]
struct Parts<V>([V; 4]);

impl<V: Vector> From<Complexes<V>> for Parts<V> {
    #[inline(always)]
    fn from(Complexes { re, im }: Complexes<V>) -> Self {
        Self([re, V::splat(0.0), im, V::splat(0.0)])
    }
}

impl<V: Vector> Parts<V> {
    #[inline(always)]
    fn add(&mut self, one: Complexes<V>, other: Complexes<V>) {
        let [re_re, im_im, re_im, im_re] = self.0;
        self.0 = [
            one.re.mul_add(other.re, re_re),
            one.im.mul_add(other.im, im_im),
            one.re.mul_add(other.im, re_im),
            one.im.mul_add(other.re, im_re),
        ];
    }

    #[inline(always)]
    fn total(self) -> Complexes<V> {
        let [re_re, im_im, re_im, im_re] = self.0;
        Complexes { re: re_re - im_im, im: re_im + im_re }
    }
}
