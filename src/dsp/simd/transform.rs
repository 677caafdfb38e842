//! A transform that is good for convolution alone, and therefore quicker than a general FFT.
//!
//! 2n real samples are a polynomial. Modulo `x^n - i` its first n coefficients are the real parts and the
//! rest the imaginary parts, so the samples are already in the form that vectors want. A stage splits each
//! polynomial modulo `x^2m - w^2` into two, modulo `x^m - w` and `x^m + w`, until n values are left. They
//! stay in whatever order that leaves, since they are only multiplied. A product wraps round with its sign
//! changed, and only into the half that overlap-save drops.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI};

use super::portable::Floats;
use super::vector::{Complexes, Vector};
use super::{Chunk, Lanes};

/// The last five stages run in registers, on this many vectors.
const GROUP: usize = 4;

pub(in crate::dsp) struct Twiddles {
    /// Each polynomial's `w`. The whole is number 1, and number k splits into 2k and 2k + 1.
    by_polynomial: Vec<[f32; 2]>,
    /// For the last three stages, in which each lane has a polynomial of its own: by chunk, then stage.
    by_lane: Vec<[[Lanes; 2]; 3]>,
}

impl Twiddles {
    /// `points` is a power of two from 32 up.
    pub fn new(points: usize) -> Self {
        assert!(points.is_power_of_two() && points >= 8 * GROUP, "no transform has {points} points");
        let mut angles_rad = vec![FRAC_PI_2 / 2.0; 2];
        for number in 2..points {
            angles_rad.push(0.5 * (angles_rad[number / 2] + PI * (number % 2) as f64));
        }
        let mut by_polynomial: Vec<_> =
            angles_rad.iter().map(|angle| [angle.cos() as f32, angle.sin() as f32]).collect();
        let for_chunk = |chunk: usize| {
            // The coefficients' positions go through the same shuffles as their values will.
            let positions = [0, 8].map(|first| Floats(from_fn(|lane| (first + lane) as f32)));
            let eights = Floats::swap_halves(positions);
            let fours = Floats::interleave(eights);
            [(8, eights), (4, fours), (2, Floats::interleave(fours))].map(|(length, [Floats(low), _])| {
                let number = |position: f32| (points + 16 * chunk + position as usize) / length;
                [0, 1].map(|part| low.map(|position| by_polynomial[number(position)][part]))
            })
        };
        let by_lane = (0..points / 16).map(for_chunk).collect();
        by_polynomial.truncate(points / 8);
        Self { by_polynomial, by_lane }
    }

    /// Those of a polynomial and of its two halves.
    #[inline(always)]
    fn family<V: Vector>(&self, number: usize) -> [Complexes<V>; 3] {
        let halves = self.by_polynomial.as_chunks::<2>().0[number];
        [
            Complexes::splat(self.by_polynomial[number]),
            Complexes::splat(halves[0]),
            Complexes::splat(halves[1]),
        ]
    }
}

#[inline(always)]
pub(super) fn forward<V: Vector>(
    twiddles: &Twiddles,
    samples: &mut [Lanes],
    bins: &mut [Chunk],
    stride: usize,
) {
    let (re, im) = samples.split_at_mut(samples.len() / 2);
    let (groups, mut polynomials) = (re.len() / GROUP, 1);
    if groups.ilog2() % 2 == 1 {
        first_stage::<V, false>(twiddles, re, im);
        polynomials = 2;
    }
    while polynomials < groups {
        two_stages::<V, false>(twiddles, re, im, polynomials);
        polynomials *= 4;
    }
    let (re, im) = (re.as_chunks::<GROUP>().0, im.as_chunks::<GROUP>().0);
    for (group, ((re, im), lanes)) in re.iter().zip(im).zip(twiddles.by_lane.as_chunks::<2>().0).enumerate() {
        let load = |index: usize| Complexes::<V>::load(&re[index], &im[index]);
        let [a, b, c, d] = split_twice([load(0), load(1), load(2), load(3)], twiddles.family(groups + group));
        let (low, high) = (split_lanes([a, b], &lanes[0]), split_lanes([c, d], &lanes[1]));
        Complexes::store_chunk(low, &mut bins[2 * group * stride]);
        Complexes::store_chunk(high, &mut bins[(2 * group + 1) * stride]);
    }
}

#[inline(always)]
pub(super) fn inverse<V: Vector>(twiddles: &Twiddles, bins: &[Chunk], samples: &mut [Lanes]) {
    let (re, im) = samples.split_at_mut(samples.len() / 2);
    let groups = re.len() / GROUP;
    let inputs = bins.as_chunks::<2>().0.iter().zip(twiddles.by_lane.as_chunks::<2>().0);
    let outputs = re.as_chunks_mut::<GROUP>().0.iter_mut().zip(im.as_chunks_mut::<GROUP>().0);
    for (group, ((bins, lanes), (re, im))) in inputs.zip(outputs).enumerate() {
        let [a, b] = merge_lanes(Complexes::<V>::load_chunk(&bins[0]), &lanes[0]);
        let [c, d] = merge_lanes(Complexes::<V>::load_chunk(&bins[1]), &lanes[1]);
        for (index, values) in merge_twice([a, b, c, d], twiddles.family(groups + group)).iter().enumerate() {
            values.store(&mut re[index], &mut im[index]);
        }
    }
    let mut polynomials = groups;
    while polynomials >= 4 {
        polynomials /= 4;
        two_stages::<V, true>(twiddles, re, im, polynomials);
    }
    if polynomials == 2 {
        first_stage::<V, true>(twiddles, re, im);
    }
}

