//! The chain that has no latency.

use crate::acoustics::{Layout, Pair, Role};
use crate::design::{Grid, LiveDesigner, LiveHead, LiveInputs, Scene};
use crate::dsp::{Blend, Crossfade, Crossover, DirectMatrix, SEGMENT, Segment, flushed};
use crate::settings::{Mode, Settings};
use crate::signal::{EarFilters, FilterSink};

pub(super) struct LiveChain {
    pub designer: LiveDesigner,
    /// From each input to its two entries in `source_ears`.
    source_filters: DirectMatrix,
    source_ears: Vec<Segment>,
    blends: Vec<Blend>,
    blend_fade: Crossfade,
    crossover: Crossover,
    inputs: LiveInputs,
    matrix_inputs: Vec<Segment>,
    matrix: DirectMatrix,
    /// Nothing rings or fades, so silence gives silence and changes no state.
    is_asleep: bool,
}

impl LiveChain {
    pub fn new(grid: Grid, layout: Layout, channels: usize, fade: &Crossfade) -> Self {
        let (designer, inputs) = (LiveDesigner::new(grid, layout), LiveInputs::of(layout, channels));
        let sources = layout.roles().len();
        let is_surround = |channel: usize| matches!(layout.roles().get(channel), Some(Role::Left(pair) | Role::Right(pair)) if *pair != Pair::Front);
        Self {
            source_filters: DirectMatrix::new(
                sources,
                2 * sources,
                2 * sources,
                designer.source_taps(),
                fade.clone(),
            ),
            source_ears: vec![[0.0; SEGMENT]; 2 * sources],
            blends: vec![Blend::new(); 2 * sources],
            blend_fade: fade.clone(),
            crossover: Crossover::new(grid.rate_hz, is_surround, fade.clone()),
            matrix_inputs: vec![[0.0; SEGMENT]; inputs.count()],
            // No input has paths to more than its pair and the centre.
            matrix: DirectMatrix::new(
                inputs.count(),
                channels,
                3 * channels,
                designer.matrix_taps(),
                fade.clone(),
            ),
            inputs,
            designer,
            is_asleep: false,
        }
    }

    pub fn steps(&self, scene: &Scene) -> usize {
        self.designer.steps(scene)
    }

    pub fn design(&mut self, step: usize, scene: &Scene, head: Option<&LiveHead>) {
        self.designer.step(step, scene, head, self.source_filters.staged(), self.matrix.staged());
    }

    pub fn is_fading(&self) -> bool {
        self.matrix.is_fading()
    }

    /// Starts to fade to the design that was made for these settings.
    pub fn commit(&mut self, settings: &Settings) {
        self.is_asleep = false;
        self.matrix.commit();
        self.crossover.tune(LiveDesigner::crossover_hz(settings));
        if settings.mode != Mode::Cancel {
            self.source_filters.commit();
            self.blend_fade.start();
            self.blends
                .iter_mut()
                .zip(self.designer.ear_filters())
                .for_each(|(blend, filters)| blend.aim(filters));
        }
    }

    /// Drops the filters, so that the next ones fade in from silence.
    pub fn silence(&mut self, settings: &Settings) {
        self.reset();
        for filters in [&mut self.matrix, &mut self.source_filters] {
            filters.staged().clear();
            filters.commit();
        }
        self.blends.iter_mut().for_each(|blend| blend.aim(&EarFilters::default()));
        self.crossover.tune(LiveDesigner::crossover_hz(settings));
        self.reset();
    }

    pub fn reset(&mut self) {
        self.source_filters.reset();
        self.blends.iter_mut().for_each(Blend::reset);
        self.blend_fade.finish();
        self.crossover.reset();
        self.matrix.reset();
    }

    pub fn is_asleep(&self) -> bool {
        self.is_asleep
    }

    pub fn flush(&mut self, mode: Mode) {
        if self.is_asleep {
            return;
        }
        self.crossover.flush();
        if mode != Mode::Cancel {
            self.blends.iter_mut().for_each(Blend::flush);
        }
        self.is_asleep = self.matrix.is_at_rest()
            && self.crossover.is_at_rest()
            && self.source_filters.is_at_rest()
            && !self.blend_fade.is_running()
            && !self.blends.iter().any(Blend::is_ringing);
    }

    pub fn process(&mut self, mode: Mode, channels: &mut [Segment], count: usize) {
        self.is_asleep = false;
        let (dry, split) = self.matrix_inputs.split_at_mut(self.inputs.channels);
        dry.copy_from_slice(channels);
        if mode != Mode::Cancel {
            self.source_filters.process(channels, &mut self.source_ears, count);
            let shares = self.blend_fade.advance(count);
            dry.fill([0.0; SEGMENT]);
            for (ear, output) in dry.iter_mut().enumerate().take(2) {
                let mut sums = [[0.0; 8]; SEGMENT];
                for (blend, input) in self.blends.iter_mut().zip(&self.source_ears).skip(ear).step_by(2) {
                    blend.process(&input[..count], shares, &mut sums[..count]);
                }
                for (sample, lanes) in output.iter_mut().zip(&sums[..count]) {
                    *sample = flushed(lanes.iter().sum());
                }
            }
        }
        let (whole, above) = split.split_at_mut(self.inputs.split);
        let split = if mode == Mode::Headphones { 0 } else { self.inputs.split };
        self.crossover.process(&dry[..split], whole, above, count);
        self.matrix.process(&self.matrix_inputs, channels, count);
    }
}
