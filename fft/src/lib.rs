//! FFT plans, made once for each size and shared by every instance in the process.
//!
//! This is a crate of its own for the sake of build time: whichever crate names a planner compiles all
//! of its algorithms, which is more code than the rest of Uncross together.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

macro_rules! plans {
    ($module:ident, $float:ty) => {
        /// These lock and allocate, so they are not for the audio thread.
        pub mod $module {
            use super::*;

            static PLANNER: LazyLock<Mutex<RealFftPlanner<$float>>> = LazyLock::new(Mutex::default);

            #[inline(never)]
            pub fn forward(size: usize) -> Arc<dyn RealToComplex<$float>> {
                PLANNER.lock().unwrap_or_else(PoisonError::into_inner).plan_fft_forward(size)
            }

            #[inline(never)]
            pub fn inverse(size: usize) -> Arc<dyn ComplexToReal<$float>> {
                PLANNER.lock().unwrap_or_else(PoisonError::into_inner).plan_fft_inverse(size)
            }
        }
    };
}

plans!(single, f32);
plans!(double, f64);

pub type ComplexPlan = Arc<dyn rustfft::Fft<f32>>;

/// The forward and the inverse plan. This locks and allocates too.
#[inline(never)]
pub fn complex(size: usize) -> (ComplexPlan, ComplexPlan) {
    static PLANNER: LazyLock<Mutex<rustfft::FftPlanner<f32>>> =
        LazyLock::new(|| Mutex::new(rustfft::FftPlanner::new()));
    let mut planner = PLANNER.lock().unwrap_or_else(PoisonError::into_inner);
    (planner.plan_fft_forward(size), planner.plan_fft_inverse(size))
}
