//! The chain that has no latency: short filters and recursive ones for the sources, a crossover, a matrix.

use std::ops::Range;

use super::chain::Chain;
use crate::acoustics::{Layout, Pair};
use crate::design::{Grid, LiveDesigner, LiveHead, LiveInputs, Scene};
use crate::dsp::{
    Blend, BlendSum, Crossfade, Crossover, DirectMatrix, Kernels, MatrixSize, SEGMENT, Segment,
};
use crate::settings::{Mode, Settings};

/// By then the lowest crossover has fallen by more than 120 dB.
const TAIL_S: f64 = 0.1;

pub(super) struct LiveChain {
    rate_hz: f64,
    designer: LiveDesigner,
    /// That of the running filters.
    mode: Mode,
    /// From each input to its two entries in `source_ears`.
    source_filters: DirectMatrix,
    source_ears: Vec<Segment>,
    blends: Vec<Blend>,
    blend_fade: Crossfade,
    crossover: Crossover,
    /// Ear signals take the first two lanes of the crossover, which are a surround's if there is no front pair.
    splits_ears_at_second_edge: bool,
    inputs: LiveInputs,
    matrix_inputs: Vec<Segment>,
    matrix: DirectMatrix,
    /// Nothing rings or fades, so silence gives silence and changes no state.
    is_asleep: bool,
    kernels: Kernels,
}

impl LiveChain {
    pub fn new(grid: Grid, layout: Layout, channels: usize, fade: &Crossfade) -> Self {
        let (designer, inputs) = (LiveDesigner::new(grid, layout), LiveInputs::of(layout, channels));
        let mut at_second_edge = vec![false; inputs.split];
        for (_, left) in layout.pairs().filter(|&(pair, _)| pair != Pair::Front) {
            at_second_edge[left..=left + 1].fill(true);
        }
        let (ears, taps) = (2 * layout.roles().len(), designer.source_taps());
        let sources = MatrixSize { inputs: ears / 2, outputs: ears, paths: ears, taps };
        // No input has paths to more than its pair and the centre.
        let (paths, taps) = (3 * channels, designer.matrix_taps());
        let matrix = MatrixSize { inputs: inputs.count(), outputs: channels, paths, taps };
        Self {
            rate_hz: grid.rate_hz,
            designer,
            mode: Mode::Cancel,
            source_filters: DirectMatrix::new(sources, fade.clone()),
            source_ears: vec![[0.0; SEGMENT]; ears],
            blends: vec![Blend::new(); ears],
            blend_fade: fade.clone(),
            crossover: Crossover::new(grid.rate_hz, &at_second_edge, fade.clone()),
            splits_ears_at_second_edge: at_second_edge[..2].contains(&true),
            inputs,
            matrix_inputs: vec![[0.0; SEGMENT]; inputs.count()],
            matrix: DirectMatrix::new(matrix, fade.clone()),
            is_asleep: false,
            kernels: Kernels::fastest(),
        }
    }

    #[inline(always)]
    fn start_units(&mut self) {
        self.crossover.flush();
        self.matrix.start_period();
        if self.mode != Mode::Cancel {
            self.source_filters.start_period();
            for blend in &mut self.blends {
                blend.flush();
            }
        }
        self.is_asleep = self.matrix.is_at_rest()
            && self.crossover.is_at_rest()
            && self.source_filters.is_at_rest()
            && !self.blends.iter().any(Blend::is_ringing);
    }

    #[inline(always)]
    fn run_units(&mut self, channels: &mut [Segment], part: Range<usize>) {
        let (count, (dry, split)) = (part.len(), self.matrix_inputs.split_at_mut(self.inputs.channels));
        if self.mode == Mode::Cancel {
            dry.copy_from_slice(channels);
        } else {
            self.source_filters.process(channels, &mut self.source_ears, part.clone());
            let shares = self.blend_fade.advance(count);
            for (ear, output) in dry[..2].iter_mut().enumerate() {
                let mut sum = BlendSum::new(self.kernels);
                for (blend, input) in self.blends.iter_mut().zip(&self.source_ears).skip(ear).step_by(2) {
                    blend.process(input, count, shares, &mut sum);
                }
                sum.write(output, count);
            }
        }
        let (whole, above) = split.split_at_mut(self.inputs.split);
        let split = match self.mode {
            Mode::Headphones => 0,
            Mode::Virtual => 2,
            Mode::Cancel | Mode::Array => self.inputs.split,
        };
        self.crossover.process(&dry[..split], whole, above, count);
        self.matrix.process(&self.matrix_inputs, channels, part);
    }
}

impl Chain for LiveChain {
    fn latency_samples(&self) -> usize {
        0
    }

    fn tail_samples(&self) -> usize {
        (TAIL_S * self.rate_hz) as usize
    }

    fn pace(&self, scene: &Scene) -> (usize, f64) {
        (self.designer.steps(scene), self.designer.steps_per_second(scene))
    }

    fn design(&mut self, step: usize, scene: &Scene, head: &LiveHead) {
        self.designer.step(step, scene, Some(head), self.source_filters.staged(), self.matrix.staged());
    }

    fn forget_head(&mut self) {
        self.designer.forget();
    }

    fn samples_until_free(&self) -> usize {
        self.matrix.fade_samples_left()
    }

    fn commit(&mut self, settings: &Settings) {
        (self.mode, self.is_asleep) = (settings.mode, false);
        self.matrix.commit();
        let [front_hz, surround_hz] = LiveDesigner::crossover_hz(settings);
        let is_front_only = self.mode == Mode::Virtual && self.splits_ears_at_second_edge;
        self.crossover.tune([front_hz, if is_front_only { front_hz } else { surround_hz }]);
        if self.mode != Mode::Cancel {
            self.source_filters.commit();
            self.blend_fade.start();
            let members = self.blends.iter_mut().zip(self.designer.ear_filters());
            members.for_each(|(blend, filters)| blend.aim(filters));
        }
    }

    fn reset(&mut self) {
        self.source_filters.reset();
        self.blends.iter_mut().for_each(Blend::reset);
        self.blend_fade.finish();
        self.crossover.reset();
        self.matrix_inputs.fill([0.0; SEGMENT]);
        self.matrix.reset();
    }

    fn start_period(&mut self) {
        if !self.is_asleep {
            self.kernels.with_wide_vectors(
                #[inline(always)]
                || self.start_units(),
            );
        }
    }

    fn try_skip(&mut self, _: usize) -> bool {
        self.is_asleep
    }

    fn process(&mut self, channels: &mut [Segment], part: Range<usize>) {
        self.is_asleep = false;
        self.kernels.with_wide_vectors(
            #[inline(always)]
            || self.run_units(channels, part),
        );
    }
}
