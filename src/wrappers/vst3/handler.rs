//! What the plugin says to the host.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};

use vst3::ComPtr;
use vst3::Steinberg::Vst::RestartFlags_::kLatencyChanged;
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
};

use super::parameters::Parameters;
use crate::wrappers::link::Link;

/// The host has no latency in mind, and will ask for it after activation.
const UNASKED: u32 = u32::MAX;

pub(super) struct Handler {
    pub link: Arc<Link>,
    pub parameters: Parameters,
    /// While this is set, values come with the audio, at their exact samples, and in no other way.
    pub processing: AtomicBool,
    /// Values by id that no block or state has come after. They count only while the flag is set, which
    /// spares the audio thread the lock.
    unplayed: Mutex<BTreeMap<u32, f64>>,
    has_unplayed: AtomicBool,
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
    known_latency_samples: AtomicU32,
    main_thread: ThreadId,
}

impl Handler {
    pub fn new(link: Arc<Link>) -> Self {
        Self {
            parameters: Parameters::new(link.instance.clone()),
            link,
            processing: AtomicBool::new(false),
            unplayed: Mutex::default(),
            has_unplayed: AtomicBool::new(false),
            host: Mutex::new(None),
            known_latency_samples: AtomicU32::new(UNASKED),
            main_thread: thread::current().id(),
        }
    }

    pub fn connect(&self, host: Option<ComPtr<IComponentHandler>>) {
        *self.host.lock().unwrap_or_else(PoisonError::into_inner) = host;
    }

    /// A copy, so that no lock is held when the host calls back.
    pub fn host(&self) -> Option<ComPtr<IComponentHandler>> {
        self.host.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn is_main_thread(&self) -> bool {
        thread::current().id() == self.main_thread
    }

    /// False if there is no such parameter or value.
    pub fn set_unless_processing(&self, id: u32, travel: f64) -> bool {
        let Some(entry) = self.parameters.find(id).filter(|_| travel.is_finite()) else { return false };
        if !self.processing.load(Ordering::Acquire) {
            entry.set(travel);
        }
        let mut unplayed = self.unplayed.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.has_unplayed.swap(true, Ordering::AcqRel) {
            unplayed.clear();
        }
        unplayed.insert(id, travel);
        true
    }

    pub fn forget_unplayed(&self) {
        self.has_unplayed.store(false, Ordering::Release);
    }

    /// pedalboard sets values while it claims to be processing, restarts the plugin, and reads the latency
    /// before a block has brought them.
    pub fn take_in_unplayed(&self) {
        let unplayed = std::mem::take(&mut *self.unplayed.lock().unwrap_or_else(PoisonError::into_inner));
        if self.has_unplayed.swap(false, Ordering::AcqRel) {
            for (id, travel) in unplayed {
                self.parameters.find(id).inspect(|entry| entry.set(travel));
            }
        }
    }

    /// The latency, for the host, which holds on to it until it is told otherwise.
    pub fn report_latency(&self) -> u32 {
        let samples = self.link.latency_samples();
        let _ = self.known_latency_samples.compare_exchange(
            UNASKED,
            samples,
            Ordering::AcqRel,
            Ordering::Acquire,
        );
        samples
    }

    /// Hosts built on JUCE ask for the latency before they activate, and have to be told at once.
    pub fn after_activation(&self) {
        self.report_latency();
        if self.is_main_thread() {
            self.tell_news();
        } else {
            self.link.ring();
        }
    }

    pub fn tell_news(&self) {
        let Some(host) = self.host() else { return };
        if self.link.take_modified()
            && let Some(host) = host.cast::<IComponentHandler2>()
        {
            // SAFETY: we hold a reference to the host.
            unsafe { host.setDirty(1) };
        }
        let (known, samples) = (&self.known_latency_samples, self.link.latency_samples());
        if known.load(Ordering::Acquire) != UNASKED && known.swap(samples, Ordering::AcqRel) != samples {
            // SAFETY: as above.
            unsafe { host.restartComponent(kLatencyChanged) };
        }
    }
}
