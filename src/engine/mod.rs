//! The one real-time processor behind the plugin and the command line.

mod chain;
mod filters;
mod live;
mod mixer;
mod precise;
mod prepared;

use std::sync::Arc;

use crate::acoustics::{Layout, MAX_CHANNELS};
use crate::design::{Grid, gain_of};
use crate::dsp::{Crossfade, Kernels, SEGMENT, Segment, flushed, is_silent};
use crate::settings::{EngineKind, Mode, Parameter, Settings};
use chain::ChainKind;
use filters::Filters;
use mixer::{Mix, Mixer};
pub use prepared::PreparedHead;

/// For gains, and for the live engine's filters, which should follow a head tracker closely.
const FADE_S: f64 = 0.0107;

/// 240 dB above full scale. Anything louder is no sound, and could overflow.
const LOUDEST: f32 = 1e12;

/// Why an engine could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    #[error("the sample rate must be from 8000 to 384000 Hz, not {rate_hz}")]
    SampleRate { rate_hz: f64 },
    #[error("the speaker list has {speakers} speakers, but there are only {channels} channels")]
    TooManySpeakers { speakers: usize, channels: usize },
    #[error("this layout needs from {least} to {MAX_CHANNELS} channels, not {channels}")]
    Channels { channels: usize, least: usize },
}

/// Processes audio. Only `new` and `with_channels` allocate, and nothing else locks or waits.
///
/// The same input and the same settings at the same samples give the same output at any block size.
pub struct Engine {
    grid: Grid,
    head: Arc<PreparedHead>,
    /// The settings as they were last given, and whether `target` and `mix` lag behind them.
    given: Settings,
    is_changed: bool,
    /// The settings that the filters head for, and whether they stand in for those of the live engine.
    target: Settings,
    is_standing_in: bool,
    mix: Mix,
    filters: Filters,
    mixer: Mixer,
    segments: Vec<Segment>,
    /// Samples since the start of the control period.
    phase: usize,
    /// No sample has passed since `reset`.
    is_fresh: bool,
    silent_samples: usize,
    kernels: Kernels,
}

impl Engine {
    /// The engine looks at its settings at every multiple of this many samples since `reset`.
    pub const CONTROL_PERIOD: usize = SEGMENT;

    /// An engine with as many channels as the input or the output of these settings needs, and at least two.
    pub fn new(layout: Layout, head: Arc<PreparedHead>, settings: &Settings) -> Result<Self, EngineError> {
        let channels = Self::least_channels(layout).max(layout.outputs(settings));
        Self::with_channels(layout, channels, head, settings)
    }

    /// Even mono needs two, since a change of mode can make it a pair of ear signals.
    pub(crate) fn least_channels(layout: Layout) -> usize {
        layout.channels().max(2)
    }

    /// An engine for a bus of a fixed width. Calls [`PreparedHead::prepare_live`] if these settings need it.
    pub fn with_channels(
        layout: Layout,
        channels: usize,
        head: Arc<PreparedHead>,
        settings: &Settings,
    ) -> Result<Self, EngineError> {
        let least = Self::least_channels(layout);
        if !(least..=MAX_CHANNELS).contains(&channels) {
            return Err(EngineError::Channels { channels, least });
        }
        if layout.outputs(settings) > channels {
            return Err(EngineError::TooManySpeakers { speakers: layout.outputs(settings), channels });
        }
        if PreparedHead::is_needed_live(settings) {
            head.prepare_live();
        }
        let grid = Grid::new(head.rate_hz());
        let fade =
            Crossfade::new(((FADE_S * grid.rate_hz / SEGMENT as f64).round() as usize).max(2) * SEGMENT);
        let mut engine = Self {
            grid,
            head,
            given: *settings,
            is_changed: true,
            target: *settings,
            is_standing_in: false,
            mix: Mix::default(),
            filters: Filters::new(grid, layout, channels, &fade),
            mixer: Mixer::new(channels, grid.latency(), &fade),
            segments: vec![[0.0; SEGMENT]; channels],
            phase: 0,
            is_fresh: true,
            silent_samples: 0,
            kernels: Kernels::fastest(),
        };
        engine.settle();
        Ok(engine)
    }

    pub fn channels(&self) -> usize {
        self.segments.len()
    }

    /// Takes effect with the next control period; it only copies. Out-of-range values are clamped, and a
    /// speaker list that is longer than the bus is ignored. The sound glides to the new settings, unless no
    /// sample has passed since `reset`.
    pub fn set_settings(&mut self, settings: &Settings) {
        (self.given, self.is_changed) = (*settings, true);
    }

    /// Swaps in a head that was prepared for the same rate, and returns the one to drop off the audio
    /// thread. A head for another rate is returned unused.
    #[must_use]
    pub fn set_head(&mut self, head: Arc<PreparedHead>) -> Arc<PreparedHead> {
        if head.rate_hz() != self.grid.rate_hz || Arc::ptr_eq(&head, &self.head) {
            return head;
        }
        self.filters.forget_head();
        self.is_changed = true;
        std::mem::replace(&mut self.head, head)
    }

