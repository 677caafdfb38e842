//! The size of the sweet spot.

use super::curve::SCORED_HZ;
use super::frequencies::Frequencies;
use super::separation::separation;
use super::spectra::Spectra;
use super::{Analysis, Canceller};
use crate::acoustics::{Pair, Seat};

/// A head's responses and their interference change little over this.
pub(super) const STEP_HZ: f64 = 48.0;

/// The separation of the first pair that cancels, which is the front one if there is one, for a head that moves while the filters stay.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SeatMap {
    /// To the right, as `listener_x`.
    pub x_cm: Vec<f64>,
    /// Forward, as `listener_y`.
    pub y_cm: Vec<f64>,
    /// The mean from 500 Hz to 6.3 kHz, by `y_cm` and then by `x_cm`.
    pub separation_db: Vec<Vec<f64>>,
}

impl Analysis {
    /// A square of `steps` by `steps` seats that reaches `reach_cm` each way from the set one. `None` where
    /// no pair cancels.
    pub fn seat_map(&self, reach_cm: f64, steps: usize) -> Option<SeatMap> {
        let [x_cm, y_cm] = self.seats_around(reach_cm, steps);
        self.seat_map_over(x_cm, y_cm)
    }

    /// The same of what a real listener can expect, as [`Expected::mean_db`](super::Expected::mean_db).
    pub fn expected_seat_map(&self, reach_cm: f64, steps: usize) -> Option<SeatMap> {
        let [x_cm, y_cm] = self.seats_around(reach_cm, steps);
        self.map(x_cm, y_cm, |pair, filters, seat, grid| self.expected_db(pair, filters, seat, grid))
    }

    fn seats_around(&self, reach_cm: f64, steps: usize) -> [Vec<f64>; 2] {
        let axis = |centre_cm: f32| {
            let spacing_cm = 2.0 * reach_cm / (steps.max(2) - 1) as f64;
            let offset = |step: usize| step as f64 - (steps - 1) as f64 / 2.0;
            (0..steps).map(|step| f64::from(centre_cm) + spacing_cm * offset(step)).collect()
        };
        [self.settings.listener_x, self.settings.listener_y].map(axis)
    }

    pub(super) fn seat_map_over(&self, x_cm: Vec<f64>, y_cm: Vec<f64>) -> Option<SeatMap> {
        self.map(x_cm, y_cm, |pair, filters, seat, grid| {
            separation(&self.ears.hear_pair(seat, pair, &self.settings, grid).after(filters), grid).mean_db()
        })
    }

    fn map(
        &self,
        x_cm: Vec<f64>,
        y_cm: Vec<f64>,
        score: impl Fn(Pair, &Spectra, Seat, &Frequencies) -> f64,
    ) -> Option<SeatMap> {
        let Canceller { pair, filters, .. } = self.cancellers.first()?;
        let grid = self.grid.every(STEP_HZ, &SCORED_HZ);
        let filters = filters.on(&grid);
        let score = |x_cm: f64, y_cm: f64| {
            let seat = Seat { right_m: x_cm / 100.0, forward_m: y_cm / 100.0, ..Seat::of(&self.settings) };
            score(*pair, &filters, seat, &grid)
        };
        let separation_db = y_cm.iter().map(|&y| x_cm.iter().map(|&x| score(x, y)).collect()).collect();
        Some(SeatMap { x_cm, y_cm, separation_db })
    }
}
