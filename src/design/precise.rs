//! The precise engine's filter matrix, in any mode.

use super::array::ArrayDesign;
use super::binaural::BinauralDesign;
use super::cancel::CancelDesign;
use super::pair::{PrecisePair, Wiring};
use super::steps::Plan;
use super::{Grid, Scene};
use crate::acoustics::Layout;
use crate::settings::Mode;
use crate::signal::FilterSink;

pub(crate) struct PreciseDesigner {
    grid: Grid,
    cancel: CancelDesign<PrecisePair>,
    binaural: BinauralDesign,
    array: ArrayDesign,
}

impl PreciseDesigner {
    pub fn new(grid: Grid, layout: Layout, channels: usize) -> Self {
        let inputs = layout.roles().len();
        Self {
            grid,
            cancel: CancelDesign::new(PrecisePair::new(grid), layout, grid.taps),
            binaural: BinauralDesign::new(grid, inputs),
            array: ArrayDesign::new(grid, inputs, channels),
        }
    }

    /// For when the head has changed.
    pub fn forget(&mut self) {
        self.cancel.forget();
    }

    /// Only the steps that write taps grow with the rate. The array sizes its own.
    pub fn steps_per_second(&self, scene: &Scene) -> f64 {
        self.grid.steps_per_second(match scene.settings.mode {
            Mode::Cancel => 2..=8,
            Mode::Virtual | Mode::Headphones => 2..=4,
            Mode::Array => 1..=1,
        })
    }

    pub fn steps(&self, scene: &Scene) -> usize {
        match scene.settings.mode {
            Mode::Cancel => self.cancel.step_count(scene),
            Mode::Virtual | Mode::Headphones => self.binaural.step_count(scene),
            Mode::Array => self.array.step_count(scene),
        }
    }

    /// Steps run in order from 0, on one scene and one sink.
    pub fn step(&mut self, index: usize, scene: &Scene, sink: &mut impl FilterSink) {
        if index == 0 {
            sink.clear();
        }
        match scene.settings.mode {
            Mode::Cancel => self.cancel.step(index, scene, Wiring::default(), sink),
            Mode::Virtual | Mode::Headphones => self.binaural.step(index, scene, sink),
            Mode::Array => self.array.step(index, scene, sink),
        }
    }
}
