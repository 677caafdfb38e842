//! The precise engine's filter matrix, in any mode.

use super::array::ArrayDesign;
use super::binaural::BinauralDesign;
use super::cancel::CancelDesign;
use super::{FilterSink, Grid, Scene};
use crate::acoustics::Layout;
use crate::settings::{EngineKind, Mode};

pub(crate) struct PreciseDesigner {
    cancel: CancelDesign,
    binaural: BinauralDesign,
    array: ArrayDesign,
}

impl PreciseDesigner {
    pub fn new(grid: Grid, layout: Layout, channels: usize) -> Self {
        let inputs = layout.roles().len();
        Self {
            cancel: CancelDesign::new(grid, EngineKind::Precise),
            binaural: BinauralDesign::new(grid, inputs),
            array: ArrayDesign::new(grid, inputs, channels),
        }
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
            Mode::Cancel => self.cancel.steps(scene),
            Mode::Virtual | Mode::Headphones => self.binaural.steps(),
            Mode::Array => self.array.steps(scene),
        }
    }

    /// Steps run in order from 0, on one scene and one sink.
    pub fn step(&mut self, index: usize, scene: &Scene, sink: &mut impl FilterSink) {
        if index == 0 {
            sink.clear();
        }
        match scene.settings.mode {
            Mode::Cancel => self.cancel.step(index, scene, sink),
            Mode::Virtual | Mode::Headphones => self.binaural.step(index, scene, sink),
            Mode::Array => self.array.step(index, scene, sink),
        }
    }
}
