//! A head's responses as recursive filters at one sample rate.

use super::reduction::{Sections, balanced_poles};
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
            let mut poles = balanced_poles(&reduced.minimum_phase_taps(head, index));
            if step < 1.0 {
                poles.retain(|pole| pole.im > 0.0 || pole.re > 0.0);
                poles.iter_mut().for_each(|pole| *pole = pole.powf(step));
            }
            Sections::fit(&poles, &played.minimum_phase_taps(head, index))
        };
        Self { filters: (0..head.response_count()).map(filter).collect() }
    }

    /// An index that is no stored response stands for a flat one.
    pub(super) fn filter(&self, response: usize) -> Sections {
        self.filters.get(response).copied().unwrap_or(Sections::WIRE)
    }
}

struct Responses {
    grid: Grid,
    transform: Transform,
    spectrum: Vec<Complex>,
}

impl Responses {
    fn new(rate_hz: f64) -> Self {
        let grid = Grid::new(rate_hz);
        Self { transform: Transform::new(&grid), spectrum: grid.spectrum(), grid }
    }

    /// A response that is merely moved to time zero loses its rise, and with it treble. The minimum-phase
    /// one has the same magnitude and nothing before time zero.
    fn minimum_phase_taps(&mut self, head: &Head, index: usize) -> Vec<f64> {
        head.stored_response(index, self.grid.bins(), &mut self.spectrum);
        self.transform.make_minimum_phase(&mut self.spectrum);
        let window = Window::causal(&self.grid, head.stored_duration_s(index).clamp(SHORTEST_S, LONGEST_S));
        let mut taps = vec![0.0; window.len()];
        self.transform.taps(self.spectrum.iter().copied(), &window, 0, &mut taps);
        taps.into_iter().map(f64::from).collect()
    }
}
