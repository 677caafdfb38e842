//! What the ears get under given settings.

#[cfg(feature = "internals")]
pub mod internals {}
