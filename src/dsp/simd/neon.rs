//! `Vector` as two NEON registers. `portable` says the same things more plainly.
//!
//! Every aarch64 system that Rust's standard library runs on has NEON, which is the reason for each `unsafe`
//! around an intrinsic here.

use std::arch::aarch64::*;
use std::ops::{Add, Div, Mul, Sub};

use super::Lanes;
use super::vector::Vector;

#[derive(Clone, Copy)]
pub(super) struct Floats([float32x4_t; 2]);

macro_rules! by_half {
    ($intrinsic:ident($($vector:expr),+)) => {
        // SAFETY: see the head of this file.
        Floats(unsafe { [$intrinsic($($vector.0[0]),+), $intrinsic($($vector.0[1]),+)] })
    };
}

macro_rules! operator {
    ($trait:ident, $method:ident, $intrinsic:ident) => {
        impl $trait for Floats {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                by_half!($intrinsic(self, other))
            }
        }
    };
}

operator!(Add, add, vaddq_f32);
operator!(Sub, sub, vsubq_f32);
operator!(Mul, mul, vmulq_f32);
operator!(Div, div, vdivq_f32);

impl Vector for Floats {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        // SAFETY: both types are 32 bytes, and any bits are valid in either.
        Self(unsafe { std::mem::transmute::<Lanes, [float32x4_t; 2]>(*lanes) })
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        // SAFETY: as in `load`.
        unsafe { std::mem::transmute::<[float32x4_t; 2], Lanes>(self.0) }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        by_half!(vfmaq_f32(term, self, factor))
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, by_half!(vnegq_f32(term)))
    }

    #[inline(always)]
    fn swap_halves([Self(a), Self(b)]: [Self; 2]) -> [Self; 2] {
        [Self([a[0], b[0]]), Self([a[1], b[1]])]
    }

    #[inline(always)]
    fn interleave([a, b]: [Self; 2]) -> [Self; 2] {
        [by_half!(vzip1q_f32(a, b)), by_half!(vzip2q_f32(a, b))]
    }

    #[inline(always)]
    fn deinterleave([a, b]: [Self; 2]) -> [Self; 2] {
        [by_half!(vuzp1q_f32(a, b)), by_half!(vuzp2q_f32(a, b))]
    }
}
