//! The plugin as VST3 and CLAP hosts see it.

mod clap;
mod classes;
mod framework;
mod link;
mod player;
mod residence;
mod vst3;

/// What the standalone binary, the tests and the benchmarks need.
pub mod internals {
    pub use super::clap::clap_entry;
    pub use super::framework::Stereo;
    pub use super::vst3::GetPluginFactory;
}
