//! A head with the tables that depend on the sample rate.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::EngineError;
use super::chain::ChainKind;
use crate::acoustics::Head;
use crate::design::LiveHead;
use crate::settings::Settings;

/// A head with the tables that it needs at one sample rate.
#[derive(Debug)]
pub struct PreparedHead {
    head: Arc<Head>,
    rate_hz: f64,
    live: Arc<LiveHead>,
}

impl PreparedHead {
    /// Quick. Callers that pass the same head and rate share the result, and heads that differ only in their
    /// calibration share the live engine's filters.
    pub fn new(head: Arc<Head>, rate_hz: f64) -> Result<Arc<Self>, EngineError> {
        static IN_USE: Mutex<Vec<Weak<PreparedHead>>> = Mutex::new(Vec::new());

        if !(8000.0..=384_000.0).contains(&rate_hz) {
            return Err(EngineError::SampleRate { rate_hz });
        }
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|prepared| prepared.strong_count() > 0);
        let is_alike = |other: &Arc<Self>| other.rate_hz == rate_hz && other.head.shares_tables_with(&head);
        let alike: Vec<Arc<Self>> = in_use.iter().filter_map(Weak::upgrade).filter(is_alike).collect();
        if let Some(same) = alike.iter().find(|other| Arc::ptr_eq(&other.head, &head)) {
            return Ok(same.clone());
        }
        let new_live = || Arc::new(LiveHead::new(head.clone(), rate_hz));
        let live = alike.first().map_or_else(new_live, |other| other.live.clone());
        let prepared = Arc::new(Self { head, rate_hz, live });
        in_use.push(Arc::downgrade(&prepared));
        Ok(prepared)
    }

    pub fn head(&self) -> &Arc<Head> {
        &self.head
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// Computes the live engine's filters for virtual sources unless they exist, which takes an imported
    /// head some seconds. An engine that is already running picks them up; see
    /// [`Engine::is_waiting_for_live`](super::Engine::is_waiting_for_live).
    pub fn prepare_live(&self) {
        self.prepare_live_unless(|| false);
    }

    /// The same, but gives up within milliseconds of `is_cancelled`, and returns whether the filters are
    /// ready. What was done is kept for the next call.
    pub fn prepare_live_unless(&self, is_cancelled: impl Fn() -> bool + Sync) -> bool {
        self.live.prepare(is_cancelled)
    }

    /// Never waits. The built-in head is ready from the start at 44.1 and 48 kHz, and at twice and four times
    /// those rates.
    pub fn is_live_ready(&self) -> bool {
        self.live.is_ready()
    }

    /// Whether these settings run on the filters that `prepare_live` makes.
    pub(crate) fn is_needed_live(settings: &Settings) -> bool {
        ChainKind::of(settings).needs_live_head()
    }

    pub(super) fn live(&self) -> &LiveHead {
        &self.live
    }
}
