//! Eight floats, and eight complex numbers, for code that is written once for every instruction set.

use std::ops::{Add, Div, Mul, Sub};

use super::{Chunk, Lanes};

/// Code that is generic over this must be `#[inline(always)]`, or it is compiled without the instruction set
/// of its caller. Closures have no such attribute here, so keep arithmetic out of them.
pub(super) trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn load(lanes: &Lanes) -> Self;
    fn lanes(self) -> Lanes;
    /// `self * factor + term`
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `self * factor - term`
    fn mul_sub(self, factor: Self, term: Self) -> Self;
    /// Both low halves, then both high halves.
    fn swap_halves(pair: [Self; 2]) -> [Self; 2];
    /// In each half, `abcd` and `efgh` become `aebf` and `cgdh`.
    fn interleave(pair: [Self; 2]) -> [Self; 2];
    /// Undoes `interleave`.
    fn deinterleave(pair: [Self; 2]) -> [Self; 2];

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self::load(&[value; 8])
    }
}

#[derive(Clone, Copy)]
pub(super) struct Complexes<V> {
    pub re: V,
    pub im: V,
}

impl<V: Vector> Complexes<V> {
    #[inline(always)]
    pub fn load(re: &Lanes, im: &Lanes) -> Self {
        Self { re: V::load(re), im: V::load(im) }
    }

    #[inline(always)]
    pub fn splat([re, im]: [f32; 2]) -> Self {
        Self { re: V::splat(re), im: V::splat(im) }
    }

    #[inline(always)]
    pub fn store(self, re: &mut Lanes, im: &mut Lanes) {
        (*re, *im) = (self.re.lanes(), self.im.lanes());
    }

    #[inline(always)]
    pub fn load_chunk(Chunk(floats): &Chunk) -> [Self; 2] {
        let vectors = floats.as_chunks().0;
        [Self::load(&vectors[0], &vectors[1]), Self::load(&vectors[2], &vectors[3])]
    }

    #[inline(always)]
    pub fn store_chunk([first, second]: [Self; 2], Chunk(floats): &mut Chunk) {
        let vectors = floats.as_chunks_mut().0;
        (vectors[0], vectors[1]) = (first.re.lanes(), first.im.lanes());
        (vectors[2], vectors[3]) = (second.re.lanes(), second.im.lanes());
    }

    #[inline(always)]
    pub fn sum_and_difference(self, other: Self) -> [Self; 2] {
        [
            Self { re: self.re + other.re, im: self.im + other.im },
            Self { re: self.re - other.re, im: self.im - other.im },
        ]
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }

    #[inline(always)]
    pub fn times_conjugate(self, other: Self) -> Self {
        Self {
            re: self.re.mul_add(other.re, self.im * other.im),
            im: self.im.mul_sub(other.re, self.re * other.im),
        }
    }

    /// Moves the lanes of the real and of the imaginary parts alike.
    #[inline(always)]
    pub fn shuffle([one, other]: [Self; 2], shuffle: impl Fn([V; 2]) -> [V; 2]) -> [Self; 2] {
        let (re, im) = (shuffle([one.re, other.re]), shuffle([one.im, other.im]));
        [Self { re: re[0], im: im[0] }, Self { re: re[1], im: im[1] }]
    }
}
