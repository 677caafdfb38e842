//! The precise engine's two-channel modes: ear signals on headphones, or delivered over the front pair.

use std::array::from_fn;

use super::ceiling::Ceiling;
use super::edges::{Band, high_edge};
use super::grid::TOP_HZ;
use super::linear::{Gram, Matrix, alike, widen_dips};
use super::plant::{Plant, restoring_gain};
use super::steps::{Part, Plan};
use super::transform::{Transform, Window};
use super::{EAR_GAIN, Grid, Scene, panning};
use crate::acoustics::{Ear, Pair, Role};
use crate::settings::Mode;
use crate::signal::{Complex, FilterSink};

/// A notch deeper than -34 dB is not filled: its inverse would ring for longer than the filter.
const INVERSE_FLOOR: f64 = 0.02;

/// For the steps that visit every input in every bin.
const INPUTS_PER_STEP: usize = 4;

/// The first number is an input, and the second a side.
pub(super) enum Step {
    AssumedPlant,
    MeasuredPlant,
    Invert,
    Place(usize),
    Limit(Part),
    WidenDips,
    Write(usize, usize),
    Ceiling(Part),
    Deliver(usize),
}

/// In virtual mode an input is panned, and the canceller then delivers only what the ears still lack:
/// `panned + inverse (wanted - paths panned)`. A source at a speaker is thus a wire on any head, and
/// wherever the canceller gives way (outside its band, at `max_boost`) the downmix is left.
pub(super) struct BinauralDesign {
    grid: Grid,
    audible: Grid,
    transform: Transform,
    window: Window,
    assumed: Plant,
    measured: Plant,
    /// From ear signals to speakers, times the canceller's share of the bin.
    inverse: Vec<Matrix>,
    inputs: Vec<Input>,
    /// The shares of the corrections, and of the panning, that `max_boost` allows.
    correction_scales: Vec<f64>,
    panning_scale: f64,
    ceiling: Ceiling,
}

struct Input {
    panned: [f64; 2],
    correction: [Vec<Complex>; 2],
    /// An input that needs no correction has no taps.
    is_corrected: bool,
    /// It is the right one of a pair, and the mirror image of the left.
    is_image: bool,
}

impl Plan for BinauralDesign {
    type Step = Step;

    fn plan(&self, scene: &Scene) -> impl Iterator<Item = Step> {
        let (inputs, on_speakers) = (self.inputs.len(), scene.settings.mode == Mode::Virtual);
        let parts = || Part::all(inputs, INPUTS_PER_STEP);
        let is_for_speakers =
            |step: &Step| !matches!(step, Step::Place(_) | Step::Write(..) | Step::Deliver(_));
        [Step::AssumedPlant, Step::MeasuredPlant, Step::Invert]
            .into_iter()
            .chain((0..inputs).map(Step::Place))
            .chain(parts().map(Step::Limit))
            .chain([Step::WidenDips])
            .chain((0..inputs).flat_map(|input| [Step::Write(input, 0), Step::Write(input, 1)]))
            .chain(parts().map(Step::Ceiling))
            .chain((0..inputs).map(Step::Deliver))
            .filter(move |step| on_speakers || !is_for_speakers(step))
    }
}

impl BinauralDesign {
    pub fn new(grid: Grid, inputs: usize) -> Self {
        let audible = grid.audible();
        let input = |_| Input {
            panned: [0.0; 2],
            correction: from_fn(|_| audible.spectrum()),
            is_corrected: false,
            is_image: false,
        };
        Self {
            transform: Transform::new(&grid),
            window: Window::precise(&grid),
            assumed: Plant::new(&audible),
            measured: Plant::new(&audible),
            inverse: vec![Matrix::zeros(); audible.bin_count()],
            inputs: (0..inputs).map(input).collect(),
            correction_scales: vec![1.0; audible.bin_count()],
            panning_scale: 1.0,
            ceiling: Ceiling::new(&grid, [inputs, 2], TOP_HZ),
            grid,
            audible,
        }
    }

    pub fn step(&mut self, index: usize, scene: &Scene, sink: &mut impl FilterSink) {
        let on_speakers = scene.settings.mode == Mode::Virtual;
        if index == 0 {
            // Headphones invert nothing, and have no limit.
            self.ceiling
                .start([self.inputs.len(), 2], if on_speakers { scene.max_gain() } else { f64::INFINITY });
            self.correction_scales.fill(1.0);
            self.panning_scale = 1.0;
        }
        match self.step_at(index, scene) {
            Some(Step::AssumedPlant) => self.assumed.load_assumed(&self.audible, scene, Pair::Front),
            Some(Step::MeasuredPlant) => self.measured.load_reference(&self.audible, scene),
            Some(Step::Invert) => self.invert(&Band::of(Pair::Front, scene.settings)),
            Some(Step::Place(input)) => self.place(scene, input, on_speakers),
            Some(Step::Limit(part)) => self.limit(part, scene.max_gain()),
            Some(Step::WidenDips) => widen_dips(&mut self.correction_scales, 2),
            Some(Step::Write(input, side)) => self.write(input, side),
            Some(Step::Ceiling(part)) => self.ceiling.check(part),
            Some(Step::Deliver(input)) => self.deliver(scene, input, sink),
            None => {}
        }
    }

