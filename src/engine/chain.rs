//! What the engine asks of a way of filtering.

use std::ops::Range;

use crate::design::{LiveHead, Scene};
use crate::dsp::Segment;
use crate::settings::{EngineKind, Mode, Settings};

/// Which chain runs, and how. Two kinds cannot be crossfaded: they differ in latency or in what they filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ChainKind {
    Precise,
    Live(Mode),
}

impl ChainKind {
    pub fn of(settings: &Settings) -> Self {
        match (settings.engine, settings.mode) {
            (EngineKind::Precise, _) | (_, Mode::Array) => Self::Precise,
            (EngineKind::Live, mode) => Self::Live(mode),
        }
    }

    pub fn needs_live_head(self) -> bool {
        matches!(self, Self::Live(Mode::Virtual | Mode::Headphones))
    }
}

/// A designer, and the units that run its filters. All but `try_skip` and `process` are called between
/// control periods.
pub(super) trait Chain {
    fn latency_samples(&self) -> usize;

    /// How long output can go on after the last input, beyond the latency.
    fn tail_samples(&self) -> usize;

    /// The steps of a design, and how many run in a second of audio.
    fn pace(&self, scene: &Scene) -> (usize, f64);

    /// Steps run in order from 0, on one scene.
    fn design(&mut self, step: usize, scene: &Scene, head: &LiveHead);

    /// Drops what the designer has kept of the head.
    fn forget_head(&mut self);

    /// The input that must still come before `commit` may.
    fn samples_until_free(&self) -> usize;

    /// How long `commit` can be put off, and still be heard as soon as it can be.
    fn samples_to_spare(&self) -> usize {
        self.samples_until_free()
    }

    /// Whether the filters leave no time for a design to start.
    fn is_strained(&self) -> bool {
        false
    }

    /// Starts to fade to the design that was made for these settings.
    fn commit(&mut self, settings: &Settings);

    /// Forgets past audio, and ends a fade.
    fn reset(&mut self);

    /// The last call before a period's samples.
    fn start_period(&mut self) {}

    /// For silence that has outlasted the tail: passes it without work if that changes no later sample.
    fn try_skip(&mut self, count: usize) -> bool;

    /// Replaces the samples that make up `part` of the period, and lie at the start of each segment.
    fn process(&mut self, channels: &mut [Segment], part: Range<usize>);
}
