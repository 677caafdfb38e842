//! The framework's tables of functions, kept beside our amended copies of them.

use std::ffi::c_void;
use std::ptr::{from_ref, null};
use std::sync::OnceLock;

use clap_sys::ext::audio_ports::clap_plugin_audio_ports;
use clap_sys::ext::audio_ports_config::clap_plugin_audio_ports_config;
use clap_sys::ext::params::clap_plugin_params;
use clap_sys::ext::state::clap_plugin_state;

#[derive(Default)]
pub(super) struct Amended {
    pub params: Amendment<clap_plugin_params>,
    pub state: Amendment<clap_plugin_state>,
    pub ports: Amendment<clap_plugin_audio_ports>,
    pub configs: Amendment<clap_plugin_audio_ports_config>,
}

/// The framework's table and ours, once the host has asked for it.
pub(super) struct Amendment<Table>(OnceLock<[Table; 2]>);

impl<Table> Default for Amendment<Table> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<Table: Copy> Amendment<Table> {
    /// # Safety
    /// `original` is null or points to a `Table`.
    pub unsafe fn offer(&self, original: *const c_void, amend: fn(Table) -> Table) -> *const c_void {
        // SAFETY: as promised.
        let Some(&original) = (unsafe { original.cast::<Table>().as_ref() }) else { return null() };
        from_ref(&self.0.get_or_init(|| [original, amend(original)])[1]).cast()
    }

    pub fn original<Function>(&self, pick: fn(&Table) -> Option<Function>) -> Option<Function> {
        pick(&self.0.get()?[0])
    }
}
