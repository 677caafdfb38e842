//! Following a head tracker.

/// What the tests, the benchmark and the fuzzer need.
pub mod internals {}
