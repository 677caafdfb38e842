//! The end of every design: holds the finished filters, and keeps them within `max_boost`.
//!
//! A design is limited bin by bin. Where it swings quickly, as around a measured head's notches, cutting it
//! to length leaves peaks of a decibel or two, many of them between the bins.

use std::sync::Arc;

use realfft::RealToComplex;
use realfft::num_complex::Complex32;

use super::Grid;
use super::hermitian::GainGauge;
use super::linear::{Gram, Matrix};
use super::steps::Part;
use crate::signal::{Complex, FilterSink};

/// 0.2 dB: the ripple that cutting to length adds. So little over the limit is not worth a change of level.
pub(super) const MARGIN: f64 = 1.0235;

/// Bins here for each one of the design.
pub(super) const FINENESS: usize = 2;

#[derive(Clone)]
struct Path {
    /// Set if the path needs no taps.
    gain: Option<f64>,
    taps: Vec<f32>,
    spectrum: Vec<Complex32>,
}

pub(super) struct Ceiling {
    transform: Arc<dyn RealToComplex<f32>>,
    samples: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
    lead: usize,
    /// By input, then output.
    paths: Vec<Path>,
    inputs: usize,
    outputs: usize,
    allowed_gain: f64,
    /// The largest gain found so far, and at least the allowed one.
    peak_gain: f64,
    gains: Vec<Complex>,
    gauge: GainGauge,
}

impl Ceiling {
    /// For at most `shape` inputs and outputs, whose gain does not change above `top_hz`.
    pub fn new(grid: &Grid, shape: [usize; 2], top_hz: f64) -> Self {
        let (fine, [inputs, outputs]) = (grid.finer(FINENESS), shape);
        let transform = uncross_fft::single::forward(fine.size);
        let spectrum = vec![Complex32::ZERO; fine.bin_of(top_hz) + 1];
        Self {
            samples: transform.make_input_vec(),
            spectrum: transform.make_output_vec(),
            scratch: transform.make_scratch_vec(),
            transform,
            lead: grid.lead,
            paths: vec![Path { gain: None, taps: vec![0.0; grid.taps], spectrum }; inputs * outputs],
            inputs,
            outputs,
            allowed_gain: 1.0,
            peak_gain: 1.0,
            gains: vec![Complex::ZERO; inputs * outputs],
            gauge: GainGauge::new(inputs),
        }
    }

    /// Every path of this shape is then set, and every part checked. An infinite gain needs no check.
    pub fn start(&mut self, shape: [usize; 2], max_gain: f64) {
        [self.inputs, self.outputs] = shape;
        self.allowed_gain = MARGIN * max_gain;
        self.peak_gain = self.allowed_gain;
    }

    pub fn set_gain(&mut self, input: usize, output: usize, gain: f64) {
        let path = &mut self.paths[input * self.outputs + output];
        debug_assert!(gain.is_finite());
        path.gain = Some(gain);
        path.spectrum.fill((gain as f32).into());
    }

    pub fn set_taps(&mut self, input: usize, output: usize, write: impl FnOnce(&mut [f32])) {
        let Path { gain, taps, spectrum } = &mut self.paths[input * self.outputs + output];
        *gain = None;
        write(taps);
        if self.allowed_gain.is_finite() {
            // Time zero comes first, as it does for a path that is a gain.
            let ((early, late), size) = (taps.split_at(self.lead), self.samples.len());
            self.samples.fill(0.0);
            self.samples[..late.len()].copy_from_slice(late);
            self.samples[size - early.len()..].copy_from_slice(early);
            let _ =
                self.transform.process_with_scratch(&mut self.samples, &mut self.spectrum, &mut self.scratch);
            spectrum.iter_mut().zip(&self.spectrum).for_each(|(kept, value)| *kept = *value);
        }
    }

    /// Sets a path from the right input of a pair to the mirror image of one from the left.
    pub fn mirror(&mut self, input: usize, output: usize) {
        let (earlier, later) = self.paths.split_at_mut(2 * input);
        let (path, image) = (&mut later[output], &earlier[2 * input - 1 - output]);
        path.gain = image.gain;
        path.taps.copy_from_slice(&image.taps);
        path.spectrum.copy_from_slice(&image.spectrum);
    }

    pub fn check(&mut self, part: Part) {
        let paths = &self.paths[..self.inputs * self.outputs];
        for bin in part.of(0..self.paths[0].spectrum.len()) {
            self.peak_gain = if self.outputs == 2 {
                let columns = paths.as_chunks().0.iter().map(|[left, right]| [left.at(bin), right.at(bin)]);
                Gram::of(columns).largest_gain(self.peak_gain)
            } else {
                self.gains.iter_mut().zip(paths).for_each(|(gain, path)| *gain = path.at(bin));
                self.gauge.largest_gain(&self.gains[..paths.len()], self.inputs, self.peak_gain)
            };
        }
    }

    /// For a pair whose filters are not all that a sound passes: `whole` adds the rest to a bin.
    pub fn check_pair(&mut self, whole: impl Fn(usize, Matrix) -> Gram) {
        for bin in 0..self.paths[0].spectrum.len() {
            let filters = Matrix::from_fn(|output, input| self.paths[2 * input + output].at(bin));
            self.peak_gain = whole(bin, filters).largest_gain(self.peak_gain);
        }
    }

    /// The factor, up to one, that brings all that was checked within the limit.
    pub fn level(&self) -> f64 {
        if self.peak_gain > self.allowed_gain { self.allowed_gain / self.peak_gain } else { 1.0 }
    }

    /// Before `level`.
    pub fn taps(&self, input: usize, output: usize) -> &[f32] {
        &self.paths[input * self.outputs + output].taps
    }

    /// Gives a path to the sink's output `channel`, once. `on_top` is a gain that the user asks for by name.
    pub fn deliver(
        &mut self,
        [input, output]: [usize; 2],
        channel: usize,
        on_top: f64,
        sink: &mut impl FilterSink,
    ) {
        let level = on_top * self.level();
        match self.paths[input * self.outputs + output].scaled(level) {
            Path { gain: Some(gain), .. } => sink.add_gain(input, channel, *gain),
            Path { taps, .. } => sink.add_taps(input, channel, taps),
        }
    }

    /// The same for the taps of an input to two outputs, and their mirror image from the next input.
    pub fn deliver_mirrored(&mut self, input: usize, sink: &mut impl FilterSink) {
        let level = self.level();
        if let [direct, cross, ..] = &mut self.paths[2 * input..] {
            sink.add_mirrored(input, 0, &direct.scaled(level).taps, &cross.scaled(level).taps);
        }
    }
}

impl Path {
    #[inline(always)]
    fn at(&self, bin: usize) -> Complex {
        Complex::new(self.spectrum[bin].re.into(), self.spectrum[bin].im.into())
    }

    fn scaled(&mut self, level: f64) -> &Self {
        match &mut self.gain {
            Some(gain) => *gain *= level,
            None => self.taps.iter_mut().for_each(|tap| *tap *= level as f32),
        }
        self
    }
}
