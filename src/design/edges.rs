//! The band in which a pair is cancelled.
//!
//! The edges blend the whole canceller with the identity. A filter in the cross path alone would shift
//! its phase, and the cancellation would fail near the edge.

use std::f64::consts::PI;

use super::Grid;
use crate::acoustics::Pair;
use crate::settings::{Settings, SurroundOutside};

/// The narrowest Gaussian edge that the time before a precise filter's peak can hold.
const NARROWEST_SPREAD_HZ: f64 = 40.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Band {
    low_hz: f64,
    high_hz: f64,
    /// The gain outside the band.
    pub outside: f64,
    /// From 0 to 1.
    pub amount: f64,
}

impl Band {
    pub fn of(pair: Pair, settings: &Settings) -> Self {
        let (low, high, percent, cut) = match pair {
            Pair::Front => (settings.front_low, settings.front_high, settings.front_amount, false),
            _ => (
                settings.surround_low,
                settings.surround_high,
                settings.surround_amount,
                settings.surround_outside == SurroundOutside::Cut,
            ),
        };
        let outside = if cut { 0.0 } else { 1.0 };
        Self { low_hz: low.into(), high_hz: high.into(), outside, amount: f64::from(percent) / 100.0 }
    }

    pub fn is_wire(&self) -> bool {
        self.amount == 0.0 && self.outside == 1.0
    }

    fn low_spread_hz(&self) -> f64 {
        NARROWEST_SPREAD_HZ.max(0.06 * self.low_hz)
    }

    /// Where the canceller has half its share. The lower the edge, the more gain there is to leak below
    /// it, so the further off it is held.
    pub fn low_middle_hz(&self) -> f64 {
        self.low_hz + (440.0 / self.low_hz).clamp(1.4, 1.75) * self.low_spread_hz()
    }

    /// The canceller's share of a bin in the precise engine.
    pub fn precise_share(&self, grid: &Grid) -> impl Fn(usize) -> f64 + use<> {
        let (middle_hz, spread_hz, bin_hz) = (self.low_middle_hz(), self.low_spread_hz(), grid.bin_hz());
        let high = high_edge(grid, 1.03 * self.high_hz, NARROWEST_SPREAD_HZ.max(0.01 * self.high_hz));
        move |bin| gaussian_step((bin as f64 * bin_hz - middle_hz) / spread_hz) * high(bin)
    }

    /// The share that the live engine's crossover gives the canceller, without the phase shift that it
    /// gives everything.
    pub fn live_low_share(&self, grid: &Grid) -> impl Fn(usize) -> f64 + use<> {
        let (middle_hz, rate_hz, bin_hz) = (self.low_middle_hz(), grid.rate_hz, grid.bin_hz());
        let tangent = move |hz: f64| (PI * hz / rate_hz).tan();
        move |bin| match bin as f64 * bin_hz {
            hz if hz > 4.0 * middle_hz => 1.0,
            hz => 1.0 - 1.0 / (1.0 + (tangent(hz) / tangent(middle_hz)).powi(12)),
        }
    }

    /// The live high edge has only the crosstalk's own delay to ring in, so it must be gentle.
    pub fn live_high_share(&self, grid: &Grid) -> impl Fn(usize) -> f64 + use<> {
        let spread_hz = (0.08 * self.high_hz).min(0.02 * grid.rate_hz);
        high_edge(grid, self.high_hz + spread_hz, spread_hz)
    }
}

/// A low-pass that has ended by half the rate, where a filter with a fractional delay cannot be finite.
pub(super) fn high_edge(grid: &Grid, middle_hz: f64, spread_hz: f64) -> impl Fn(usize) -> f64 + use<> {
    let (middle_hz, bin_hz) = (middle_hz.min(0.5 * grid.rate_hz - 3.5 * spread_hz), grid.bin_hz());
    move |bin| gaussian_step((middle_hz - bin as f64 * bin_hz) / spread_hz)
}

/// Close to the normal distribution function, the step that rings least for its width.
pub(super) fn gaussian_step(deviations: f64) -> f64 {
    if deviations.abs() > 6.0 {
        return f64::from(u8::from(deviations > 0.0));
    }
    0.5 + 0.5 * (0.7988 * deviations * (1.0 + 0.04417 * deviations * deviations)).tanh()
}
