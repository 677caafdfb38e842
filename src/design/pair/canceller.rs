//! A pair's canceller, bin by bin: `plain I + crossover K diag(gain)`.
//!
//! K cancels, and the gains set the tone. The gains are cut to a finite length before they meet K, so cutting
//! the product to length spoils no cancellation.

use std::array::from_fn;

use crate::design::Grid;
use crate::design::ceiling::MARGIN;
use crate::design::linear::{Gram, Matrix, magnitude, reciprocal, widen_dips};
use crate::design::plant::{Plant, restoring_gain};
use crate::signal::Complex;

/// 50 dB down, well beyond what `max_boost` lets the inverse restore.
pub(super) const INVERSE_FLOOR: f64 = 0.003;

/// How one bin is shared between plain playback and the canceller.
#[derive(Clone, Copy, Default)]
pub(super) struct Shares {
    pub plain: f64,
    /// The live crossover's share, outside the filter.
    pub crossover: f64,
    /// The tone gain's share of the gain filter.
    pub toned: f64,
    /// The gain filter's part that is not toned: the live engine's treble above the band.
    pub untoned: f64,
}

/// What feeds the canceller in each bin, for sources of unit power. `None` is two inputs of their own.
pub(super) type Feed<'a> = Option<&'a [Gram]>;

pub(super) struct Canceller {
    pub grid: Grid,
    pub plant: Plant,
    pub shares: Vec<Shares>,
    /// The share of plain playback as it runs.
    pub plain: Vec<Complex>,
    /// K by input, then speaker.
    pub paths: [[Vec<Complex>; 2]; 2],
    /// By bin: the largest gain for both inputs alike at which K stays within `max_boost`.
    pub largest_gains: Vec<f64>,
    /// By input, before and after they are cut to length.
    wanted_gains: [Vec<Complex>; 2],
    pub gains: [Vec<Complex>; 2],
    pub gains_are_common: bool,
    scales: Vec<f64>,
    /// `limit` found no overshoot.
    is_within_boost: bool,
}

impl Canceller {
    pub fn new(grid: Grid) -> Self {
        let two = || from_fn(|_| grid.spectrum());
        Self {
            plant: Plant::new(&grid),
            shares: vec![Shares::default(); grid.bin_count()],
            plain: grid.spectrum(),
            paths: [two(), two()],
            largest_gains: vec![0.0; grid.bin_count()],
            wanted_gains: two(),
            gains: two(),
            gains_are_common: true,
            scales: vec![1.0; grid.bin_count()],
            is_within_boost: false,
            grid,
        }
    }

    /// Whether left and right are treated alike.
    pub fn is_symmetric(&self) -> bool {
        self.plant.is_symmetric && self.gains_are_common
    }

    /// Sets the shares and K, from each bin's shares and the amount to cancel in it. Off centre, the nearer
    /// speaker is also delayed and turned down by `amount`, or the image would lean to it.
    pub fn build(&mut self, amount: f64, delays_s: [f64; 2], share_out: impl Fn(usize) -> (Shares, f64)) {
        let [left, right] =
            [0, 1].map(|input| self.grid.delay(self.plant.remoteness(input).powf(amount), delays_s[input]));
        for (bin, (left, right)) in (0..self.shares.len()).zip(left.zip(right)) {
            let (shares, amount) = share_out(bin);
            let to_left = self.plant.cross_gain(bin, 0, amount);
            let to_right =
                if self.plant.is_symmetric { to_left } else { self.plant.cross_gain(bin, 1, amount) };
            (self.shares[bin], self.plain[bin]) = (shares, shares.plain.into());
            [self.paths[0][0][bin], self.paths[0][1][bin]] = [left, left * to_right];
            [self.paths[1][0][bin], self.paths[1][1][bin]] = [right * to_left, right];
        }
        self.gains[0].fill(Complex::ONE);
        self.is_within_boost = false;
    }

    pub fn find_largest_gains(&mut self, max_gain: f64, feed: Feed) {
        for bin in 0..self.largest_gains.len() {
            let feed = feed.map(|feed| feed[bin]);
            self.largest_gains[bin] =
                max_gain / largest_gain(&self.at(bin), feed, self.plant.is_symmetric, 0.0);
        }
    }

    /// K
    #[inline(always)]
    pub fn at(&self, bin: usize) -> Matrix {
        let [left, right] = &self.paths;
        Matrix::new(left[0][bin], right[0][bin], left[1][bin], right[1][bin])
    }

    /// K diag(gains)
    #[inline(always)]
    fn times(&self, bin: usize, [left, right]: [Complex; 2]) -> Matrix {
        let matrix = self.at(bin);
        Matrix::new(matrix.m11 * left, matrix.m12 * right, matrix.m21 * left, matrix.m22 * right)
    }

    /// K without the alignment of its columns.
    #[inline(always)]
    pub fn unaligned(&self, bin: usize) -> Matrix {
        self.times(bin, [0, 1].map(|input| reciprocal(self.paths[input][input][bin], 0.0)))
    }

    /// The filter from an input to a speaker, without the share of plain playback.
    pub fn filter(&self, input: usize, speaker: usize) -> impl Iterator<Item = Complex> {
        self.paths[input][speaker].iter().zip(&self.gains[input]).map(|(path, gain)| path * gain)
    }

