//! The head positions that the array is solved for.

use std::f64::consts::TAU;

use crate::acoustics::{Ear, Seat};
use crate::settings::Settings;

/// Circles round the seat: the share of the zone's radius, the number of points, and each one's weight.
const CIRCLES: [(f64, usize, f64); 4] = [(0.0, 1, 1.0), (0.35, 5, 1.0), (0.7, 7, 1.0), (1.0, 11, 1.0)];

#[derive(Clone, Copy)]
pub(super) struct Zone {
    radius_m: f64,
    yaw_deg: f64,
    seat_yaw_deg: f64,
}

/// One ear of one position of the head: a row of the least-squares problem.
#[derive(Clone, Copy)]
pub(super) struct Row {
    /// From the seat.
    pub head: Seat,
    pub ear: Ear,
    pub weight: f64,
}

impl Zone {
    pub fn of(settings: &Settings) -> Self {
        Self {
            radius_m: f64::from(settings.zone_radius) / 100.0,
            yaw_deg: settings.zone_yaw.into(),
            seat_yaw_deg: settings.listener_yaw.into(),
        }
    }

    fn turns(&self) -> &'static [f64] {
        if self.yaw_deg == 0.0 { &[0.0] } else { &[0.0, 1.0, -1.0] }
    }

    pub fn rows(&self) -> usize {
        2 * self.turns().len() * CIRCLES.iter().map(|circle| circle.1).sum::<usize>()
    }

    pub fn row(&self, index: usize) -> Row {
        let turns = self.turns();
        let (mut point, turn) = (index / 2 / turns.len(), turns[index / 2 % turns.len()]);
        let mut circles = CIRCLES.into_iter();
        let (share, points, weight) = loop {
            match circles.next() {
                Some((_, points, _)) if point >= points => point -= points,
                circle => break circle.unwrap_or(CIRCLES[0]),
            }
        };
        // Each circle starts straight ahead, so the zone is the same to the left and to the right.
        let (right, forward) = (TAU * point as f64 / points as f64).sin_cos();
        let distance_m = share * self.radius_m;
        let yaw_deg = self.seat_yaw_deg + turn * self.yaw_deg;
        let head = Seat { right_m: distance_m * right, forward_m: distance_m * forward, yaw_deg };
        Row { head, ear: Ear::BOTH[index % 2], weight }
    }
}
