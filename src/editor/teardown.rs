//! Waits for a closed window's thread.
//!
//! On X11 the window has a thread of its own, which the framework mostly fails to join. A host that then
//! exits, or unloads the library, would crash while that thread is still freeing its OpenGL context.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

/// A graphics driver that hangs must not hang the host too.
const PATIENCE: Duration = Duration::from_secs(10);

/// Held by the window's content.
pub(super) struct Presence(Sender<PathBuf>);

/// Waits when it is dropped: for the `Presence` to go, and then for the thread that it reported.
pub(super) struct Teardown(Receiver<PathBuf>);

pub(super) fn pair() -> (Presence, Teardown) {
    let (sender, receiver) = mpsc::channel();
    (Presence(sender), Teardown(receiver))
}

impl Presence {
    pub fn report_thread(&self) {
        if let Some(folder) = thread_folder() {
            let _ = self.0.send(folder);
        }
    }
}

impl Drop for Teardown {
    fn drop(&mut self) {
        if cfg!(any(target_os = "macos", target_os = "windows")) {
            return;
        }
        let start = Instant::now();
        let reports = std::iter::from_fn(|| self.0.recv_timeout(PATIENCE).ok());
        let thread = reports.last().filter(|folder| Some(folder) != thread_folder().as_ref());
        while thread.as_deref().is_some_and(Path::exists) && start.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

/// Linux keeps this folder until the calling thread has run its last instruction.
fn thread_folder() -> Option<PathBuf> {
    std::fs::canonicalize("/proc/thread-self").ok()
}
