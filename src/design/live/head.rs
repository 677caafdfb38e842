//! A head's responses as recursive filters at one sample rate.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::ready_made;
use super::reducer::{Member, Reducer};
use crate::acoustics::Head;
use crate::signal::Sections;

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
