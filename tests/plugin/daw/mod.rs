//! A host for either format, with a real audio thread.

pub mod chaos;
mod clap;
mod isolation;
mod track;
pub mod vst3;

use std::ffi::c_void;

use serde_json::Value;
use uncross::{Layout, Parameter};

pub use crate::host::{Audio, Host as Clap};
pub use isolation::in_own_process;
pub use track::{Track, wait_until};
pub use vst3::Vst3;

/// At this frame of a block, this parameter goes to this share of its travel.
pub type Change = (usize, Parameter, f64);

pub type Size = [u32; 2];

pub struct Block {
    pub output: Audio,
    /// The edits that the plugin sent with it, as in `News`.
    pub gestures: String,
}

/// What the plugin has told the host since that was last asked.
#[derive(Debug, Default, PartialEq)]
pub struct News {
    /// It asked to be restarted, or in VST3 for its latency to be read again.
    pub restart: bool,
    pub modified: bool,
    /// `(` for each edit that began and `)` for each that ended.
    pub gestures: String,
}

/// The calls that the formats have in common. All but `on_audio_thread` are for the main thread.
pub trait Format: Sized + 'static {
    const NAME: &str;
    type Activated: Send + 'static;

    fn create(layout: Layout) -> Self;
    fn activate(&mut self, rate_hz: f64, offline: bool) -> Self::Activated;
    /// Starts processing, lends `work` the means to process blocks, and stops.
    fn on_audio_thread(
        activated: Self::Activated,
        work: impl FnOnce(&mut dyn FnMut(Audio, &[Change]) -> Block),
    ) -> Self::Activated;
    fn deactivate(&mut self, activated: Self::Activated);
    /// One turn of the main loop.
    fn idle(&mut self);
    fn news(&mut self) -> News;

    /// The first of `Parameter::ALL`: all of them, unless the library is an older one.
    fn parameters(&self) -> &'static [Parameter];
    fn travel_of(&mut self, parameter: Parameter, value: f32) -> f64;
    fn latency(&mut self) -> usize;
    fn save(&mut self) -> Value;
    fn load(&mut self, state: &Value);

    /// Returns the size that the plugin gave for its frame before it had a parent.
    fn open_editor(&mut self, parent: *mut c_void, scale: Option<f64>) -> Size;
    /// The size that the plugin last gave or asked for.
    fn frame(&mut self) -> Size;
    fn rescale(&mut self, scale: f64);
    /// Drags the frame as near to this size as the plugin allows.
    fn resize(&mut self, size: Size);
    fn close_editor(&mut self);
}

/// Makes a test in each format of each generic function.
macro_rules! in_both_formats {
    ($(#[$attribute:meta])* $test:ident $(, $($rest:tt)*)?) => {
        mod $test {
            #[test]
            $(#[$attribute])*
            fn clap() {
                super::$test::<crate::daw::Clap>();
            }

            #[test]
            $(#[$attribute])*
            fn vst3() {
                super::$test::<crate::daw::Vst3>();
            }
        }
        $(in_both_formats!($($rest)*);)?
    };
    () => {};
}

pub(crate) use in_both_formats;
