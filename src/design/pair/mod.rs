//! The canceller of one pair of speakers, for each engine.

mod bark;
mod canceller;
mod causal;
mod filters;
mod live;
mod precise;
mod tone;

pub(super) use filters::{PairFilters, Wiring};
pub(super) use live::{EarSignals, LivePair};
pub(super) use precise::PrecisePair;

use super::Scene;
use super::edges::Band;
use crate::acoustics::{Pair, Place};
use crate::settings::{Compensation, HeadModel, HeadTone};

/// All that a pair's filters depend on, but for the head.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Brief {
    pair: Pair,
    speakers: [Place; 2],
    head_model: HeadModel,
    head_tone: HeadTone,
    head_radius_m: f64,
    pub band: Band,
    compensation: Compensation,
    /// Of the inputs whose tone `bark` keeps.
    correlation: f64,
    max_gain: f64,
}

impl Brief {
    pub fn of(pair: Pair, scene: &Scene) -> Self {
        let settings = scene.settings;
        Self {
            pair,
            speakers: scene.speakers(pair),
            head_model: settings.head_model,
            head_tone: settings.head_tone,
            head_radius_m: f64::from(settings.head_radius) / 100.0,
            band: Band::of(pair, settings),
            compensation: settings.compensation,
            correlation: if pair == Pair::Front { f64::from(settings.center_tone) / 100.0 } else { 0.0 },
            max_gain: scene.max_gain(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum PairStep {
    /// Reads the four paths to the ears.
    Plant,
    Canceller,
    /// Chooses the gains.
    Tone,
    /// Cuts them to length.
    Confine,
    /// Lowers them where that made them overshoot `max_boost`, and cuts them again.
    Limit,
    /// The taps from an input to a speaker.
    Write(usize, usize),
    Ceiling,
}

pub(super) trait PairDesign {
    const PLAN: &[PairStep];

    /// The last step sets `filters`.
    fn run(&mut self, step: PairStep, brief: &Brief, scene: &Scene, filters: &mut PairFilters);
}
