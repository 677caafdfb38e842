//! The host adapter.

pub mod internals {}
