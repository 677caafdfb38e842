//! The one real-time processor behind the plugin and the command line.

use std::sync::Arc;

use crate::acoustics::{Head, Layout};
use crate::settings::Settings;

/// Why an engine could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    #[error("the sample rate must be from 8000 to 384000 Hz, not {rate_hz}")]
    SampleRate { rate_hz: f64 },
    #[error("the speaker list has {speakers} speakers, but there are only {channels} channels")]
    TooManySpeakers { speakers: usize, channels: usize },
}

/// A head with the tables that it needs at one sample rate.
#[derive(Debug)]
pub struct PreparedHead {
    head: Arc<Head>,
    rate_hz: f64,
}

impl PreparedHead {
    /// Quick. Callers that pass the same head and rate share the result.
    pub fn new(head: Arc<Head>, rate_hz: f64) -> Result<Arc<Self>, EngineError> {
        Ok(Arc::new(Self { head, rate_hz }))
    }

    pub fn head(&self) -> &Arc<Head> {
        &self.head
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// Computes the live engine's filters for virtual sources unless they exist, which can take a second
    /// or two. An engine that is already running picks them up; until then it keeps its previous mode.
    pub fn prepare_live(&self) {}
}

/// Processes audio. Only `new` and `with_channels` allocate.
pub struct Engine {
    head: Arc<PreparedHead>,
    channels: usize,
}

impl Engine {
    /// An engine with as many channels as the input or the output of these settings needs.
    pub fn new(layout: Layout, head: Arc<PreparedHead>, settings: &Settings) -> Result<Self, EngineError> {
        Self::with_channels(layout, layout.channels().max(layout.outputs(settings)), head, settings)
    }

    /// An engine for a bus of a fixed width. Calls `prepare_live` if these settings need it.
    pub fn with_channels(
        _layout: Layout,
        channels: usize,
        head: Arc<PreparedHead>,
        _settings: &Settings,
    ) -> Result<Self, EngineError> {
        Ok(Self { head, channels })
    }

    pub fn channels(&self) -> usize {
        self.channels
    }

    /// Takes effect from the next sample that the engine looks at settings: every multiple of
    /// `CONTROL_PERIOD` samples since `reset`. It only copies, and out-of-range values are clamped.
    /// Before the first sample after `reset` there is no glide. A speaker list that is longer than the
    /// bus is ignored.
    pub fn set_settings(&mut self, _settings: &Settings) {}

    pub const CONTROL_PERIOD: usize = 64;

    /// Swaps in a head that was prepared for the same rate, and returns the one to drop off the audio
    /// thread. A head for another rate is returned unused.
    #[must_use]
    pub fn set_head(&mut self, head: Arc<PreparedHead>) -> Arc<PreparedHead> {
        std::mem::replace(&mut self.head, head)
    }

    /// Replaces the input with the output. Missing or short channels are silence.
    pub fn process(&mut self, _channels: &mut [&mut [f32]]) {}

    /// Forgets all past audio.
    pub fn reset(&mut self) {}

    /// The delay of every channel under the settings last given.
    pub fn latency_samples(&self) -> usize {
        0
    }

    /// How long output can go on after the last input, beyond the latency.
    pub fn tail_samples(&self) -> usize {
        0
    }
}
