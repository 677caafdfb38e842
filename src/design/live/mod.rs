//! The live engine's filters, which are all causal.
//!
//! Virtual sources pass a short filter for each ear (time difference and distance) and then recursive
//! filters (the head). Speaker feeds pass a crossover and then a matrix of short filters.

mod ear_spectra;
mod head;
mod lanczos;
mod ready_made;
mod reducer;
mod reduction;
mod response;
mod sources;
#[cfg(test)]
mod tests;
mod timing;

use std::f64::consts::FRAC_1_SQRT_2;

pub(crate) use head::LiveHead;
#[cfg(feature = "internals")]
pub use ready_made::ready_made_live_head;

use super::cancel::CancelDesign;
use super::edges::Band;
use super::linear::Gram;
use super::pair::{Brief, EarSignals, LivePair, PairDesign, PairFilters, PairStep, Wiring};
use super::plant::Plant;
use super::steps::{Part, Plan};
use super::{Grid, Scene};
use crate::acoustics::{Layout, Pair};
use crate::settings::{Mode, Settings};
use crate::signal::{EarFilters, FilterSink};
use sources::SourceDesign;

/// Of the ears' transforms: one step does both up to 96 kHz.
const POINTS_PER_STEP: usize = 4096;

/// The inputs of the live filter matrix: the channels as they came, then the layout's with the crossover's
/// phase shift, then their parts above the low band edge.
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
}

/// Of virtual and headphones modes. The numbers are inputs.
pub(super) enum Step {
    Place(usize),
    /// Adds a source to the ear signals that `max_boost` is reckoned on, for some of the ears.
    Listen(usize, Part),
    MeasuredPlant,
    Design(PairStep),
    Deliver,
}

pub(crate) struct LiveDesigner {
    grid: Grid,
    cancel: CancelDesign<LivePair>,
    sources: SourceDesign,
    measured: Plant,
    ear_grams: Vec<Gram>,
    /// Delivers the ear signals in virtual mode.
    front: LivePair,
    front_filters: PairFilters,
}

impl Plan for LiveDesigner {
    type Step = Step;

    fn plan(&self, scene: &Scene) -> impl Iterator<Item = Step> {
        let on_speakers = scene.settings.mode == Mode::Virtual;
        let ears_per_step = POINTS_PER_STEP / self.grid.size;
        let listen = move |input| Part::all(2, ears_per_step).map(move |ears| Step::Listen(input, ears));
        (0..scene.inputs())
            .flat_map(move |input| std::iter::once(Step::Place(input)).chain(listen(input)))
            .chain([Step::MeasuredPlant])
            .chain(LivePair::PLAN.iter().copied().map(Step::Design))
            .chain([Step::Deliver])
            .filter(move |step| on_speakers || matches!(step, Step::Place(_) | Step::Deliver))
    }
}

impl LiveDesigner {
    pub fn new(grid: Grid, layout: Layout) -> Self {
        // Live filters are a third as long as precise ones.
        let grid = grid.coarser(2);
        let front = LivePair::new(grid);
        Self {
            cancel: CancelDesign::new(LivePair::new(grid), layout, front.taps()),
            sources: SourceDesign::new(grid, layout.roles().len()),
            measured: Plant::new(&grid),
            ear_grams: vec![Gram::default(); grid.bin_count()],
            front_filters: PairFilters::new(front.taps()),
            front,
            grid,
        }
    }

    pub fn matrix_taps(&self) -> usize {
        self.front.taps()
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
    pub fn forget(&mut self) {
        self.cancel.forget();
    }

    /// Every step grows with the rate.
    pub fn steps_per_second(&self, scene: &Scene) -> f64 {
        self.grid.steps_per_second(if scene.settings.mode == Mode::Cancel { 1..=8 } else { 1..=4 })
    }

    pub fn steps(&self, scene: &Scene) -> usize {
        if scene.settings.mode == Mode::Cancel {
            self.cancel.step_count(scene)
        } else {
            self.step_count(scene)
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
        let LiveInputs { channels, split } = LiveInputs::of(scene.layout, scene.channels);
        let wiring = Wiring { whole: channels, above: channels + split };
        let Some(head) = head.filter(|_| scene.settings.mode != Mode::Cancel) else {
            return self.cancel.step(index, scene, wiring, matrix_sink);
        };
        match self.step_at(index, scene) {
            Some(Step::Place(input)) => self.sources.add_input(scene, input, head, source_sink),
            Some(Step::Listen(input, ears)) => {
                self.sources.add_to_grams(scene, input, ears, &mut self.ear_grams)
            }
            Some(Step::MeasuredPlant) => self.measured.load_reference(&self.grid, scene),
            Some(Step::Design(step)) => {
                let ears = EarSignals {
                    plant: &self.measured,
                    grams: &self.ear_grams,
                    bass_gain: self.bass_gain(scene),
                };
                self.front.run_for(
                    Some(ears),
                    step,
                    &Brief::of(Pair::Front, scene),
                    scene,
                    &mut self.front_filters,
                );
            }
            Some(Step::Deliver) if scene.settings.mode == Mode::Virtual => {
                self.front_filters.deliver_pair(0, [1.0, 0.0], wiring, matrix_sink);
            }
            Some(Step::Deliver) => (0..2).for_each(|ear| matrix_sink.add_gain(ear, ear, 1.0)),
            None => {}
        }
    }

    /// In the bass both speakers reach both ears, so they need half the power of headphones.
    fn bass_gain(&self, scene: &Scene) -> f64 {
        let top = self.grid.bin_of(1.5 * Self::crossover_hz(scene.settings)[0]);
        let largest = self.ear_grams[..=top].iter().fold(0.0, |largest, gram| gram.largest_gain(largest));
        FRAC_1_SQRT_2.min(scene.max_gain() / largest)
    }
}
