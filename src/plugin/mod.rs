//! The host adapter: parameters, state and the plugin classes around one `Engine`.

// What only the window reads is unused in a build without one.
#![cfg_attr(not(feature = "editor"), allow(dead_code, unused_imports))]

mod classes;
mod instance;
mod meters;
mod params;
mod processor;
mod state;
mod test_signal;
mod text;
mod worker;

pub(crate) use instance::{Instance, Status};
pub(crate) use meters::Peaks;
pub(crate) use text::{parse_quantity, title_case};

/// What the standalone binary, the tests and the fuzzer need.
pub mod internals {
    pub use super::classes::{Stereo, clap_entry};
    pub use super::instance::Instance;
    pub use super::processor::Processor;
    pub use super::state::parse_state;
    #[cfg(feature = "editor")]
    pub use crate::editor::{App, is_audible};
}
