//! The thread on which an instance does its slow work. It sleeps until it is woken.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle, Thread};

use super::instance::Instance;
use crate::engine::PreparedHead;

/// Wakes the worker without locking, so the audio thread may ring it.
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

    pub fn has_listener(&self) -> bool {
        self.thread.get().is_some()
    }

    fn wait(&self) {
        while !self.rung.swap(false, Ordering::Acquire) {
            thread::park();
        }
    }
}

pub(super) struct Worker {
    instance: Arc<Instance>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    /// `retired` brings the heads that the audio thread has finished with, to be freed here.
    pub fn start(instance: &Arc<Instance>, mut retired: rtrb::Consumer<Arc<PreparedHead>>) -> Self {
        let stop = Arc::new(AtomicBool::new(false));
        let (shared, stopped) = (instance.clone(), stop.clone());
        let thread = thread::Builder::new().name("uncross-worker".into()).spawn(move || {
            let running = || !stopped.load(Ordering::Acquire);
            while running() {
                while retired.pop().is_ok() {}
                shared.run_import();
                if running() {
                    shared.prepare_live();
                    shared.alarm.wait();
                }
            }
        });
        if let Ok(thread) = &thread {
            instance.alarm.thread.get_or_init(|| thread.thread().clone());
        }
        Self { stop, thread: thread.ok(), instance: instance.clone() }
    }
}

impl Drop for Worker {
    /// The host may unload the library next, so the thread has to be gone.
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Release);
        self.instance.alarm.ring();
        if let Some(thread) = self.thread.take() {
            // A panic there has been logged already, and must not reach the host.
            let _ = thread.join();
        }
    }
}
