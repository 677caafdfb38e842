//! The size of the sweet spot.

use super::Analysis;
use super::curve::SCORED_HZ;
use super::pairs::separation;
use crate::acoustics::Seat;

/// A head's responses and their interference change little over this.
pub(super) const STEP_HZ: f64 = 48.0;

/// The front pair's separation for a head that moves while the filters stay.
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
        let axis = |centre_cm: f32| {
            let spacing_cm = 2.0 * reach_cm / (steps.max(2) - 1) as f64;
            let offset = |step: usize| step as f64 - (steps - 1) as f64 / 2.0;
            (0..steps).map(|step| f64::from(centre_cm) + spacing_cm * offset(step)).collect()
        };
        self.seat_map_over(axis(self.settings.listener_x), axis(self.settings.listener_y))
    }

    pub(super) fn seat_map_over(&self, x_cm: Vec<f64>, y_cm: Vec<f64>) -> Option<SeatMap> {
        let (pair, filters) = self.cancellers().next()?;
        let grid = self.grid.every(STEP_HZ, &SCORED_HZ);
        let (filters, speakers) = (filters.on(&grid), pair.speakers(&self.settings));
        let score = |x_cm: f64, y_cm: f64| {
            let seat = Seat { right_m: x_cm / 100.0, forward_m: y_cm / 100.0, ..Seat::of(&self.settings) };
            separation(&self.ears.hear_pair(seat, speakers, &grid).after(&filters), &grid).mean_db()
        };
        let separation_db = y_cm.iter().map(|&y| x_cm.iter().map(|&x| score(x, y)).collect()).collect();
        Some(SeatMap { x_cm, y_cm, separation_db })
    }
}
