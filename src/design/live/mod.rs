//! The live engine's filters, which are all causal.
//!
//! Virtual sources pass a short filter for each ear (time difference and distance) and then recursive
//! filters (the head). Speaker feeds pass a crossover and then a matrix of short filters.

mod ear_spectra;
mod head;
mod lanczos;
mod reduction;
mod response;
mod sources;
#[cfg(test)]
mod tests;
mod timing;

use std::f64::consts::FRAC_1_SQRT_2;

pub(crate) use head::LiveHead;

use super::cancel::CancelDesign;
use super::edges::Band;
use super::linear::Gram;
use super::pair::EarSignals;
use super::plant::Plant;
use super::{FilterSink, Grid, Scene};
use crate::acoustics::{Layout, Pair};
use crate::settings::{EngineKind, HeadModel, Mode, Settings};
use crate::signal::EarFilters;
use sources::SourceDesign;

/// The inputs of the live filter matrix: the channels as they came, then what the crossover makes of them.
#[derive(Clone, Copy)]
pub(crate) struct LiveInputs {
    pub channels: usize,
    /// The channels that pass the crossover.
    pub split: usize,
}

impl LiveInputs {
    pub fn of(layout: Layout, channels: usize) -> Self {
        Self { channels, split: layout.roles().len().max(2) }
    }

    pub fn count(self) -> usize {
        self.channels + 2 * self.split
    }

    /// All of a channel, with the crossover's phase shift.
    pub(super) fn whole(self, channel: usize) -> usize {
        self.channels + channel
    }

    /// The part of a channel above its low band edge.
    pub(super) fn above(self, channel: usize) -> usize {
        self.channels + self.split + channel
    }
}

pub(crate) struct LiveDesigner {
    grid: Grid,
    cancel: CancelDesign,
    sources: SourceDesign,
    measured: Plant,
    ear_grams: Vec<Gram>,
}

impl LiveDesigner {
    pub fn new(grid: Grid, layout: Layout) -> Self {
        // Live filters are a third as long as precise ones.
        let grid = grid.coarser(2);
        Self {
            cancel: CancelDesign::new(grid, EngineKind::Live),
            sources: SourceDesign::new(grid, layout.roles().len()),
            measured: Plant::new(&grid),
            ear_grams: vec![Gram::default(); grid.bin_count()],
            grid,
        }
    }

    pub fn matrix_taps(&self) -> usize {
        self.cancel.taps()
    }

    pub fn source_taps(&self) -> usize {
        self.sources.taps()
    }

    /// By input, then ear.
    pub fn ear_filters(&self) -> &[EarFilters] {
        &self.sources.ear_filters
    }

    /// The front pair's and the surrounds'.
    pub fn crossover_hz(settings: &Settings) -> [f64; 2] {
        [Pair::Front, Pair::Surround].map(|pair| Band::of(pair, settings).low_middle_hz())
    }

    /// For when the head has changed.
    #[allow(dead_code)] // until used
    pub fn forget(&mut self) {}

    #[allow(dead_code)] // until used
    pub fn steps_per_second(&self, _: &Scene) -> f64 {
        750.0
    }

    pub fn steps(&self, scene: &Scene) -> usize {
        match scene.settings.mode {
            Mode::Virtual => scene.inputs() + 1 + self.cancel.steps_per_pair(),
            Mode::Headphones => scene.inputs() + 1,
            Mode::Cancel | Mode::Array => self.cancel.steps(scene),
        }
    }

    /// `source_sink` takes the paths from each input to `2 * input + ear`. `head` is needed for sources.
    pub fn step(
        &mut self,
        index: usize,
        scene: &Scene,
        head: Option<&LiveHead>,
        source_sink: &mut impl FilterSink,
        matrix_sink: &mut impl FilterSink,
    ) {
        if index == 0 {
            source_sink.clear();
            matrix_sink.clear();
            self.ear_grams.fill(Gram::default());
        }
        let on_speakers = scene.settings.mode == Mode::Virtual;
        let Some(head) = head.filter(|_| scene.settings.mode != Mode::Cancel) else {
            return self.cancel.step(index, scene, matrix_sink);
        };
        match index.checked_sub(scene.inputs()) {
            None => {
                self.sources.add_input(scene, index, head, source_sink);
                if on_speakers {
                    self.sources.add_to_grams(scene, index, &mut self.ear_grams);
                }
            }
            Some(0) if on_speakers => {
                self.measured.load(
                    &self.grid,
                    scene.listener(HeadModel::Measured),
                    scene.speakers(Pair::Front),
                );
            }
            Some(0) => (0..2).for_each(|ear| matrix_sink.add_gain(ear, ear, 1.0)),
            Some(index) => {
                let feed = EarSignals {
                    plant: &self.measured,
                    grams: &self.ear_grams,
                    bass_gain: self.bass_gain(scene),
                };
                self.cancel.step_for_ears(index - 1, scene, feed, matrix_sink);
            }
        }
    }

    /// In the bass both speakers reach both ears, so they need half the power of headphones.
    fn bass_gain(&self, scene: &Scene) -> f64 {
        let top = self.grid.bin_of(1.5 * Self::crossover_hz(scene.settings)[0]);
        let largest = self.ear_grams[..=top].iter().map(Gram::largest_gain).fold(0.0, f64::max);
        FRAC_1_SQRT_2.min(scene.max_gain() / largest)
    }
}
