//! A head's responses as recursive filters at one sample rate.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::ready_made;
use super::reduction::{balanced_poles, fit, poles_at_rate};
use super::response::{Focus, Response, unwarped};
use super::timing::missing_lag_s;
use crate::acoustics::Head;
use crate::signal::Sections;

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

/// Made direction by direction, by every thread that wants it. None of them waits for more than one
/// direction, and what one leaves undone the next carries on.
#[derive(Debug)]
pub(crate) struct LiveHead {
    head: Arc<Head>,
    rate_hz: f64,
    directions: Vec<OnceLock<[Member; 2]>>,
    /// Filters for another rate, whose poles need not be found again.
    models: Option<(f64, Vec<[Member; 2]>)>,
    /// The directions below this have been taken by a thread.
    taken: AtomicUsize,
    is_ready: AtomicBool,
}

impl LiveHead {
    /// Quick. The built-in head is ready at once at the usual rates.
    pub fn new(head: Arc<Head>, rate_hz: f64) -> Self {
        let is_built_in = head.is_built_in() && head.shares_tables_with(&Head::built_in());
        let mut models = is_built_in.then(|| ready_made::nearest(rate_hz));
        let ready = models.take_if(|(made_hz, _)| *made_hz == rate_hz).map(|(_, directions)| directions);
        let is_ready = AtomicBool::new(ready.is_some());
        let directions = match ready {
            Some(directions) => directions.into_iter().map(OnceLock::from).collect(),
            None => vec![OnceLock::new(); head.response_count() / 2],
        };
        Self { head, rate_hz, directions, models, taken: AtomicUsize::new(0), is_ready }
    }

    pub fn is_ready(&self) -> bool {
        self.is_ready.load(Ordering::Acquire)
    }

    /// Takes a millisecond or two for each response, shared between the processor's cores. Returns
    /// whether it is ready.
    pub fn prepare(&self, is_cancelled: impl Fn() -> bool + Sync) -> bool {
        if self.is_ready() {
            return true;
        }
        let count = self.directions.len();
        let untaken = || {
            let take = || (!is_cancelled()).then(|| self.taken.fetch_add(1, Ordering::Relaxed));
            self.make(std::iter::from_fn(take).take_while(|&direction| direction < count));
        };
        std::thread::scope(|scope| {
            for _ in 1..std::thread::available_parallelism().map_or(1, usize::from).min(8) {
                // Where the system refuses a thread, the others do its share.
                let _ = std::thread::Builder::new().spawn_scoped(scope, untaken);
            }
            untaken();
        });
        // What is missing now, another caller is at work on.
        let is_missing = |direction: &usize| self.directions[*direction].get().is_none();
        self.make((0..count).filter(is_missing).take_while(|_| !is_cancelled()));
        self.is_ready.fetch_or(!(0..count).any(|direction| is_missing(&direction)), Ordering::Release);
        self.is_ready()
    }

    fn make(&self, directions: impl Iterator<Item = usize>) {
        let mut reducer = Reducer::new(self.rate_hz);
        for direction in directions {
            let model = self.models.as_ref().map(|(rate_hz, models)| (*rate_hz, &models[direction]));
            self.directions[direction].get_or_init(|| reducer.both_ears(&self.head, direction, model));
        }
    }

    /// An index that is no stored response stands for a flat one.
    pub(super) fn member(&self, response: usize) -> &Member {
        let ears = self.directions.get(response / 2).and_then(OnceLock::get);
        ears.map_or(&Member { sections: Sections::WIRE, lateness_s: 0.0 }, |ears| &ears[response % 2])
    }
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
            fit(
                &ready_made::poles_for(&model[ear].sections, model_hz / rate_hz),
                &self.played.targets(),
                rate_hz,
            )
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