    /// Replaces the input with the output. Missing or short channels are silence, and so are NaN and
    /// infinity.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        let frames = channels.iter().map(|channel| channel.len()).max().unwrap_or(0);
        let mut start = 0;
        while start < frames {
            if self.phase == 0 {
                if self.is_fresh {
                    self.settle();
                } else {
                    self.follow();
                }
                self.filters.running().start_period();
                self.is_fresh = false;
            }
            let count = (frames - start).min(SEGMENT - self.phase);
            self.kernels.with_wide_vectors(
                #[inline(always)]
                || self.process_segment(channels, start, count),
            );
            self.phase = (self.phase + count) % SEGMENT;
            start += count;
        }
    }

    /// Forgets all past audio.
    pub fn reset(&mut self) {
        if !self.is_fresh {
            self.filters.reset();
            self.mixer.reset();
            (self.phase, self.silent_samples, self.is_fresh) = (0, 0, true);
        }
    }

    /// After `reset`, designs the filters for the present settings and head now, which the first call of
    /// `process` would otherwise do. Once a sample has passed, it does nothing.
    pub fn settle(&mut self) {
        if self.is_fresh {
            let kind = self.take_in_changes();
            if kind != self.filters.kind {
                self.filters.switch_to(kind);
            }
            self.filters.settle(&self.target, &self.head);
            self.mixer.jump(self.mix, self.filters.running().latency_samples());
        }
    }

    /// Whether the settings ask for virtual sources on the live engine, and [`PreparedHead::prepare_live`]
    /// has yet to make their filters. Until it has, the precise engine plays the same settings, with its
    /// latency.
    pub fn is_waiting_for_live(&self) -> bool {
        PreparedHead::is_needed_live(&self.given) && !self.head.is_live_ready()
    }

    /// The delay of every channel, as it is heard. After `reset` it follows the settings at once. Later it
    /// changes within `process`, when the sound has faded out for a change of engine.
    pub fn latency_samples(&self) -> usize {
        self.filters.chain(self.heard_kind()).latency_samples()
    }

    /// How long output can go on after the last input, beyond the latency.
    pub fn tail_samples(&self) -> usize {
        self.filters.chain(self.heard_kind()).tail_samples()
    }

    fn heard_kind(&self) -> ChainKind {
        match self.is_fresh {
            true if self.is_waiting_for_live() => ChainKind::Precise,
            true => ChainKind::of(&self.given),
            false => self.filters.kind,
        }
    }

    /// Returns the chain that should run.
    fn take_in_changes(&mut self) -> ChainKind {
        if std::mem::take(&mut self.is_changed) || (self.is_standing_in && self.head.is_live_ready()) {
            self.take_in_settings();
        }
        ChainKind::of(&self.target)
    }

    fn take_in_settings(&mut self) {
        let given = self.given.sanitised();
        let wet = gain_of(given.output_gain) as f32;
        self.mix = if given.bypass { Mix::BYPASS } else { Mix { wet, dry: 0.0 } };
        self.is_standing_in = self.is_waiting_for_live();
        let is_array = given.mode == Mode::Array;
        let speakers = given.speakers.filter(|list| is_array && list.azimuths_deg().len() <= self.channels());
        // What the filters do not depend on must not start a design.
        let engine = if is_array || self.is_standing_in { EngineKind::Precise } else { given.engine };
        self.target = Settings { output_gain: 0.0, bypass: false, speakers, engine, ..given };
        for &parameter in Parameter::ALL.iter().filter(|parameter| parameter.is_plugin_only()) {
            self.target.set(parameter, Settings::default().get(parameter));
        }
    }

    /// One control period's move towards the settings. For a change of chain the processed sound fades out,
    /// and comes back when the new chain is warm. A bypass lasts until then, so that it leaves no gap.
    fn follow(&mut self) {
        let kind = self.take_in_changes();
        if kind != self.filters.kind && self.mixer.is_wet_muted() {
            self.filters.switch_to(kind);
        }
        if kind == self.filters.kind {
            self.filters.follow(&self.target, &self.head);
        }
        let mix = match kind == self.filters.kind && self.filters.is_warm() {
            true => self.mix,
            false if self.mixer.is_bypassing() => Mix::BYPASS,
            false => Mix { wet: 0.0, ..self.mix },
        };
        self.mixer.aim(mix, self.filters.running().latency_samples());
    }

    #[inline(always)]
    fn process_segment(&mut self, channels: &mut [&mut [f32]], start: usize, count: usize) {
        let part = |length: usize| start.min(length)..(start + count).min(length);
        let is_silence = channels.iter().all(|channel| is_silent(&channel[part(channel.len())]));
        let has_rung_out = self.silent_samples > 2 * self.grid.taps + self.grid.latency();
        self.silent_samples = if is_silence { self.silent_samples.saturating_add(count) } else { 0 };
        if is_silence && has_rung_out && self.mixer.is_resting() && self.filters.running().try_skip(count) {
            return;
        }

        for (index, segment) in self.segments.iter_mut().enumerate() {
            let input = channels.get(index).map_or(&[][..], |channel| &channel[part(channel.len())]);
            for (sample, &input) in segment.iter_mut().zip(input) {
                *sample = if input.abs() <= LOUDEST { flushed(input) } else { 0.0 };
            }
            segment[input.len()..].fill(0.0);
        }
        self.mixer.push_dry(&self.segments, count);
        self.filters.running().process(&mut self.segments, self.phase..self.phase + count);
        self.mixer.mix(&mut self.segments, count);

        for (index, channel) in channels.iter_mut().enumerate() {
            let part = part(channel.len());
            let output = &mut channel[part];
            match self.segments.get(index) {
                Some(segment) => output.copy_from_slice(&segment[..output.len()]),
                None => output.fill(0.0),
            }
        }
    }
}
