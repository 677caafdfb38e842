//! Runs the `uncross` binary as a user would.
#![cfg(feature = "cli")]

mod apple;
mod bad_input;
mod bits;
mod channels;
mod demo;
mod ffmpeg;
mod flaws;
mod formats;
mod layouts;
mod metadata;
mod pipes;
mod presets;
mod real_files;
mod render;
// Signals, limits and permissions are those of Unix.
#[cfg(unix)]
mod safe_output;
mod sofa;
mod split;
mod support;
mod wav;
