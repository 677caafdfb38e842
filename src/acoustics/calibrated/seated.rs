//! A measured pair, carried to the seat and the angle that are set now. The audio thread calls this.

use super::pair::{CalibratedPair, NODE_HZ, delay};
use super::{Balance, Model};
use crate::acoustics::spline::{self, Node};
use crate::acoustics::{Bins, Complex, Head, Place};
use crate::settings::Settings;

/// When the speakers are seen this far from where they were measured, half of what set the listener apart
/// from the typical head is kept. At 10 degrees that leaves the 0.8 that serves measured people best.
const HALF_TRUST_DEG: f64 = 20.0;

pub(crate) struct Seated<'a> {
    model: Model<'a>,
    pub balance: Balance,
    /// By ear.
    departures: &'a [Vec<Node>; 2],
    /// From 1, as measured, towards 0, the typical head.
    trust: f64,
    polarity: f64,
}

impl<'a> Seated<'a> {
    pub(super) fn new(
        pair: &'a CalibratedPair,
        made_with: &Settings,
        now: &Settings,
        head: &'a Head,
    ) -> Self {
        let placement = &pair.measurement.placement;
        let [first, model] = [made_with, now].map(|at| placement.model(head, pair.pair, made_with, at));
        let (measured, from, to) =
            (placement.balance(), Balance::of(first.speakers), Balance::of(model.speakers));
        let squared_turn = |speaker: usize| {
            let turn_deg = model.speakers[speaker].azimuth_deg - first.speakers[speaker].azimuth_deg;
            (((turn_deg + 180.0).rem_euclid(360.0) - 180.0) / HALF_TRUST_DEG).powi(2)
        };
        Self {
            model,
            balance: Balance {
                left_later_s: measured.left_later_s + (to.left_later_s - from.left_later_s),
                left_gain: measured.left_gain * (to.left_gain / from.left_gain),
            },
            departures: pair.departures(now.engine),
            trust: 1.0 / (1.0 + squared_turn(0).midpoint(squared_turn(1))),
            polarity: if placement.is_inverted { -1.0 } else { 1.0 },
        }
    }

    /// As the listener sees them.
    pub fn speakers(&self) -> [Place; 2] {
        self.model.speakers
    }

    /// Writes the paths by ear, then speaker. Their time zero is half-way between the arrivals of the two
    /// direct paths, and is returned as a time after the sound would reach the head's centre.
    pub fn paths(&self, bins: Bins, paths: &mut [[&mut [Complex]; 2]; 2]) -> f64 {
        let mut arrivals_s = [[0.0; 2]; 2];
        for (ear, paths) in paths.iter_mut().enumerate() {
            for (speaker, path) in paths.iter_mut().enumerate() {
                arrivals_s[ear][speaker] =
                    self.model.response(ear, speaker, bins, path) + self.balance.lateness_s(speaker);
            }
            let [left, right] = paths;
            let (direct, cross) = if ear == 0 { (left, right) } else { (right, left) };
            self.add_departure(ear, bins, direct, cross);
        }
        let zero_s = arrivals_s[0][0].midpoint(arrivals_s[1][1]);
        for (ear, paths) in paths.iter_mut().enumerate() {
            for (speaker, path) in paths.iter_mut().enumerate() {
                let gain =
                    if speaker == ear { 1.0 } else { self.polarity } / self.balance.remoteness(speaker);
                let delay = delay(bins, gain, arrivals_s[ear][speaker] - zero_s);
                path.iter_mut().zip(delay).for_each(|(value, delay)| *value *= delay);
            }
        }
        zero_s
    }

    fn add_departure(&self, ear: usize, bins: Bins, direct: &[Complex], cross: &mut [Complex]) {
        const BATCH: usize = 128;
        let (spline, mut batch) = ([(&self.departures[ear][..], self.trust as f32)], [Complex::ZERO; BATCH]);
        for (index, (cross, direct)) in cross.chunks_mut(BATCH).zip(direct.chunks(BATCH)).enumerate() {
            let bins = Bins { first_hz: bins.first_hz + (index * BATCH) as f64 * bins.step_hz, ..bins };
            spline::read(spline, NODE_HZ, bins, &mut batch[..cross.len()], |bin, value| *bin = value);
            for (cross, (direct, departure)) in cross.iter_mut().zip(direct.iter().zip(&batch)) {
                *cross += direct * departure;
            }
        }
    }
}
