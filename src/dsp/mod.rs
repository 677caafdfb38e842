//! Runs filters, and knows nothing of heads.

#[cfg(feature = "internals")]
pub mod internals {}
