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
