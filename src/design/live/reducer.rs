//! One direction's two responses as recursive filters.

use std::f64::consts::PI;

use super::reduction::{balanced_poles, fit, poles_at_rate};
use super::response::{Focus, Response, unwarped};
use super::timing::missing_lag_s;
use crate::acoustics::Head;
use crate::signal::{Complex, Sections};

/// Heads hold nothing above half of this, so higher rates reuse the poles found here.
const HIGHEST_REDUCTION_RATE_HZ: f64 = 48_000.0;

/// Balanced reduction spends its poles where the energy is, and can miss a dip in the bass. A response
/// whose third octaves come out further off than this is reduced again with the next emphasis and warp.
const GOOD_ENOUGH_DB: f64 = 0.75;
const FOCUSES: [(f64, f64); 8] =
    [(0.0, 0.0), (0.25, 0.5), (0.35, 0.2), (0.3, 0.8), (0.2, 0.1), (0.45, 0.5), (0.1, 0.35), (0.5, 0.0)];

#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub sections: Sections,
    /// This ear's half of the time difference that its direction lost in the reduction.
    pub lateness_s: f64,
}

pub(super) struct Reducer {
    reduced: Response,
    played: Response,
}

impl Reducer {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            reduced: Response::new(rate_hz.min(HIGHEST_REDUCTION_RATE_HZ)),
            played: Response::new(rate_hz),
        }
    }

    /// `model` has the direction's filters at another rate.
    pub fn both_ears(
        &mut self,
        head: &Head,
        direction: usize,
        model: Option<(f64, &[Member; 2])>,
    ) -> [Member; 2] {
        let filters = [0, 1].map(|ear| {
            self.played.load(head, 2 * direction + ear);
            let Some((model_hz, model)) = model else { return self.reduce(head, 2 * direction + ear) };
            let rate_hz = self.played.grid.rate_hz;
            fit(&poles_for(&model[ear].sections, model_hz / rate_hz), &self.played.targets(), rate_hz)
        });
        let half_s = 0.5 * missing_lag_s(&self.played.grid, head, 2 * direction, &filters);
        [
            Member { sections: filters[0], lateness_s: -half_s },
            Member { sections: filters[1], lateness_s: half_s },
        ]
    }

    fn reduce(&mut self, head: &Head, index: usize) -> Sections {
        self.reduced.load(head, index);
        let (targets, rate_hz) = (self.played.targets(), self.played.grid.rate_hz);
        let (mut sections, mut least_error_db) = (Sections::WIRE, f64::INFINITY);
        for focus in FOCUSES.map(|(emphasis, warp)| Focus { emphasis, warp }) {
            let poles = balanced_poles(&self.reduced.taps(head.stored_duration_s(index), focus));
            let poles = poles.into_iter().map(|pole| unwarped(pole, focus.warp));
            let candidate =
                fit(&poles_at_rate(poles, self.reduced.grid.rate_hz / rate_hz), &targets, rate_hz);
            let error_db = self.played.third_octave_error_db(&candidate, &targets);
            if error_db < least_error_db {
                (sections, least_error_db) = (candidate, error_db);
            }
            if error_db < GOOD_ENOUGH_DB {
                break;
            }
        }
        sections
    }
}

/// A filter's poles for a rate that is `step` times lower. Those that no longer fit give way to poles spread
/// evenly over the band.
fn poles_for(model: &Sections, step: f64) -> Vec<Complex> {
    let is_used = |pole: &Complex| pole.im >= 0.0 && pole.norm() > 1e-3;
    let mut poles =
        poles_at_rate((0..Sections::COUNT).flat_map(|lane| model.poles(lane)).filter(is_used), step);
    let order: usize = poles.iter().map(|pole| if pole.im > 0.0 { 2 } else { 1 }).sum();
    let spare = if step > 1.0 { Sections::COUNT - order.div_ceil(2) } else { 0 };
    poles.extend((0..spare).map(|index| (PI / spare as f64 * Complex::new(-0.5, index as f64 + 0.5)).exp()));
    poles
}
