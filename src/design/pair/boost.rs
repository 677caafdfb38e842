//! Keeps a canceller's gains within `max_boost`.

use super::{EarSignals, PairDesign};
use crate::design::linear::{Gram, Matrix, widen_dips};

/// 0.07 dB: ripple from cutting to length that is not worth another round.
const BOOST_TOLERANCE: f64 = 1.008;

impl PairDesign {
    pub(super) fn find_largest_gains(&mut self, max_gain: f64, feed: Option<EarSignals>) {
        for bin in 0..self.largest_gains.len() {
            self.largest_gains[bin] = max_gain / largest_gain(&self.canceller_at(bin), feed, bin);
        }
    }

    /// Sets `scales` to the factor on the gains that brings each bin within `max_gain`, and returns the least.
    fn measure_overshoot(&mut self, max_gain: f64, feed: Option<EarSignals>) -> f64 {
        let mut least = 1.0;
        for bin in 0..self.scales.len() {
            let (plain, crossover) = (self.plain[bin], self.shares[bin].crossover);
            let mut matrix =
                self.canceller_times(bin, [self.gains[0][bin] * crossover, self.gains[1][bin] * crossover]);
            matrix.m11 += plain;
            matrix.m22 += plain;
            let gain = largest_gain(&matrix, feed, bin);
            self.scales[bin] = if gain > max_gain { max_gain / gain } else { 1.0 };
            least = self.scales[bin].min(least);
        }
        self.is_within_boost = least * BOOST_TOLERANCE >= 1.0;
        least
    }

    pub(super) fn tighten(&mut self, max_gain: f64, feed: Option<EarSignals>) {
        if self.is_within_boost || self.measure_overshoot(max_gain, feed) * BOOST_TOLERANCE >= 1.0 {
            return;
        }
        let reach = if self.is_live() { 4 } else { 3 };
        widen_dips(&mut self.scales, reach);
        for gains in &mut self.wanted_gains {
            gains.iter_mut().zip(&self.scales).for_each(|(gain, scale)| *gain *= scale);
        }
        self.confine_gains();
    }

    /// Whatever overshoot is left is taken off the whole band.
    pub(super) fn guard(&mut self, max_gain: f64, feed: Option<EarSignals>) {
        if !self.is_within_boost {
            let scale = (self.measure_overshoot(max_gain, feed) * BOOST_TOLERANCE).min(1.0);
            self.gains.iter_mut().flatten().for_each(|gain| *gain *= scale);
        }
    }

    /// The same for the finished filters, where K has notches that ring for longer than they do.
    pub(super) fn verify(&mut self, max_gain: f64, taps: &mut [Vec<f32>; 2]) {
        self.ceiling.clear();
        for mix in [[1.0, 0.0], [0.0, 1.0]] {
            taps.iter_mut().enumerate().for_each(|(speaker, taps)| self.write_taps(speaker, mix, taps));
            self.ceiling.add_taps(taps);
        }
        let scale = self.ceiling.scale(max_gain);
        self.gains.iter_mut().flatten().for_each(|gain| *gain *= scale);
    }
}

#[inline(always)]
pub(super) fn largest_gain(matrix: &Matrix, feed: Option<EarSignals>, bin: usize) -> f64 {
    match feed {
        Some(feed) => feed.grams[bin].through(matrix).largest_gain(),
        None => {
            let mut gram = Gram::default();
            gram.add([matrix.m11, matrix.m21]);
            gram.add([matrix.m12, matrix.m22]);
            gram.largest_gain()
        }
    }
}
