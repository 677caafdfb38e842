//! The chain whose filters may ring before their peak: one convolver.

use std::ops::Range;

use super::chain::Chain;
use crate::acoustics::Layout;
use crate::design::{Grid, LiveHead, PreciseDesigner, Scene};
use crate::dsp::{Convolver, MatrixSize, SEGMENT, Segment};
use crate::settings::Settings;

/// Long enough that a jump of any setting under a pure tone spreads no audible energy.
const FADE_S: f64 = 0.021;

pub(super) struct PreciseChain {
    grid: Grid,
    designer: PreciseDesigner,
    convolver: Convolver,
}

impl PreciseChain {
    pub fn new(grid: Grid, layout: Layout, channels: usize) -> Self {
        // In array mode every input can feed every channel.
        let paths = layout.roles().len() * channels;
        let size = MatrixSize { inputs: channels, outputs: channels, paths, taps: grid.taps };
        let fade_blocks = (FADE_S * grid.rate_hz / grid.block as f64).round() as usize;
        let convolver = Convolver::new(size, grid.block, grid.lead, fade_blocks);
        Self { grid, designer: PreciseDesigner::new(grid, layout, channels), convolver }
    }
}

impl Chain for PreciseChain {
    fn latency_samples(&self) -> usize {
        self.grid.latency()
    }

    fn tail_samples(&self) -> usize {
        self.grid.taps - self.grid.lead
    }

    fn pace(&self, scene: &Scene) -> (usize, f64) {
        (self.designer.steps(scene), self.designer.steps_per_second(scene))
    }

    fn design(&mut self, step: usize, scene: &Scene, _: &LiveHead) {
        self.designer.step(step, scene, self.convolver.staged());
    }

    fn forget_head(&mut self) {
        self.designer.forget();
    }

    fn samples_until_free(&self) -> usize {
        self.convolver.samples_until_free()
    }

    fn samples_to_spare(&self) -> usize {
        self.convolver.samples_until_next_fade().saturating_sub(SEGMENT)
    }

    fn is_strained(&self) -> bool {
        self.convolver.is_strained()
    }

    fn commit(&mut self, _: &Settings) {
        self.convolver.commit();
    }

    fn reset(&mut self) {
        self.convolver.reset();
    }

    fn try_skip(&mut self, count: usize) -> bool {
        self.convolver.try_skip(count)
    }

    fn process(&mut self, channels: &mut [Segment], part: Range<usize>) {
        self.convolver.process(channels, part.len());
    }
}
