//! The sizes of filters and transforms at a sample rate.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use crate::acoustics::Bins;
use crate::signal::Complex;

const LATENCY_S: f64 = 0.016;

/// How far a precise filter reaches before and after its peak. These are times, not taps, so that every
/// rate sounds alike. The first sets how steep the low band edge can be.
pub(super) const BEFORE_S: f64 = 0.010;
pub(super) const AFTER_S: f64 = 0.021;

/// Nothing is shaped or limited above this.
pub(super) const TOP_HZ: f64 = 24_000.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub rate_hz: f64,
    /// The convolver's block: the largest that leaves `BEFORE_S` of the latency to the filters.
    pub block: usize,
    /// Taps before a filter's time zero.
    pub lead: usize,
    pub taps: usize,
    /// The length of the transform in which filters are designed.
    pub(super) size: usize,
}

impl Grid {
    pub fn new(rate_hz: f64) -> Self {
        let block = 1 << ((LATENCY_S - BEFORE_S) * rate_hz - 1.0).log2() as u32;
        // The margin keeps 0.016 * 48000 from rounding down to 767.
        let lead = (LATENCY_S * rate_hz + 1e-6) as usize - block;
        let taps = (lead + (AFTER_S * rate_hz) as usize + 1).next_multiple_of(block);
        let size = ((1.3 * (BEFORE_S + AFTER_S) * rate_hz) as usize).next_power_of_two();
        Self { rate_hz, block, lead, taps, size }
    }

    /// A coarser grid, for filters that last a fraction of the time.
    pub(super) fn coarser(self, factor: usize) -> Self {
        Self { size: self.size / factor, ..self }
    }

    pub(super) fn finer(self, factor: usize) -> Self {
        Self { size: self.size * factor, ..self }
    }

    /// The same bins without the ultrasonic ones: the grid of a half or a quarter of a high rate.
    pub(super) fn audible(self) -> Self {
        let factor = 1 << ((self.rate_hz / 44_100.0) as usize).max(1).ilog2();
        Self { rate_hz: self.rate_hz / factor as f64, ..self.coarser(factor) }
    }

    /// Steps grow with the rate, so fewer of them fall in a host's shortest usual block, of 1.33 ms. The most
    /// is for 48 kHz and below.
    pub(super) fn steps_per_second(&self, per_block: RangeInclusive<usize>) -> f64 {
        let (least, most) = per_block.into_inner();
        750.0 * ((most as f64 * 48_000.0 / self.rate_hz) as usize).clamp(least, most) as f64
    }

    pub fn latency(&self) -> usize {
        self.block + self.lead
    }

    pub(super) fn bin_count(&self) -> usize {
        self.size / 2 + 1
    }

    pub(super) fn bin_hz(&self) -> f64 {
        self.rate_hz / self.size as f64
    }

    pub(super) fn bins(&self) -> Bins {
        Bins { first_hz: 0.0, step_hz: self.bin_hz() }
    }

    /// The nearest bin.
    pub(super) fn bin_of(&self, hz: f64) -> usize {
        ((hz / self.bin_hz()).round() as usize).min(self.size / 2)
    }

    pub(super) fn samples(&self, seconds: f64) -> usize {
        (seconds * self.rate_hz) as usize
    }

    pub(super) fn spectrum(&self) -> Vec<Complex> {
        vec![Complex::ZERO; self.bin_count()]
    }

    /// The spectrum of a gain and a delay, from bin 0 on.
    pub(super) fn delay(&self, gain: f64, seconds: f64) -> impl Iterator<Item = Complex> + use<> {
        let turn = Complex::cis(-TAU * self.bin_hz() * seconds);
        std::iter::successors(Some(gain.into()), move |value: &Complex| Some(value * turn))
    }

    pub(super) fn apply_delay(&self, spectrum: &mut [Complex], gain: f64, seconds: f64) {
        spectrum.iter_mut().zip(self.delay(gain, seconds)).for_each(|(value, delay)| *value *= delay);
    }
}
