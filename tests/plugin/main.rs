//! The CLAP plugin in a host. The framework aborts these tests if `process` ever allocates.
#![cfg(feature = "plugin")]

mod audio;
mod bad_habits;
mod calibration;
mod channel_order;
mod classes;
mod host;
mod signals;
mod state;
