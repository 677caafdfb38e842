//! A pair's finished filters, and their way into the engine.

use std::array::from_fn;

use super::Brief;
use crate::design::ceiling::Ceiling;
use crate::signal::FilterSink;

/// Where the sink has its first channel, in the two forms that the live crossover makes of it. The precise
/// engine has no crossover, and both at zero.
#[derive(Clone, Copy, Default)]
pub(in crate::design) struct Wiring {
    pub whole: usize,
    pub above: usize,
}

pub(in crate::design) struct PairFilters {
    pub made_for: Option<Brief>,
    /// From the whole of each input to its own speaker.
    gain: f64,
    /// From the part above the crossover: by input, then speaker. A wire has none.
    taps: [[Vec<f32>; 2]; 2],
    is_symmetric: bool,
    mixed: [Vec<f32>; 2],
}

impl PairFilters {
    pub fn new(taps: usize) -> Self {
        let two = || from_fn(|_| vec![0.0; taps]);
        Self { made_for: None, gain: 1.0, taps: [two(), two()], is_symmetric: true, mixed: two() }
    }

    pub fn set_to_wire(&mut self) {
        (self.made_for, self.gain) = (None, 1.0);
    }

    /// Takes the taps at the level that the ceiling allows.
    pub(super) fn take(&mut self, ceiling: &Ceiling, brief: &Brief, gain: f64, is_symmetric: bool) {
        (self.made_for, self.gain, self.is_symmetric) = (Some(*brief), gain, is_symmetric);
        let level = ceiling.level() as f32;
        for (path, taps) in self.taps.as_flattened_mut().iter_mut().enumerate() {
            taps.iter_mut().zip(ceiling.taps(path / 2, path % 2)).for_each(|(kept, tap)| *kept = level * tap);
        }
    }

    /// Adds to the taps from each input to its own speaker.
    pub(super) fn add_to_direct(&mut self, taps: &[f32]) {
        (0..2).for_each(|side| self.taps[side][side].iter_mut().zip(taps).for_each(|(sum, tap)| *sum += tap));
    }

    /// `mix` is how the left channel feeds the two inputs; the right one's is its mirror image.
    pub fn deliver_pair(&mut self, left: usize, mix: [f64; 2], wiring: Wiring, sink: &mut impl FilterSink) {
        let mixes = [(left, mix), (left + 1, [mix[1], mix[0]])];
        if self.is_symmetric && self.mix_taps(mix) {
            sink.add_mirrored(wiring.above + left, left, &self.mixed[0], &self.mixed[1]);
            mixes.into_iter().for_each(|(channel, mix)| self.deliver_gains(channel, left, mix, wiring, sink));
        } else {
            mixes.into_iter().for_each(|(channel, mix)| self.deliver(channel, left, mix, wiring, sink));
        }
    }

    /// From a channel that feeds the two inputs with the gains `mix`, to the speakers from `left` on.
    pub fn deliver(
        &mut self,
        channel: usize,
        left: usize,
        mix: [f64; 2],
        wiring: Wiring,
        sink: &mut impl FilterSink,
    ) {
        self.deliver_gains(channel, left, mix, wiring, sink);
        if self.mix_taps(mix) {
            (0..2).for_each(|side| sink.add_taps(wiring.above + channel, left + side, &self.mixed[side]));
        }
    }

    fn deliver_gains(
        &self,
        channel: usize,
        left: usize,
        mix: [f64; 2],
        wiring: Wiring,
        sink: &mut impl FilterSink,
    ) {
        (0..2).for_each(|side| sink.add_gain(wiring.whole + channel, left + side, self.gain * mix[side]));
    }

    /// Tells whether there are any.
    fn mix_taps(&mut self, mix: [f64; 2]) -> bool {
        for (speaker, mixed) in self.mixed.iter_mut().enumerate() {
            for (tap, (left, right)) in
                mixed.iter_mut().zip(self.taps[0][speaker].iter().zip(&self.taps[1][speaker]))
            {
                *tap = mix[0] as f32 * left + mix[1] as f32 * right;
            }
        }
        self.made_for.is_some()
    }
}