#[inline(always)]
fn first_stage<V: Vector, const IS_INVERSE: bool>(twiddles: &Twiddles, re: &mut [Lanes], im: &mut [Lanes]) {
    let (twiddle, half) = (Complexes::<V>::splat(twiddles.by_polynomial[1]), re.len() / 2);
    let ((low_re, high_re), (low_im, high_im)) = (re.split_at_mut(half), im.split_at_mut(half));
    for ((low_re, low_im), (high_re, high_im)) in
        low_re.iter_mut().zip(low_im).zip(high_re.iter_mut().zip(high_im))
    {
        let halves = [Complexes::load(low_re, low_im), Complexes::load(high_re, high_im)];
        let [low, high] = if IS_INVERSE { merge(halves, twiddle) } else { split(halves, twiddle) };
        low.store(low_re, low_im);
        high.store(high_re, high_im);
    }
}

/// Between this many polynomials and four times as many.
#[inline(always)]
fn two_stages<V: Vector, const IS_INVERSE: bool>(
    twiddles: &Twiddles,
    re: &mut [Lanes],
    im: &mut [Lanes],
    polynomials: usize,
) {
    let quarter = re.len() >> (2 + polynomials.ilog2());
    for index in 0..polynomials {
        let family = twiddles.family::<V>(polynomials + index);
        let (re, im) = (quarters(re, index, quarter), quarters(im, index, quarter));
        for at in 0..quarter {
            let load = |part: usize| Complexes::load(&re[part][at], &im[part][at]);
            let parts = [load(0), load(1), load(2), load(3)];
            let parts = if IS_INVERSE { merge_twice(parts, family) } else { split_twice(parts, family) };
            for (part, values) in parts.iter().enumerate() {
                values.store(&mut re[part][at], &mut im[part][at]);
            }
        }
    }
}

#[inline(always)]
fn quarters(vectors: &mut [Lanes], polynomial: usize, quarter: usize) -> [&mut [Lanes]; 4] {
    let (first, rest) = vectors[4 * quarter * polynomial..].split_at_mut(quarter);
    let (second, rest) = rest.split_at_mut(quarter);
    let (third, rest) = rest.split_at_mut(quarter);
    [first, second, third, &mut rest[..quarter]]
}

#[inline(always)]
fn split<V: Vector>([low, high]: [Complexes<V>; 2], twiddle: Complexes<V>) -> [Complexes<V>; 2] {
    low.sum_and_difference(high.times(twiddle))
}

/// Undoes `split`, but for a factor of two.
#[inline(always)]
fn merge<V: Vector>([plus, minus]: [Complexes<V>; 2], twiddle: Complexes<V>) -> [Complexes<V>; 2] {
    let [low, high] = plus.sum_and_difference(minus);
    [low, high.times_conjugate(twiddle)]
}

#[inline(always)]
fn split_twice<V: Vector>([a, b, c, d]: [Complexes<V>; 4], family: [Complexes<V>; 3]) -> [Complexes<V>; 4] {
    let ([a, c], [b, d]) = (split([a, c], family[0]), split([b, d], family[0]));
    let ([a, b], [c, d]) = (split([a, b], family[1]), split([c, d], family[2]));
    [a, b, c, d]
}

#[inline(always)]
fn merge_twice<V: Vector>([a, b, c, d]: [Complexes<V>; 4], family: [Complexes<V>; 3]) -> [Complexes<V>; 4] {
    let ([a, b], [c, d]) = (merge([a, b], family[1]), merge([c, d], family[2]));
    let ([a, c], [b, d]) = (merge([a, c], family[0]), merge([b, d], family[0]));
    [a, b, c, d]
}

/// Before each stage a shuffle puts the polynomials' low halves in one vector and their high halves in the other.
#[inline(always)]
fn split_lanes<V: Vector>(pair: [Complexes<V>; 2], lanes: &[[Lanes; 2]; 3]) -> [Complexes<V>; 2] {
    let twiddle = |stage: usize| Complexes::load(&lanes[stage][0], &lanes[stage][1]);
    let pair = split(Complexes::shuffle(pair, V::swap_halves), twiddle(0));
    let pair = split(Complexes::shuffle(pair, V::interleave), twiddle(1));
    split(Complexes::shuffle(pair, V::interleave), twiddle(2))
}

#[inline(always)]
fn merge_lanes<V: Vector>(pair: [Complexes<V>; 2], lanes: &[[Lanes; 2]; 3]) -> [Complexes<V>; 2] {
    let twiddle = |stage: usize| Complexes::load(&lanes[stage][0], &lanes[stage][1]);
    let pair = Complexes::shuffle(merge(pair, twiddle(2)), V::deinterleave);
    let pair = Complexes::shuffle(merge(pair, twiddle(1)), V::deinterleave);
    Complexes::shuffle(merge(pair, twiddle(0)), V::swap_halves)
}
