//! Choosing an instance's head, and getting it ready off the audio thread.

use std::path::PathBuf;
use std::sync::{Arc, MutexGuard};

use super::job::{Job, NO_WORKER};
use super::{Instance, Session};
use crate::acoustics::Head;
use crate::engine::{EngineError, PreparedHead};
use crate::plugin::state::{self, StoredHead};
use crate::settings::{EngineKind, Mode};

impl Session {
    /// The head in use, with the calibration.
    pub(super) fn head(&self) -> Arc<Head> {
        self.calibrated.clone().unwrap_or_else(|| head_of(&self.saved.head))
    }

    pub(super) fn cancel_import(&mut self) {
        (self.import, self.is_preparing_import, self.import_error) = (None, false, None);
    }
}

impl Instance {
    /// Starts to read a SOFA file on the worker. The head in use stays until that has succeeded.
    pub fn import_head(&self, path: PathBuf) {
        let mut session = self.session();
        session.cancel_import();
        if self.alarm.has_listener() {
            session.import = Some(Job::new(path, ()));
            self.alarm.ring();
        } else {
            session.import_error = Some(NO_WORKER.into());
        }
    }

    pub fn is_importing(&self) -> bool {
        self.session().import.is_some()
    }

    /// Goes back to the built-in head.
    pub fn remove_head(&self) {
        self.session().cancel_import();
        self.choose_head(None, || false);
    }

    /// The worker's part of `import_head`.
    pub(in crate::plugin) fn run_import(&self) {
        let Some(task) = self.session().import.as_mut().and_then(Job::begin) else { return };
        let read =
            task.read(|path| Head::from_sofa_until(path, &task.cancel).map_err(|error| error.to_string()));
        {
            let mut session = self.session();
            match &read {
                _ if task.is_cancelled() => return,
                Ok(_) => session.is_preparing_import = true,
                Err(error) => (session.import, session.import_error) = (None, Some(error.clone())),
            }
        }
        self.request_repaint();
        if let Ok(head) = read {
            self.choose_head(Some(StoredHead::new(head)), || task.is_cancelled());
        }
    }

    fn choose_head(&self, stored: Option<Arc<StoredHead>>, is_cancelled: impl Fn() -> bool + Sync) {
        let _filters = self.prepare_ahead(&stored, &is_cancelled);
        let mut session = self.session();
        if is_cancelled() {
            return;
        }
        session.cancel_import();
        let is_change = session.saved.kept.remove(state::HEAD).is_some() | (session.saved.head != stored);
        session.saved.head = stored;
        self.hand_over(session);
        if is_change {
            self.mark_modified();
        }
    }

    /// Makes the live filters that a head would need at once, or the latency would change twice while the
    /// worker made them. They last as long as the result.
    pub(super) fn prepare_ahead(
        &self,
        stored: &Option<Arc<StoredHead>>,
        is_cancelled: impl Fn() -> bool + Sync,
    ) -> Option<Arc<PreparedHead>> {
        let rate_hz = self.session().prepared.as_ref()?.rate_hz();
        let prepared = PreparedHead::new(head_of(stored), rate_hz).ok()?;
        if self.needs_live_filters() {
            prepared.prepare_live_unless(is_cancelled);
        }
        Some(prepared)
    }

    /// Gives the audio thread the saved head and calibration, and ends the lock.
    pub(super) fn hand_over(&self, mut session: MutexGuard<'_, Session>) {
        let plain = head_of(&session.saved.head);
        let calibration = session.saved.calibration.as_ref().map(|stored| stored.content.clone());
        // The same head as before starts no design.
        let is_same = |head: &Arc<Head>| {
            head.shares_tables_with(&plain)
                && head.name() == plain.name()
                && head.calibration() == calibration.as_ref()
        };
        let kept = session.calibrated.take().filter(is_same);
        session.calibrated = kept.or_else(|| Some(Arc::new(plain.with_calibration(Some(calibration?)))));
        if let Some(before) = &session.prepared
            && let Ok(prepared) = PreparedHead::new(session.head(), before.rate_hz())
            && !Arc::ptr_eq(before, &prepared)
        {
            self.post(|inbox| inbox.head = Some(prepared.clone()));
            session.prepared = Some(prepared);
        }
        drop(session);
        self.alarm.ring();
        self.request_repaint();
    }

    /// The head in use at a new rate, for an engine that is about to be made.
    pub(in crate::plugin) fn prepare_at(&self, rate_hz: f64) -> Result<Arc<PreparedHead>, EngineError> {
        let mut session = self.session();
        let prepared = PreparedHead::new(session.head(), rate_hz);
        session.prepared = prepared.clone().ok();
        self.post(|inbox| inbox.head = None);
        self.alarm.ring();
        prepared
    }

    /// Waits for the live filters, if the first sample depends on them.
    pub(in crate::plugin) fn prepare_live_if_needed(&self) {
        if self.needs_live_filters() {
            self.prepare_live_unless(|| false);
        }
    }

    /// Makes them ahead of a change of mode, and gives way to any other work.
    pub(in crate::plugin) fn prepare_live_when_idle(&self) {
        if self.settings_with(None).engine == EngineKind::Live {
            self.prepare_live_unless(|| self.alarm.is_ringing());
        }
    }

    fn prepare_live_unless(&self, is_cancelled: impl Fn() -> bool + Sync) {
        let prepared = self.session().prepared.clone();
        if let Some(prepared) = prepared {
            prepared.prepare_live_unless(is_cancelled);
        }
    }

    /// In a bounce, automation of the mode can outrun the worker.
    fn needs_live_filters(&self) -> bool {
        let settings = self.settings_with(None);
        settings.engine == EngineKind::Live
            && (self.is_offline() || matches!(settings.mode, Mode::Virtual | Mode::Headphones))
    }
}

fn head_of(stored: &Option<Arc<StoredHead>>) -> Arc<Head> {
    stored.as_ref().map_or_else(Head::built_in, |stored| stored.content.clone())
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use nice_plug::prelude::Params;

    use super::*;
    use crate::acoustics::Layout;
    use crate::settings::Parameter;

    #[test]
    fn a_reduction_that_has_begun_is_left_when_it_is_cancelled() {
        let instance = Instance::new(Layout::Stereo);
        // SAFETY: the instance is alive, and nothing else uses it.
        unsafe { instance.param_map()[Parameter::Engine as usize].1._internal_set_normalized_value(1.0) };
        instance.set_offline(true);
        assert!(instance.needs_live_filters());
        // No other test has this rate, and the built-in head is not ready-made for it.
        let prepared = instance.prepare_at(23_456.0).unwrap();
        let looks = AtomicUsize::new(0);
        let is_cancelled = || looks.fetch_add(1, Ordering::Relaxed) >= 3;

        instance.prepare_live_unless(is_cancelled);
        assert!(looks.swap(0, Ordering::Relaxed) > 3 && !prepared.is_live_ready());
        instance.prepare_ahead(&None, is_cancelled);
        assert!(looks.load(Ordering::Relaxed) > 3 && !prepared.is_live_ready());
        instance.prepare_live_if_needed();
        assert!(prepared.is_live_ready());
    }
}
