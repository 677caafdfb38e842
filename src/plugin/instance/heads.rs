//! Choosing an instance's head, and getting it ready off the audio thread.

use std::path::PathBuf;
use std::sync::{Arc, MutexGuard};

use super::{Instance, Loading, Session};
use crate::acoustics::Head;
use crate::engine::{EngineError, PreparedHead};
use crate::plugin::state::{self, StoredHead};
use crate::settings::EngineKind;

impl Instance {
    /// Starts to read a SOFA file on the worker. The head in use stays until that has succeeded.
    pub fn import_head(&self, path: PathBuf) {
        let mut session = self.choose_head();
        if !self.alarm.has_listener() {
            session.import_error = Some("The system refused a thread to read the file on.".into());
            return;
        }
        session.loading = Some(Loading { path: path.clone(), preparing: false });
        session.import_request = Some(path);
        self.alarm.ring();
    }

    pub fn is_importing(&self) -> bool {
        self.session().loading.is_some()
    }

    /// Goes back to the built-in head.
    pub fn remove_head(&self) {
        let ticket = self.choose_head().head_ticket;
        // The window must not wait for the live engine's filters; the worker makes them.
        self.install_head(None, ticket, false);
        self.mark_modified();
    }

    /// Cancels any import, for a choice of head that supersedes it.
    pub(super) fn choose_head(&self) -> MutexGuard<'_, Session> {
        let mut session = self.session();
        session.head_ticket += 1;
        (session.import_request, session.loading, session.import_error) = (None, None, None);
        session
    }

    /// Prepares a head on the calling thread and hands it to the audio thread, unless another has been
    /// chosen since `ticket`.
    pub(super) fn install_head(&self, stored: Option<Arc<StoredHead>>, ticket: u64, with_live: bool) {
        let rate_of = |session: &Session| session.prepared.as_ref().map(|prepared| prepared.rate_hz());
        loop {
            let rate_hz = rate_of(&self.session());
            let prepared = rate_hz.and_then(|rate_hz| PreparedHead::new(head_of(&stored), rate_hz).ok());
            if let Some(prepared) = prepared.as_ref().filter(|_| with_live && self.is_live()) {
                prepared.prepare_live();
            }
            let mut session = self.session();
            if session.head_ticket != ticket {
                return;
            }
            // Otherwise the host changed the rate meanwhile.
            if rate_of(&session) == rate_hz {
                if session.prepared.as_ref().map(Arc::as_ptr) != prepared.as_ref().map(Arc::as_ptr) {
                    self.post(|inbox| inbox.head.clone_from(&prepared));
                }
                session.saved.kept.remove(state::HEAD);
                (session.saved.head, session.prepared, session.loading) = (stored, prepared, None);
                break;
            }
        }
        self.alarm.ring();
        self.request_repaint();
    }

    /// The worker's part of `import_head`.
    pub(in crate::plugin) fn run_import(&self) {
        let (path, ticket) = {
            let mut session = self.session();
            let Some(path) = session.import_request.take() else { return };
            (path, session.head_ticket)
        };
        let read = std::panic::catch_unwind(|| Head::from_sofa(&path).map_err(|error| error.to_string()))
            .unwrap_or_else(|_| Err(format!("{} is damaged and cannot be read", path.display())));
        {
            let mut session = self.session();
            if session.head_ticket != ticket {
                return;
            }
            session.loading = read.is_ok().then_some(Loading { path, preparing: true });
            session.import_error = read.as_ref().err().cloned();
        }
        self.request_repaint();
        if let Ok(head) = read {
            self.install_head(Some(StoredHead::new(head)), ticket, true);
            self.mark_modified();
        }
    }

    /// The head in use at a new rate, for an engine that is about to be made.
    pub(in crate::plugin) fn prepare_at(&self, rate_hz: f64) -> Result<Arc<PreparedHead>, EngineError> {
        let mut session = self.session();
        let prepared = PreparedHead::new(head_of(&session.saved.head), rate_hz);
        session.prepared = prepared.clone().ok();
        self.post(|inbox| inbox.head = None);
        prepared
    }

    /// Computes the live engine's filters on the calling thread if they are wanted and missing.
    pub(in crate::plugin) fn prepare_live(&self) {
        let prepared = self.session().prepared.clone();
        if let Some(prepared) = prepared.filter(|_| self.is_live()) {
            prepared.prepare_live();
        }
    }

    fn is_live(&self) -> bool {
        self.settings_with(None).engine == EngineKind::Live
    }
}

fn head_of(stored: &Option<Arc<StoredHead>>) -> Arc<Head> {
    stored.as_ref().map_or_else(Head::built_in, |stored| stored.head.clone())
}
