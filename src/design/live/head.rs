//! A head's responses as recursive filters at one sample rate.

use super::reduction::balanced_poles;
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

#[derive(Debug)]
pub(crate) struct LiveHead {
    members: Vec<Member>,
}

impl LiveHead {
    /// Takes a millisecond or two for each response, shared between the processor's cores.
    pub fn new(head: &Head, rate_hz: f64) -> Self {
        let directions = head.response_count() / 2;
        let workers = std::thread::available_parallelism().map_or(1, usize::from).min(8);
        let share = |worker: usize| -> Vec<[Member; 2]> {
            let mut reducer = Reducer::new(rate_hz);
            (worker..directions)
                .step_by(workers)
                .map(|direction| reducer.both_ears(head, 2 * direction))
                .collect()
        };
        let shares: Vec<Vec<[Member; 2]>> = std::thread::scope(|scope| {
            let spawn =
                |worker: usize| std::thread::Builder::new().spawn_scoped(scope, move || share(worker)).ok();
            let threads: Vec<_> = (0..workers).map(spawn).collect();
            // Where the system refuses a thread, the work is done here.
            let results = threads.into_iter().map(|thread| thread.and_then(|thread| thread.join().ok()));
            results.enumerate().map(|(worker, result)| result.unwrap_or_else(|| share(worker))).collect()
        });
        Self { members: (0..directions).flat_map(|index| shares[index % workers][index / workers]).collect() }
    }

    /// An index that is no stored response stands for a flat one.
    pub(super) fn member(&self, response: usize) -> &Member {
        self.members.get(response).unwrap_or(&Member { sections: Sections::WIRE, lateness_s: 0.0 })
    }
}

struct Reducer {
    reduced: Response,
    played: Response,
    /// The reduction's rate over the rate played.
    step: f64,
}

impl Reducer {
    fn new(rate_hz: f64) -> Self {
        let reduction_rate_hz = rate_hz.min(HIGHEST_REDUCTION_RATE_HZ);
        Self {
            reduced: Response::new(reduction_rate_hz),
            played: Response::new(rate_hz),
            step: reduction_rate_hz / rate_hz,
        }
    }

    fn both_ears(&mut self, head: &Head, left_index: usize) -> [Member; 2] {
        let filters = [0, 1].map(|ear| self.reduce(head, left_index + ear));
        let half_s = 0.5 * missing_lag_s(&self.played.grid, head, left_index, &filters);
        [
            Member { sections: filters[0], lateness_s: -half_s },
            Member { sections: filters[1], lateness_s: half_s },
        ]
    }

    fn reduce(&mut self, head: &Head, index: usize) -> Sections {
        self.reduced.load(head, index);
        self.played.load(head, index);
        let targets = self.played.targets();
        let (mut sections, mut least_error_db) = (Sections::WIRE, f64::INFINITY);
        for focus in FOCUSES.map(|(emphasis, warp)| Focus { emphasis, warp }) {
            let mut poles = balanced_poles(&self.reduced.taps(head.stored_duration_s(index), focus));
            poles.iter_mut().for_each(|pole| *pole = unwarped(*pole, focus.warp));
            if self.step < 1.0 {
                poles.retain(|pole| pole.im > 0.0 || pole.re > 0.0);
                poles.iter_mut().for_each(|pole| *pole = pole.powf(self.step));
            }
            let candidate = Sections::fit(&poles, &targets, self.played.grid.rate_hz);
            let error_db = Response::third_octave_error_db(&candidate, &targets);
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
