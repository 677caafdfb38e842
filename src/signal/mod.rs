//! The vocabulary that those who design filters share with those who run and measure them.

mod correlation;
mod fourier;
mod sections;
mod sink;

pub(crate) use correlation::{circular, correlation_peak};
pub(crate) use fourier::Fourier;
pub(crate) use sections::{EarFilters, SectionSpectrum, Sections};
pub use sink::FilterSink;

pub(crate) type Complex = realfft::num_complex::Complex64;
