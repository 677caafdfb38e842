//! How news gets from an instance's threads to the one on which the host takes calls.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use crate::plugin::Instance;

/// Has the host's main thread look at the `Link` soon.
pub(super) trait Bell: Send + Sync {
    /// Must neither wait nor allocate: the audio thread rings.
    fn ring(&self);
}

/// A bell that may come and go while other threads ring it.
#[derive(Default)]
pub(super) struct BellHook(RwLock<Option<Box<dyn Bell>>>);

impl BellHook {
    pub fn hang(&self, bell: Option<Box<dyn Bell>>) {
        let old = std::mem::replace(&mut *self.0.write().unwrap_or_else(PoisonError::into_inner), bell);
        // Only now that the lock is free, since this may wait for a thread or call the host.
        drop(old);
    }

    /// False if there is no bell. Whoever changes the bell must therefore look at the news afterwards.
    pub fn ring(&self) -> bool {
        self.0.try_read().is_ok_and(|bell| bell.as_ref().inspect(|bell| bell.ring()).is_some())
    }
}

pub struct Link {
    pub(super) instance: Arc<Instance>,
    pub(super) bell: BellHook,
    /// Rung instead of `bell`. On Linux, some VST3 hosts lend their main thread only to an open window.
    pub(super) window_bell: BellHook,
    latency_samples: AtomicU32,
    tail_samples: AtomicU32,
    modified: AtomicBool,
}

impl Link {
    pub(super) fn new(instance: Arc<Instance>) -> Arc<Self> {
        let link = Arc::new(Self {
            instance,
            bell: BellHook::default(),
            window_bell: BellHook::default(),
            latency_samples: AtomicU32::new(0),
            tail_samples: AtomicU32::new(0),
            modified: AtomicBool::new(false),
        });
        let weak = Arc::downgrade(&link);
        link.instance.on_modified(move || {
            if let Some(link) = weak.upgrade() {
                link.modified.store(true, Ordering::Release);
                link.ring();
            }
        });
        link
    }

    pub(super) fn ring(&self) {
        let _ = self.window_bell.ring() || self.bell.ring();
    }

    /// True if the latency has changed.
    pub(super) fn publish(&self, latency_samples: u32, tail_samples: u32) -> bool {
        self.tail_samples.store(tail_samples, Ordering::Relaxed);
        let changed = self.latency_samples() != latency_samples;
        self.latency_samples.store(latency_samples, Ordering::Release);
        changed
    }

    pub(super) fn latency_samples(&self) -> u32 {
        self.latency_samples.load(Ordering::Acquire)
    }

    pub(super) fn tail_samples(&self) -> u32 {
        self.tail_samples.load(Ordering::Relaxed)
    }

    /// Whether the user has changed something that is saved and is not a parameter.
    pub(super) fn take_modified(&self) -> bool {
        self.modified.swap(false, Ordering::Acquire)
    }
}
