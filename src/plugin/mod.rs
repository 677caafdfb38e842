//! One instance of the plugin: parameters and state around an `Engine`.

// What only the window reads is unused in a build without one.
#![cfg_attr(not(feature = "editor"), allow(dead_code, unused_imports))]

mod alarm;
mod bus;
mod fade;
mod instance;
mod meters;
mod params;
mod processor;
mod state;
mod sweep;
mod test_signal;
mod text;
mod worker;

pub(crate) use instance::{Instance, Status};
pub(crate) use meters::Peaks;
pub(crate) use processor::Processor;
pub(crate) use state::repair_parameters;
pub(crate) use text::title_case;

/// What the standalone binary, the tests and the fuzzer need.
pub mod internals {
    pub use super::instance::Instance;
    pub use super::processor::Processor;
    pub use super::state::parse_state;
}
