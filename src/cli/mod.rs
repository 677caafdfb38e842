//! The command line.

pub mod internals {}
