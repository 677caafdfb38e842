//! `Vector` as a plain array, for processors that have none of the other instruction sets.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

use super::Lanes;
use super::vector::Vector;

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
operator!(Div, div);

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
