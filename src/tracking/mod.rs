//! Following a head tracker.
//!
//! A `port` has the socket and its thread, and reads each `packet` into a `pose`. Its `stream` passes that to the
//! `feed` of every instance's `tracker`. On the audio thread a `follower` smooths it, and `reach` adds it to
//! the settings.

mod feed;
mod follower;
mod guide;
mod other_devices;
mod packet;
mod port;
mod pose;
mod reach;
mod setup;
mod smoothing;
mod status;
mod stream;
mod tracker;

pub(crate) use follower::Follower;
pub(crate) use internals::*;
pub(crate) use tracker::Tracker;

/// What the editor, the tests, the benchmark and the fuzzer need.
pub mod internals {
    pub use super::guide::{Step, StepError, Taken};
    pub use super::other_devices::OtherDevices;
    pub use super::packet::{Protocol, read_packet};
    pub use super::pose::{Axis, Flips, Pose};
    pub use super::setup::Setup;
    pub use super::status::{Link, TrackerStatus};
}
