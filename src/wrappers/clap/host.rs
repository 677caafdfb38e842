//! The adapter's calls to the host. All but `ring` and `has_windows` are for the main thread.

use std::ffi::CStr;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::surround::{CLAP_EXT_SURROUND, CLAP_EXT_SURROUND_COMPAT, clap_host_surround};
use clap_sys::host::clap_host;

use crate::wrappers::link::Bell;

#[derive(Clone, Copy)]
pub(super) struct Host(&'static clap_host);

impl Host {
    /// # Safety
    /// `host` is valid for as long as the result, or a copy of it, is used.
    pub unsafe fn new(host: *const clap_host) -> Self {
        // SAFETY: as promised.
        Self(unsafe { &*host })
    }

    pub fn request_restart(self) {
        self.call(self.0.request_restart);
    }

    pub fn latency_changed(self) {
        self.call(self.extension::<clap_host_latency>(CLAP_EXT_LATENCY).and_then(|latency| latency.changed));
    }

    pub fn mark_dirty(self) {
        self.call(self.extension::<clap_host_state>(CLAP_EXT_STATE).and_then(|state| state.mark_dirty));
    }

    pub fn channel_map_changed(self) {
        let mut ids = [CLAP_EXT_SURROUND, CLAP_EXT_SURROUND_COMPAT].into_iter();
        self.call(ids.find_map(|id| self.extension::<clap_host_surround>(id)?.changed));
    }

    pub fn has_windows(self) -> bool {
        self.extension::<clap_host_gui>(CLAP_EXT_GUI).is_some()
    }

    fn extension<Table>(&self, id: &CStr) -> Option<&Table> {
        // SAFETY: this file pairs each id with its table, which lasts as long as the host.
        unsafe { self.0.get_extension?(self.0, id.as_ptr()).cast::<Table>().as_ref() }
    }

    fn call(self, function: Option<unsafe extern "C" fn(*const clap_host)>) {
        if let Some(function) = function {
            // SAFETY: it is this host's function.
            unsafe { function(self.0) };
        }
    }
}

impl Bell for Host {
    fn ring(&self) {
        self.call(self.0.request_callback);
    }
}
