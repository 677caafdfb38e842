//! Runs the `uncross` binary as a user would.
#![cfg(feature = "cli")]

mod bad_input;
mod bits;
mod channels;
mod formats;
mod presets;
mod real_files;
mod render;
#[cfg(unix)]
mod safe_output;
mod sofa;
mod support;
mod wav;
