//! The plugin that the host holds: the framework's table of functions, with some replaced.
//!
//! The framework's functions find their wrapper through `plugin_data` alone, so they work on our table too.

use std::cell::Cell;
use std::ffi::{c_char, c_void};
use std::ptr::null;
use std::sync::{Arc, mpsc};

use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use nice_plug::wrapper::clap::Wrapper;

use super::amendment::Amended;
use super::channel_map::{ChannelMap, channel_map};
use super::host::Host;
use crate::wrappers::classes::Class;
use crate::wrappers::framework::Uncross;
use crate::wrappers::link::Link;

pub(super) type GetExtension = unsafe extern "C" fn(*const clap_plugin, *const c_char) -> *const c_void;

#[repr(C)]
pub(super) struct Adapter {
    /// First, so that the host's pointer to it is one to the adapter.
    plugin: clap_plugin,
    pub framework: clap_plugin,
    pub amended: Amended,
    pub class: &'static Class,
    pub link: Arc<Link>,
    pub host: Host,
    // The cells belong to the main thread.
    active: Cell<bool>,
    /// What the host has been told.
    announced: Cell<Fixed>,
    /// What the last request for a restart was about.
    noticed: Cell<Fixed>,
}

/// What CLAP lets change only while the plugin is not active.
#[derive(Clone, Copy, PartialEq)]
struct Fixed {
    latency_samples: u32,
    map: Option<ChannelMap>,
}

impl Adapter {
    /// # Safety
    /// `host` is valid until the plugin is destroyed.
    pub unsafe fn create<const INDEX: usize>(
        host: *const clap_host,
        get_extension: GetExtension,
    ) -> *const clap_plugin {
        // SAFETY: as promised. Our copies of the host go in `destroy`.
        let (wrapper, host) = unsafe { (Wrapper::<Uncross<INDEX>>::new(host), Host::new(host)) };
        let (request, reply) = mpsc::channel();
        wrapper.task_executor.lock()(request);
        let Ok(link) = reply.try_recv() else { return null() };
        let framework = *wrapper.clap_plugin.borrow();
        // The framework's `destroy` takes this reference back from `plugin_data`.
        std::mem::forget(wrapper);

        link.bell.hang(Some(Box::new(host)));
        let class = Uncross::<INDEX>::CLASS;
        let fixed = Cell::new(Fixed { latency_samples: 0, map: channel_map(class, &link.instance) });
        let plugin = clap_plugin {
            destroy: Some(destroy),
            activate: Some(activate),
            deactivate: Some(deactivate),
            get_extension: Some(get_extension),
            on_main_thread: Some(on_main_thread),
            ..framework
        };
        let adapter = Self {
            plugin,
            framework,
            amended: Amended::default(),
            class,
            link,
            host,
            active: Cell::new(false),
            announced: fixed.clone(),
            noticed: fixed,
        };
        Box::into_raw(Box::new(adapter)).cast()
    }

    /// # Safety
    /// `plugin` came from `create`, and is not destroyed during `'a`.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: as promised.
        unsafe { &*plugin.cast() }
    }

    pub fn channel_map(&self) -> Option<ChannelMap> {
        if self.active.get() { self.announced.get().map } else { self.present().map }
    }

    fn present(&self) -> Fixed {
        Fixed {
            latency_samples: self.link.latency_samples(),
            map: channel_map(self.class, &self.link.instance),
        }
    }

    fn announce_map(&self) {
        let map = self.present().map;
        if self.announced.replace(Fixed { map, ..self.announced.get() }).map != map {
            self.host.channel_map_changed();
        }
    }

    fn announce_latency(&self) {
        let latency_samples = self.link.latency_samples();
        let before = self.announced.replace(Fixed { latency_samples, ..self.announced.get() });
        if before.latency_samples != latency_samples {
            self.host.latency_changed();
        }
    }

    fn tell_news(&self) {
        if self.link.take_modified() {
            self.host.mark_dirty();
        }
        let present = self.present();
        if !self.active.get() {
            self.announce_map();
        } else if self.noticed.replace(present) != present {
            self.host.request_restart();
        }
    }
}

// SAFETY, for what follows: the host passes the plugin that `create` gave it, on the main thread, and the
// framework gets the same arguments.

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    unsafe {
        let adapter = Box::from_raw(plugin.cast::<Adapter>().cast_mut());
        adapter.link.bell.hang(None);
        adapter.framework.destroy.inspect(|destroy| destroy(&adapter.plugin));
    }
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, rate_hz: f64, fewest: u32, most: u32) -> bool {
    let adapter = unsafe { Adapter::of(plugin) };
    adapter.announce_map();
    let activate = adapter.framework.activate;
    let active = activate.is_some_and(|activate| unsafe { activate(plugin, rate_hz, fewest, most) });
    adapter.announce_latency();
    adapter.noticed.set(adapter.announced.get());
    adapter.active.set(active);
    active
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    let adapter = unsafe { Adapter::of(plugin) };
    adapter.framework.deactivate.inspect(|deactivate| unsafe { deactivate(plugin) });
    adapter.active.set(false);
    adapter.announce_map();
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    let adapter = unsafe { Adapter::of(plugin) };
    adapter.framework.on_main_thread.inspect(|run_tasks| unsafe { run_tasks(plugin) });
    adapter.tell_news();
}
