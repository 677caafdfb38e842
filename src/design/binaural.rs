//! The precise engine's two-channel modes: ear signals on headphones, or delivered over the front pair.

use std::array::from_fn;
use std::f64::consts::FRAC_1_SQRT_2;

use super::ceiling::Ceiling;
use super::edges::{Band, high_edge};
use super::linear::{Gram, Matrix, alike, widen_dips};
use super::plant::{Plant, restoring_gain};
use super::transform::{Transform, Window};
use super::{FilterSink, Grid, Scene, gain_of, panning};
use crate::acoustics::{Complex, Ear, Pair, Role};
use crate::settings::{HeadModel, Mode};

/// A source reaches both ears where a downmix sends it to one, so each gets half the power. LFE is
/// shared out alike.
pub(super) const EAR_GAIN: f64 = FRAC_1_SQRT_2;

/// A notch deeper than -34 dB is not filled: its inverse would ring for longer than the filter.
const INVERSE_FLOOR: f64 = 0.02;

/// Steps before the first source: two plants, and the inverse.
const SPEAKER_STEPS: usize = 3;

/// In virtual mode an input is panned, and the canceller then delivers only what the ears still lack:
/// `panned + inverse (wanted - paths panned)`. A source at a speaker is thus a wire on any head, and
/// wherever the canceller gives way (outside its band, at `max_boost`) the downmix is left.
pub(super) struct BinauralDesign {
    grid: Grid,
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
    /// What the ceiling leaves of the finished filters.
    level: f64,
}

struct Input {
    panned: [f64; 2],
    correction: [Vec<Complex>; 2],
    /// An input that needs no correction has no filters.
    is_corrected: bool,
    taps: [Vec<f32>; 2],
}

impl BinauralDesign {
    pub fn new(grid: Grid, inputs: usize) -> Self {
        let input = |_| Input {
            panned: [0.0; 2],
            correction: from_fn(|_| grid.spectrum()),
            is_corrected: false,
            taps: from_fn(|_| vec![0.0; grid.taps]),
        };
        Self {
            transform: Transform::new(&grid),
            window: Window::precise(&grid),
            assumed: Plant::new(&grid),
            measured: Plant::new(&grid),
            inverse: vec![Matrix::zeros(); grid.bin_count()],
            inputs: (0..inputs).map(input).collect(),
            correction_scales: vec![1.0; grid.bin_count()],
            panning_scale: 1.0,
            ceiling: Ceiling::new(&grid),
            level: 1.0,
            grid,
        }
    }

    pub fn steps(&self) -> usize {
        SPEAKER_STEPS + 3 * self.inputs.len() + 1
    }

    pub fn step(&mut self, index: usize, scene: &Scene, sink: &mut impl FilterSink) {
        let (on_speakers, count) = (scene.settings.mode == Mode::Virtual, self.inputs.len());
        let speakers = scene.speakers(Pair::Front);
        match index.checked_sub(SPEAKER_STEPS) {
            None if !on_speakers => {}
            None if index == 0 => {
                self.assumed.load(&self.grid, scene.listener(scene.settings.head_model), speakers)
            }
            None if index == 1 => {
                self.measured.load(&self.grid, scene.listener(HeadModel::Measured), speakers)
            }
            None => self.invert(&Band::of(Pair::Front, scene.settings)),
            Some(input) if input < count => self.place(scene, input, on_speakers),
            Some(index) if index == count => {
                self.limit(if on_speakers { scene.max_gain() } else { f64::INFINITY })
            }
            Some(index) if index <= 2 * count => {
                let input = index - count - 1;
                self.cut_to_length(input);
                if on_speakers {
                    self.add_to_ceiling(input);
                }
            }
            Some(index) => {
                let input = index - 2 * count - 1;
                if input == 0 {
                    self.level = if on_speakers { self.ceiling.scale(scene.max_gain()) } else { 1.0 };
                }
                self.add_input(scene, input, sink);
            }
        }
    }

    /// The assumed head says how to cancel. The direct paths are those of the head that made the ear
    /// signals, so that its ear canal and equalisation are not heard on top of the listener's own.
    fn invert(&mut self, band: &Band) {
        let share = band.precise_share(&self.grid);
        for (bin, inverse) in self.inverse.iter_mut().enumerate() {
            let (canceller, paths) = (self.assumed.canceller(bin, 1.0), self.measured.at(bin));
            let gains = paths.diagonal().map(|direct| restoring_gain(&canceller, direct, INVERSE_FLOOR));
            *inverse = canceller * Matrix::from_diagonal(&(gains * Complex::from(band.amount * share(bin))));
        }
    }

