//! A matrix of filters without latency.
//!
//! A filter's first `SEGMENT` taps are convolved sample by sample. The rest meet only input from before the
//! present control period, so they run as partitions when that period starts.

use std::ops::Range;

use super::inputs::{Inputs, Past};
use super::partitions::{GainPath, MatrixSize, Partitions, Port, PortSink};
use super::{Crossfade, History, SEGMENT, Segment, touched, touched_room};
use crate::signal::FilterSink;

/// -120 dB against a filter's peak. Without such taps at either end, a mere delay is a few taps long.
const NEGLIGIBLE: f32 = 1e-6;

/// Crossfades between filters over shared input, like `Convolver`.
pub(crate) struct DirectMatrix {
    inputs: Inputs,
    current: Filters,
    previous: Filters,
    staged: Filters,
    fading: Vec<Segment>,
    fade: Crossfade,
}

struct Filters {
    heads: Vec<Head>,
    head_taps: Vec<f32>,
    /// The tails, and the gains.
    rest: Partitions,
    /// What the tails add to each output in this control period.
    tail_outputs: Vec<Segment>,
}

#[derive(Clone)]
struct Head {
    input: Port,
    output: Port,
    delay: usize,
    /// The place in `head_taps`.
    taps: Range<usize>,
}

impl DirectMatrix {
    pub fn new(size: MatrixSize, fade: Crossfade) -> Self {
        let inputs = Inputs::new(size, SEGMENT, SEGMENT);
        let unused = Head { input: Port::Channel(0), output: Port::Channel(0), delay: 0, taps: 0..0 };
        let filters = || Filters {
            heads: touched_room(unused.clone(), size.paths),
            head_taps: touched_room(0.0, size.paths * SEGMENT),
            rest: inputs.new_partitions(size.paths),
            tail_outputs: touched([0.0; SEGMENT], size.outputs),
        };
        let (current, previous, staged) = (filters(), filters(), filters());
        Self { inputs, current, previous, staged, fading: touched([0.0; SEGMENT], size.outputs), fade }
    }

    /// Takes the filters for the next `commit`.
    pub fn staged(&mut self) -> &mut impl FilterSink {
        &mut self.staged
    }

    pub fn fade_samples_left(&self) -> usize {
        self.fade.samples_left()
    }

    /// If so after `start_period`, calls can be left out for as long as the input is silent.
    pub fn is_at_rest(&self) -> bool {
        !self.fade.is_running() && self.inputs.histories.iter().all(History::is_silent)
    }

    /// Starts to fade to the staged filters. `start_period` comes next.
    pub fn commit(&mut self) {
        std::mem::swap(&mut self.previous, &mut self.current);
        std::mem::swap(&mut self.current, &mut self.staged);
        self.fade.start();
    }

    /// Forgets all past audio, and ends a fade. `start_period` comes next.
    pub fn reset(&mut self) {
        self.inputs.reset();
        self.fade.finish();
    }

    /// Called before each `SEGMENT` of samples.
    #[inline(always)]
    pub fn start_period(&mut self) {
        self.inputs.advance();
        let in_use = if self.fade.is_running() { 2 } else { 1 };
        for filters in [&mut self.current, &mut self.previous].into_iter().take(in_use) {
            self.inputs.filter(&filters.rest, None, filters.tail_outputs.as_flattened_mut());
        }
    }

    /// Filters the samples that make up `part` of the period, and lie at the start of each segment.
    #[inline(always)]
    pub fn process(&mut self, inputs: &[Segment], outputs: &mut [Segment], part: Range<usize>) {
        for (history, samples) in self.inputs.histories.iter_mut().zip(inputs) {
            history.push(&samples[..part.len()]);
        }
        self.current.write(&self.inputs, inputs, outputs, part.clone());
        if let Some(shares) = self.fade.advance(part.len()) {
            self.previous.write(&self.inputs, inputs, &mut self.fading, part);
            for (new, old) in outputs.iter_mut().zip(&self.fading) {
                Crossfade::mix(shares, old, new);
            }
        }
    }
}

impl Filters {
    /// Whole segments are quicker than parts, so what follows the part in `outputs` is left meaningless.
    #[inline(always)]
    fn write(&self, past: &Inputs, inputs: &[Segment], outputs: &mut [Segment], part: Range<usize>) {
        let count = part.len();
        if part.start == 0 {
            outputs.copy_from_slice(&self.tail_outputs);
        } else {
            for (output, tail) in outputs.iter_mut().zip(&self.tail_outputs) {
                output[..count].copy_from_slice(&tail[part.clone()]);
                output[count..].fill(0.0);
            }
        }
        let outputs = outputs.as_flattened_mut();
        for &GainPath { input, output, gain } in &self.rest.gains {
            Port::Channel(output).add(gain, &inputs[input], outputs);
        }
        let (mut window, mut filtered) = ([0.0; 2 * SEGMENT], [0.0; SEGMENT]);
        for head in &self.heads {
            if let Some(samples) = Past::of(head.input, &past.histories) {
                let taps = &self.head_taps[head.taps.clone()];
                samples.write(head.delay, &mut window[..taps.len() - 1 + count]);
                past.kernels().convolve(taps, &window, &mut filtered, count);
                head.output.add(1.0, &filtered, outputs);
            }
        }
    }
}

impl PortSink for Filters {
    fn remove_all(&mut self) {
        self.heads.clear();
        self.head_taps.clear();
        self.rest.remove_all();
    }

    fn gains(&mut self) -> &mut Vec<GainPath> {
        &mut self.rest.gains
    }

    fn add(&mut self, input: Port, output: Port, length: usize, tap: impl Fn(usize) -> f32) {
        let least = NEGLIGIBLE * (0..length).map(|index| tap(index).abs()).fold(0.0, f32::max);
        let is_negligible = |index: &usize| tap(*index).abs() <= least;
        let Some(mut first) = (0..length).find(|index| !is_negligible(index)) else { return };
        let mut end = 1 + (first..length).rfind(|index| !is_negligible(index)).unwrap_or(first);
        if end - first > SEGMENT {
            self.rest.add(input, output, end - SEGMENT, |index| tap(SEGMENT + index));
            (first, end) = (first.min(SEGMENT), SEGMENT);
        }
        if first < end {
            let start = self.head_taps.len();
            self.head_taps.extend((first..end).rev().map(tap));
            self.heads.push(Head { input, output, delay: first, taps: start..self.head_taps.len() });
        }
    }
}
