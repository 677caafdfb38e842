//! From a recording at the ears to a calibration.

#[allow(dead_code)] // until used
mod sweep;

#[allow(unused_imports)] // until used
pub(crate) use sweep::Sweep;
