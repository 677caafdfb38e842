//! The plugin in a CLAP and a VST3 host. These tests abort if `process` ever allocates.
#![cfg(feature = "plugin")]

mod audio;
mod bad_habits;
mod both_formats;
mod calibration;
mod channel_order;
mod clap_rules;
mod classes;
#[allow(dead_code, reason = "the window tests use the rest")]
mod daw;
mod host;
mod lifetimes;
mod offline;
mod other_systems;
mod signals;
mod state;
mod vst3_rules;
