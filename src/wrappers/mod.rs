//! The plugin as VST3 and CLAP hosts see it.

mod classes;

/// What the standalone binary and the tests need.
pub mod internals {
    pub use super::classes::{Stereo, clap_entry};
}
