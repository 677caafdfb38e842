//! A file that the worker is asked to read, and may be told to leave.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Dropping it cancels the work. That happens under the session's lock, so a worker that holds the lock and
/// sees no cancellation knows that its result is still wanted.
pub(super) struct Job<T> {
    pub path: PathBuf,
    request: Option<T>,
    cancel: Arc<AtomicBool>,
}

/// The worker's end of a job.
pub(super) struct Task<T> {
    pub path: PathBuf,
    pub request: T,
    pub cancel: Arc<AtomicBool>,
}

pub(super) const NO_WORKER: &str = "The system refused a thread to read the file on.";

impl<T> Job<T> {
    pub fn new(path: PathBuf, request: T) -> Self {
        Self { path, request: Some(request), cancel: Arc::default() }
    }

    /// Gives the task once.
    pub fn begin(&mut self) -> Option<Task<T>> {
        Some(Task { request: self.request.take()?, path: self.path.clone(), cancel: self.cancel.clone() })
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Release);
    }
}

impl<T> Task<T> {
    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Acquire)
    }

    /// Runs a reader so that neither a panic in it nor a pipe that stays silent can cost the worker.
    pub fn read<R>(&self, reader: impl FnOnce(&Path) -> Result<R, String>) -> Result<R, String> {
        let name = self.path.display();
        if self.path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(format!("{name} is not a file"));
        }
        catch_unwind(AssertUnwindSafe(|| reader(&self.path)))
            .unwrap_or_else(|_| Err(format!("{name} is damaged and cannot be read")))
    }
}
