//! A head with the tables that depend on the sample rate.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use super::EngineError;
use crate::acoustics::Head;
use crate::design::LiveHead;

/// A head with the tables that it needs at one sample rate.
#[derive(Debug)]
pub struct PreparedHead {
    head: Arc<Head>,
    rate_hz: f64,
    live: OnceLock<LiveHead>,
}

impl PreparedHead {
    /// Quick. Callers that pass the same head and rate share the result.
    pub fn new(head: Arc<Head>, rate_hz: f64) -> Result<Arc<Self>, EngineError> {
        static IN_USE: Mutex<Vec<Weak<PreparedHead>>> = Mutex::new(Vec::new());

        if !(8000.0..=384_000.0).contains(&rate_hz) {
            return Err(EngineError::SampleRate { rate_hz });
        }
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|prepared| prepared.strong_count() > 0);
        let same = |other: &Arc<Self>| Arc::ptr_eq(&other.head, &head) && other.rate_hz == rate_hz;
        Ok(in_use.iter().filter_map(Weak::upgrade).find(same).unwrap_or_else(|| {
            let prepared = Arc::new(Self { head, rate_hz, live: OnceLock::new() });
            in_use.push(Arc::downgrade(&prepared));
            prepared
        }))
    }

    pub fn head(&self) -> &Arc<Head> {
        &self.head
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// Computes the live engine's filters for virtual sources unless they exist, which can take a second
    /// or two. An engine that is already running picks them up; until then it keeps its previous filters.
    pub fn prepare_live(&self) {
        self.live.get_or_init(|| LiveHead::new(&self.head, self.rate_hz));
    }

    /// Never waits.
    pub(super) fn live(&self) -> Option<&LiveHead> {
        self.live.get()
    }
}
