//! What an instance tells its host and its window, and what the host tells it beside the parameters.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Instance;

type Hook = OnceLock<Box<dyn Fn() + Send + Sync>>;

#[derive(Default)]
pub(super) struct Hooks {
    repaint: Hook,
    modified: Hook,
    is_offline: AtomicBool,
}

impl Instance {
    /// Sets, once, how an open window is told to redraw. The audio thread calls `repaint`.
    pub fn on_repaint(&self, repaint: impl Fn() + Send + Sync + 'static) {
        self.hooks.repaint.get_or_init(|| Box::new(repaint));
    }

    pub(crate) fn request_repaint(&self) {
        if let Some(repaint) = self.hooks.repaint.get() {
            repaint();
        }
    }

    /// Sets, once, how the host is told that the user has changed saved state other than a parameter.
    /// `modified` is called with no lock held, on any thread but the audio thread, and not for loading state.
    pub fn on_modified(&self, modified: impl Fn() + Send + Sync + 'static) {
        self.hooks.modified.get_or_init(|| Box::new(modified));
    }

    pub(super) fn mark_modified(&self) {
        if let Some(modified) = self.hooks.modified.get() {
            modified();
        }
    }

    /// Whether the host says that it is bouncing. Any thread may call this.
    pub fn set_offline(&self, is_offline: bool) {
        self.hooks.is_offline.store(is_offline, Relaxed);
    }

    pub fn is_offline(&self) -> bool {
        self.hooks.is_offline.load(Relaxed)
    }
}
