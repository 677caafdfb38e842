//! `Vector` for AVX2 with FMA. `portable` says the same things more plainly.

use std::arch::x86_64::*;
use std::ops::{Add, Div, Mul, Sub};

use super::Lanes;
use super::vector::Vector;

/// Proof that this processor runs these kernels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Supported(());

impl Supported {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }
}

/// Only `dispatch` names this type, so its methods never run where `Supported` is lacking. That is the
/// reason for each `unsafe` around an intrinsic.
#[derive(Clone, Copy)]
pub(super) struct Floats(__m256);

macro_rules! operator {
    ($trait:ident, $method:ident, $intrinsic:ident) => {
        impl $trait for Floats {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: see `Floats`.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    };
}

operator!(Add, add, _mm256_add_ps);
operator!(Sub, sub, _mm256_sub_ps);
operator!(Mul, mul, _mm256_mul_ps);
operator!(Div, div, _mm256_div_ps);

impl Vector for Floats {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        // SAFETY: both types are 32 bytes, and any bits are valid in either.
        Self(unsafe { std::mem::transmute::<Lanes, __m256>(*lanes) })
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        // SAFETY: as in `load`.
        unsafe { std::mem::transmute::<__m256, Lanes>(self.0) }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        // SAFETY: see `Floats`.
        Self(unsafe { _mm256_fmadd_ps(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        // SAFETY: see `Floats`.
        Self(unsafe { _mm256_fmsub_ps(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn swap_halves([Self(a), Self(b)]: [Self; 2]) -> [Self; 2] {
        // SAFETY: see `Floats`.
        unsafe { [Self(_mm256_permute2f128_ps::<0x20>(a, b)), Self(_mm256_permute2f128_ps::<0x31>(a, b))] }
    }

    #[inline(always)]
    fn interleave([Self(a), Self(b)]: [Self; 2]) -> [Self; 2] {
        // SAFETY: see `Floats`.
        unsafe { [Self(_mm256_unpacklo_ps(a, b)), Self(_mm256_unpackhi_ps(a, b))] }
    }

    #[inline(always)]
    fn deinterleave([Self(a), Self(b)]: [Self; 2]) -> [Self; 2] {
        // SAFETY: see `Floats`.
        unsafe { [Self(_mm256_shuffle_ps::<0x88>(a, b)), Self(_mm256_shuffle_ps::<0xDD>(a, b))] }
    }
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run(work: impl FnOnce()) {
    work();
}
