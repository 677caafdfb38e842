//! Named and stored settings.

#[cfg(feature = "internals")]
pub mod internals {}
