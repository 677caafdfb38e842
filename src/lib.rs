//! Crosstalk cancellation and virtual surround for loudspeakers.
//!
//! Describe the room in [`Settings`], make an [`Engine`], and give it audio:
//!
//! ```
//! use uncross::{Engine, Head, Layout, PreparedHead, Settings};
//!
//! let mut settings = Settings::default();
//! settings.speaker_angle = 20.0;
//! let head = PreparedHead::new(Head::built_in(), 48_000.0)?;
//! let mut engine = Engine::new(Layout::Stereo, head, &settings)?;
//!
//! let (mut left, mut right) = (vec![0.0; 4096], vec![0.0; 4096]);
//! left[0] = 1.0;
//! engine.process(&mut [&mut left[..], &mut right[..]]);
//! assert!(left[engine.latency_samples()] > 0.5);
//! # Ok::<(), uncross::EngineError>(())
//! ```

// Each module uses only those above it.
mod signal;

mod settings;

mod presets;

#[cfg(feature = "audio-file")]
mod audio_file;

mod acoustics;

mod design;

mod dsp;

mod engine;

pub mod analysis;

#[cfg(feature = "audio-file")]
mod calibration;

#[cfg(feature = "plugin")]
mod tracking;

#[cfg(feature = "plugin")]
mod plugin;

#[cfg(feature = "editor")]
mod editor;

#[cfg(feature = "plugin")]
mod wrappers;

#[cfg(feature = "cli")]
mod cli;

/// Private parts that the project's own binaries, tools and fuzzers need. Nothing here is stable.
#[doc(hidden)]
pub mod internals {
    #[cfg(feature = "internals")]
    pub use crate::acoustics::internals as acoustics;
    #[cfg(feature = "internals")]
    pub use crate::analysis::internals as analysis;
    #[cfg(all(feature = "internals", feature = "audio-file"))]
    pub use crate::calibration::internals as calibration;
    #[cfg(feature = "cli")]
    pub use crate::cli::internals as cli;
    #[cfg(feature = "internals")]
    pub use crate::design::internals as design;
    #[cfg(feature = "internals")]
    pub use crate::dsp::internals as dsp;
    #[cfg(feature = "editor")]
    pub use crate::editor::internals as editor;
    #[cfg(feature = "plugin")]
    pub use crate::plugin::internals as plugin;
    #[cfg(feature = "internals")]
    pub use crate::presets::internals as presets;
    #[cfg(feature = "plugin")]
    pub use crate::tracking::internals as tracking;
    #[cfg(feature = "plugin")]
    pub use crate::wrappers::internals as wrappers;
}

pub use acoustics::{Calibration, CalibrationError, Head, HeadError, Labels, Layout, LayoutError, Speaker};
pub use engine::{Engine, EngineError, PreparedHead};
pub use settings::{
    Center, ChannelOrder, Compensation, DistanceModel, EngineKind, HeadModel, HeadTone, Mode, Parameter,
    Settings, SettingsError, SpeakerList, SurroundOutside,
};