    /// The direct paths' level next to the bass that is left alone. The inverse keeps it.
    pub fn midrange_level(&self) -> f64 {
        let bins = self.grid.bin_of(200.0)..self.grid.bin_of(800.0);
        let power = |bin: usize| self.plant.at(bin).diagonal().norm_squared();
        (bins.clone().map(power).sum::<f64>() / (2 * bins.len()) as f64).sqrt()
    }

    /// The gains that undo the direct paths of `inverse`, as far as `max_gain` lets them.
    #[inline(always)]
    pub fn inverse_gains(&self, bin: usize, inverse: &Inverse, max_gain: f64, feed: Feed) -> [Complex; 2] {
        let (canceller, paths, amount) =
            (self.unaligned(bin), inverse.plant.unwrap_or(&self.plant).at(bin), inverse.amount);
        let kept = |value: Complex| if inverse.has_phase { value } else { magnitude(value).into() };
        let gains = [0, 1].map(|side| {
            let direct = kept(paths[(side, side)] * self.paths[side][side][bin] / inverse.level);
            kept(restoring_gain(&canceller, 1.0 - amount + amount * direct, INVERSE_FLOOR))
        });
        let scale =
            max_gain / played(&self.times(bin, gains), feed.map(|feed| feed[bin])).largest_gain(max_gain);
        gains.map(|gain| gain * scale)
    }

    /// Chooses the gains from bin `first` on, and holds them below it. Each part is within `max_boost` before
    /// the shares mix them. The mix is then within it too, and the band's edges keep their smooth shape.
    pub fn want_gains(&mut self, first: usize, toned_gains: impl Fn(&Self, usize) -> [Complex; 2]) {
        for bin in first..self.shares.len() {
            let Shares { toned, untoned, .. } = self.shares[bin];
            let gains = if toned == 0.0 { [Complex::ZERO; 2] } else { toned_gains(self, bin) };
            let untoned = untoned * self.largest_gains[bin].min(1.0);
            [self.wanted_gains[0][bin], self.wanted_gains[1][bin]] = gains.map(|gain| toned * gain + untoned);
        }
        for gains in &mut self.wanted_gains {
            let held = gains[first];
            gains[..first].fill(held);
        }
    }

    pub fn confine_gains(&mut self, mut confine: impl FnMut(&mut [Complex])) {
        let [left, right] = &mut self.gains;
        left.copy_from_slice(&self.wanted_gains[0]);
        confine(left);
        right.copy_from_slice(if self.gains_are_common { left } else { &self.wanted_gains[1] });
        if !self.gains_are_common {
            confine(right);
        }
    }

    /// Lowers the wanted gains within `reach` bins of an overshoot, and tells whether there was one.
    pub fn limit(&mut self, max_gain: f64, feed: Feed, reach: usize) -> bool {
        if self.is_within_boost {
            return false;
        }
        for bin in 0..self.scales.len() {
            let filters = self.times(bin, [self.gains[0][bin], self.gains[1][bin]]);
            let whole = blended(self.plain[bin], self.shares[bin].crossover, filters);
            self.scales[bin] =
                max_gain / largest_gain(&whole, feed.map(|feed| feed[bin]), self.is_symmetric(), max_gain);
        }
        // Most of the margin is left for what lies between the bins.
        self.is_within_boost = self.scales.iter().all(|scale| scale.powi(3) * MARGIN >= 1.0);
        if !self.is_within_boost {
            widen_dips(&mut self.scales, reach);
            for gains in &mut self.wanted_gains {
                gains.iter_mut().zip(&self.scales).for_each(|(gain, scale)| *gain *= scale);
            }
        }
        !self.is_within_boost
    }
}

/// Direct paths to undo, down to a level. A lesser amount undoes less, so that it ends in a wire.
pub(super) struct Inverse<'a> {
    /// If they are not the canceller's own.
    pub plant: Option<&'a Plant>,
    pub level: f64,
    pub amount: f64,
    /// A causal filter can undo only the magnitude.
    pub has_phase: bool,
}

#[inline(always)]
pub(super) fn blended(plain: Complex, crossover: f64, filters: Matrix) -> Matrix {
    let [m11, m12, m21, m22] =
        [filters.m11, filters.m12, filters.m21, filters.m22].map(|value| crossover * value);
    Matrix::new(m11 + plain, m12, m21, m22 + plain)
}

/// Of what the speakers play, or `at_least`. A symmetric matrix keeps the inputs' sum apart from their difference.
#[inline(always)]
fn largest_gain(matrix: &Matrix, feed: Option<Gram>, is_symmetric: bool, at_least: f64) -> f64 {
    if !is_symmetric || feed.is_some() {
        return played(matrix, feed).largest_gain(at_least);
    }
    let power = (matrix.m11 + matrix.m21).norm_sqr().max((matrix.m11 - matrix.m21).norm_sqr());
    if power > at_least * at_least { power.sqrt() } else { at_least }
}

/// What the speakers play.
#[inline(always)]
pub(super) fn played(matrix: &Matrix, feed: Option<Gram>) -> Gram {
    match feed {
        Some(gram) => gram.through(matrix),
        None => Gram::of([[matrix.m11, matrix.m21], [matrix.m12, matrix.m22]]),
    }
}
