//! The thread on which an instance does its slow work. It sleeps until it is woken.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use super::instance::Instance;
use crate::engine::PreparedHead;

pub(super) struct Worker {
    instance: Arc<Instance>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    /// `retired` brings the heads that the audio thread has finished with, to be freed here.
    pub fn start(instance: &Arc<Instance>, mut retired: rtrb::Consumer<Arc<PreparedHead>>) -> Self {
        let shared = instance.clone();
        let thread = thread::Builder::new().name("uncross-worker".into()).spawn(move || {
            while !shared.is_closed() {
                while retired.pop().is_ok() {}
                shared.update_tracker();
                shared.run_import();
                shared.run_calibration();
                shared.prepare_live_when_idle();
                shared.alarm.wait();
            }
        });
        if let Ok(thread) = &thread {
            instance.alarm.set_listener(thread.thread());
        }
        Self { thread: thread.ok(), instance: instance.clone() }
    }
}

impl Drop for Worker {
    /// The host may unload the library next, so the thread has to be gone.
    fn drop(&mut self) {
        self.instance.close();
        if let Some(thread) = self.thread.take() {
            // A panic there has been logged already, and must not reach the host.
            let _ = thread.join();
        }
    }
}
