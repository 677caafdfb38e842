//! Wakes an instance's worker without locking, so the audio thread may ring it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Thread};

#[derive(Default)]
pub(super) struct Alarm {
    /// The thread's own token is not enough: a wait inside its work can use that up.
    rung: AtomicBool,
    thread: OnceLock<Thread>,
}

impl Alarm {
    pub fn ring(&self) {
        self.rung.store(true, Ordering::Release);
        if let Some(thread) = self.thread.get() {
            thread.unpark();
        }
    }

    pub fn set_listener(&self, thread: &Thread) {
        self.thread.get_or_init(|| thread.clone());
    }

    pub fn has_listener(&self) -> bool {
        self.thread.get().is_some()
    }

    pub fn is_ringing(&self) -> bool {
        self.rung.load(Ordering::Acquire)
    }

    pub fn wait(&self) {
        while !self.rung.swap(false, Ordering::Acquire) {
            thread::park();
        }
    }
}
