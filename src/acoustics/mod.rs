//! What reaches each ear: geometry, channel layouts and head models.

mod bands;
#[cfg_attr(not(feature = "audio-file"), allow(dead_code, unused_imports, reason = "only read, never made"))]
pub(crate) mod calibrated;
mod geometry;
mod head;
mod layout;
mod listener;
mod loudness;
mod notices;
mod sphere;
mod spline;
mod typical;
mod virtual_source;

pub(crate) use bands::BARK_EDGES_HZ;
pub use calibrated::{Calibration, CalibrationError};
pub(crate) use geometry::{Ear, Place, SPEED_OF_SOUND_M_S, Seat};
pub use head::{Head, HeadError};
pub(crate) use head::{Recipe, Tap};
pub use layout::{Labels, Layout, LayoutError, Speaker};
pub(crate) use layout::{MAX_CHANNELS, Pair, Role};
pub(crate) use listener::Listener;
pub(crate) use spline::Bins;
pub(crate) use typical::Spread;
pub(crate) use virtual_source::VirtualSource;

pub(crate) use crate::signal::Complex;

#[cfg(feature = "internals")]
pub mod internals;

#[cfg(test)]
mod tests;