    /// The assumed head says how to cancel. The direct paths are those of the head that made the ear
    /// signals, so that its ear canal and equalisation are not heard on top of the listener's own.
    fn invert(&mut self, band: &Band) {
        let share = band.precise_share(&self.audible);
        for (bin, inverse) in self.inverse.iter_mut().enumerate() {
            let (canceller, paths) = (self.assumed.canceller(bin, 1.0), self.measured.at(bin));
            let gains = paths.diagonal().map(|direct| restoring_gain(&canceller, direct, INVERSE_FLOOR));
            *inverse = canceller * Matrix::from_diagonal(&(gains * Complex::from(band.amount * share(bin))));
        }
    }

    fn place(&mut self, scene: &Scene, input: usize, on_speakers: bool) {
        let (earlier, later) = self.inputs.split_at_mut(input);
        let (grid, Input { panned, correction, is_corrected, is_image }) = (&self.audible, &mut later[0]);
        let Some(source) = scene.source(input) else {
            (*panned, *is_corrected, *is_image) = ([EAR_GAIN; 2], false, false);
            return correction.iter_mut().for_each(|spectrum| spectrum.fill(Complex::ZERO));
        };
        let (gain, reference_s) =
            if on_speakers { (1.0, self.measured.reference_s) } else { (EAR_GAIN, 0.0) };
        for (ear, spectrum) in Ear::BOTH.into_iter().zip(&mut *correction) {
            let onset_s = source.response(ear, grid.bins(), spectrum);
            grid.apply_delay(spectrum, gain, onset_s - reference_s);
        }
        let [left, right] = correction;
        let ears = left.iter_mut().zip(right).enumerate();
        if on_speakers {
            *panned = panning::between_pair(source.place, self.measured.speakers);
            for (bin, (left, right)) in ears {
                let (paths, inverse) = (self.measured.at(bin), &self.inverse[bin]);
                let left_lacks = *left - paths.m11 * panned[0] - paths.m12 * panned[1];
                let right_lacks = *right - paths.m21 * panned[0] - paths.m22 * panned[1];
                *left = inverse.m11 * left_lacks + inverse.m12 * right_lacks;
                *right = inverse.m21 * left_lacks + inverse.m22 * right_lacks;
            }
        } else {
            *panned = [0.0; 2];
            let audible = high_edge(&self.grid, 22_000.0, 100.0);
            ears.for_each(|(bin, (left, right))| {
                (*left, *right) = (*left * audible(bin), *right * audible(bin))
            });
        }
        *is_corrected = correction.iter().flatten().any(|value| value.norm_sqr() >= 1e-11);
        let mirrors = |left: &Input, side: usize| {
            (panned[side] - left.panned[1 - side]).abs() < 1e-6
                && alike(&correction[side], &left.correction[1 - side])
        };
        *is_image = matches!(scene.layout.roles()[input], Role::Right(_))
            && earlier.last().is_some_and(|left| left.is_corrected && mirrors(left, 0) && mirrors(left, 1));
    }

    fn limit(&mut self, part: Part, max_gain: f64) {
        let gain = |bin: usize, scale: f64| {
            let feeds =
                |input: &Input| from_fn(|side| input.panned[side] + scale * input.correction[side][bin]);
            Gram::of(self.inputs.iter().map(feeds)).largest_gain(0.0)
        };
        let panned_gain = gain(0, 0.0);
        self.panning_scale = (max_gain / panned_gain).min(1.0);
        let max_gain = max_gain / self.panning_scale;
        for (bin, scale) in part.of(self.correction_scales.iter_mut().enumerate()) {
            // The gain is convex in the scale, so the chord to the limit never overshoots it.
            let (mut allowed, mut allowed_gain, full_gain) = (0.0, panned_gain, gain(bin, 1.0));
            if full_gain > max_gain * (1.0 + 1e-9) {
                for _ in 0..2 {
                    allowed +=
                        (1.0 - allowed) * (max_gain - allowed_gain).max(0.0) / (full_gain - allowed_gain);
                    allowed_gain = gain(bin, allowed);
                }
                *scale = allowed;
            }
        }
    }

    /// The panning is a single tap, which reaches beyond the bins of the design.
    fn write(&mut self, input: usize, side: usize) {
        let Input { panned, correction, is_corrected, is_image } = &self.inputs[input];
        let (level, lead) = (self.panning_scale, self.grid.lead);
        if *is_image {
            self.ceiling.mirror(input, side);
        } else if *is_corrected {
            let spectrum = correction[side].iter().zip(&self.correction_scales);
            self.ceiling.set_taps(input, side, |taps| {
                self.transform.taps(
                    spectrum.map(|(value, scale)| level * scale * value),
                    &self.window,
                    lead,
                    taps,
                );
                taps[lead] += (level * panned[side]) as f32;
            });
        } else {
            self.ceiling.set_gain(input, side, level * panned[side]);
        }
    }

    fn deliver(&mut self, scene: &Scene, input: usize, sink: &mut impl FilterSink) {
        if self.inputs.get(input + 1).is_some_and(|next| next.is_image) {
            self.ceiling.deliver_mirrored(input, sink);
        } else if !self.inputs[input].is_image {
            (0..2).for_each(|side| self.ceiling.deliver([input, side], side, scene.gain_on_top(input), sink));
        }
    }
}