    fn place(&mut self, scene: &Scene, input: usize, on_speakers: bool) {
        let (grid, Input { panned, correction, .. }) = (&self.grid, &mut self.inputs[input]);
        let Some(source) = scene.source(input) else {
            *panned = [EAR_GAIN; 2];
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
            let audible = high_edge(grid, 22_000.0, 100.0);
            ears.for_each(|(bin, (left, right))| {
                (*left, *right) = (*left * audible(bin), *right * audible(bin))
            });
        }
    }

    fn limit(&mut self, max_gain: f64) {
        self.correction_scales.fill(1.0);
        self.panning_scale = 1.0;
        if max_gain.is_infinite() {
            return;
        }
        self.ceiling.clear();
        let gain = |inputs: &[Input], bin: usize, panning_scale: f64, scale: f64| {
            let mut gram = Gram::default();
            for Input { panned, correction, .. } in inputs {
                gram.add(from_fn(|side| panning_scale * (panned[side] + scale * correction[side][bin])));
            }
            gram.largest_gain()
        };
        let panned_gain = gain(&self.inputs, 0, 1.0, 0.0);
        self.panning_scale = (max_gain / panned_gain).min(1.0);
        for (bin, scale) in self.correction_scales.iter_mut().enumerate() {
            // The gain is convex in the scale, so the chord to the ceiling never overshoots it.
            let (mut allowed, mut allowed_gain) = (0.0, panned_gain * self.panning_scale);
            let full_gain = gain(&self.inputs, bin, self.panning_scale, 1.0);
            if full_gain > max_gain * (1.0 + 1e-9) {
                for _ in 0..2 {
                    allowed +=
                        (1.0 - allowed) * (max_gain - allowed_gain).max(0.0) / (full_gain - allowed_gain);
                    allowed_gain = gain(&self.inputs, bin, self.panning_scale, allowed);
                }
                *scale = allowed;
            }
        }
        widen_dips(&mut self.correction_scales, 2);
    }

    fn cut_to_length(&mut self, input: usize) {
        let Input { panned, correction, is_corrected, taps } = &mut self.inputs[input];
        *is_corrected = correction.iter().flatten().any(|value| value.norm_sqr() >= 1e-11);
        if !*is_corrected {
            return;
        }
        for (side, taps) in taps.iter_mut().enumerate() {
            let spectrum = correction[side].iter().zip(&self.correction_scales);
            let spectrum = spectrum.map(|(value, scale)| self.panning_scale * (panned[side] + scale * value));
            self.transform.taps(spectrum, &self.window, self.grid.lead, taps);
        }
    }

    fn add_to_ceiling(&mut self, input: usize) {
        let Input { panned, is_corrected, taps, .. } = &self.inputs[input];
        if *is_corrected {
            self.ceiling.add_taps(taps);
        } else {
            self.ceiling.add_gains(panned.map(|gain| self.panning_scale * gain));
        }
    }

    fn add_input(&mut self, scene: &Scene, input: usize, sink: &mut impl FilterSink) {
        self.inputs[input].taps.iter_mut().flatten().for_each(|tap| *tap *= self.level as f32);
        let Input { panned, correction, is_corrected, taps } = &self.inputs[input];
        let role = scene.layout.roles()[input];
        if !is_corrected {
            let lfe_gain = if role == Role::Lfe { gain_of(scene.settings.lfe_gain) } else { 1.0 };
            let gain = self.level * self.panning_scale * lfe_gain;
            return (0..2).for_each(|side| sink.add_gain(input, side, gain * panned[side]));
        }
        let mirrors = |other: &Input| {
            (0..2).all(|side| {
                (panned[side] - other.panned[1 - side]).abs() < 1e-6
                    && alike(&correction[side], &other.correction[1 - side])
            })
        };
        let is_mirrored = match role {
            Role::Left(_) => mirrors(&self.inputs[input + 1]),
            Role::Right(_) if mirrors(&self.inputs[input - 1]) => return,
            _ => false,
        };
        if is_mirrored {
            sink.add_mirrored(input, 0, &taps[0], &taps[1]);
        } else {
            (0..2).for_each(|side| sink.add_taps(input, side, &taps[side]));
        }
    }
}
