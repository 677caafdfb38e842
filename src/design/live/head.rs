//! A head's responses as recursive filters at one sample rate.

use std::f64::consts::TAU;

use super::reduction::{Sections, Target, balanced_poles};
use crate::acoustics::{Complex, Head};
use crate::design::Grid;
use crate::design::transform::{Transform, Window};

/// Heads hold nothing above half of this, so higher rates reuse the poles found here.
const HIGHEST_REDUCTION_RATE_HZ: f64 = 48_000.0;

/// A short response is made longer by the head's equaliser.
const SHORTEST_S: f64 = 0.006;
const LONGEST_S: f64 = 0.012;

#[derive(Debug)]
pub(crate) struct LiveHead {
    filters: Vec<Sections>,
}

impl LiveHead {
    /// Takes a millisecond or two for each response.
    pub fn new(head: &Head, rate_hz: f64) -> Self {
        let mut reduced = Responses::new(rate_hz.min(HIGHEST_REDUCTION_RATE_HZ));
        let mut played = Responses::new(rate_hz);
        let step = reduced.grid.rate_hz / rate_hz;
        let filter = |index: usize| {
            reduced.load(head, index);
            let mut poles = balanced_poles(&reduced.taps(head.stored_duration_s(index)));
            if step == 1.0 {
                return Sections::fit(&poles, &reduced.targets());
            }
            poles.retain(|pole| pole.im > 0.0 || pole.re > 0.0);
            poles.iter_mut().for_each(|pole| *pole = pole.powf(step));
            played.load(head, index);
            Sections::fit(&poles, &played.targets())
        };
        Self { filters: (0..head.response_count()).map(filter).collect() }
    }

    /// An index that is no stored response stands for a flat one.
    pub(super) fn filter(&self, response: usize) -> Sections {
        self.filters.get(response).copied().unwrap_or(Sections::WIRE)
    }
}

pub(super) struct Responses {
    grid: Grid,
    transform: Transform,
    pub spectrum: Vec<Complex>,
}

impl Responses {
    pub fn new(rate_hz: f64) -> Self {
        let grid = Grid::new(rate_hz);
        Self { transform: Transform::new(&grid), spectrum: grid.spectrum(), grid }
    }

    /// A response that is merely moved to time zero loses its rise, and with it treble. The minimum-phase
    /// one has the same magnitude and nothing before time zero.
    pub fn load(&mut self, head: &Head, index: usize) {
        head.stored_response(index, self.grid.bins(), &mut self.spectrum);
        self.transform.make_minimum_phase(&mut self.spectrum);
    }

    pub fn taps(&mut self, duration_s: f64) -> Vec<f64> {
        let window = Window::causal(&self.grid, duration_s.clamp(SHORTEST_S, LONGEST_S));
        let mut taps = vec![0.0; window.len()];
        self.transform.taps(self.spectrum.iter().copied(), &window, 0, &mut taps);
        taps.into_iter().map(f64::from).collect()
    }

    /// The ear hears errors in proportion to the level nearby, and in bands that widen with frequency.
    fn targets(&self) -> Vec<Target> {
        let (grid, mut nearby_power) = (self.grid, self.spectrum[0].norm_sqr());
        let stride =
            move |bin: usize| (1 + bin / 256).max(bin / 32 * usize::from(bin > grid.bin_of(24_000.0)));
        let bins = std::iter::successors(Some(0), move |&bin| Some(bin + stride(bin)));
        let target = |bin: usize| {
            let (hz, value) = (bin as f64 * grid.bin_hz(), self.spectrum[bin]);
            nearby_power +=
                (value.norm_sqr() - nearby_power) * (8.0 * stride(bin) as f64 / bin as f64).min(1.0);
            let audibility = if hz > 18_000.0 { 0.05 } else { 1.0 };
            let weight = audibility * stride(bin) as f64 / ((hz + 300.0) * (nearby_power + 0.02));
            Target { unit_delay: Complex::cis(-TAU * hz / grid.rate_hz), value, weight: weight.sqrt() }
        };
        bins.take_while(|&bin| bin < grid.bin_count()).map(target).collect()
    }
}
