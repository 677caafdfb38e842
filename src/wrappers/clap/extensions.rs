//! Which extensions are ours, which are the framework's, and which are the framework's amended.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::CLAP_EXT_AUDIO_PORTS_CONFIG;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::ext::render::{
    CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::surround::{CLAP_EXT_SURROUND, CLAP_EXT_SURROUND_COMPAT};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::clap_istream;

use super::adapter::Adapter;
use super::channel_map::is_surround;
use super::{ports, text};
use crate::settings::Parameter;

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
static RENDER: clap_plugin_render =
    clap_plugin_render { has_hard_realtime_requirement: Some(needs_real_time), set: Some(set_render_mode) };

// SAFETY, for what follows: the host passes the plugin that `Adapter::create` gave it, and the framework
// gets the same arguments. Each id is paired with its own table.

pub(super) unsafe extern "C" fn get_extension(
    plugin: *const clap_plugin,
    id: *const c_char,
) -> *const c_void {
    unsafe {
        let Adapter { framework, amended, class, host, .. } = Adapter::of(plugin);
        let original = || framework.get_extension.map_or(null(), |get| get(plugin, id));
        let is = |known: &CStr| text(id) == known;
        if is(CLAP_EXT_LATENCY) {
            from_ref(&LATENCY).cast()
        } else if is(CLAP_EXT_TAIL) {
            from_ref(&TAIL).cast()
        } else if is(CLAP_EXT_RENDER) {
            from_ref(&RENDER).cast()
        } else if (is(CLAP_EXT_SURROUND) || is(CLAP_EXT_SURROUND_COMPAT)) && is_surround(class) {
            from_ref(&ports::SURROUND).cast()
        } else if is(CLAP_EXT_PARAMS) {
            amended.params.offer(original(), |table| clap_plugin_params {
                get_info: Some(parameter_info),
                flush: Some(flush),
                ..table
            })
        } else if is(CLAP_EXT_STATE) {
            amended.state.offer(original(), |table| clap_plugin_state { load: Some(load), ..table })
        } else if is(CLAP_EXT_AUDIO_PORTS) {
            amended.ports.offer(original(), ports::amend_ports)
        } else if is(CLAP_EXT_AUDIO_PORTS_CONFIG) {
            amended.configs.offer(original(), ports::amend_configs)
        } else if is(CLAP_EXT_GUI) && !host.has_windows() {
            // The framework would abort such a host on opening the window.
            null()
        } else {
            original()
        }
    }
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    unsafe { Adapter::of(plugin) }.link.latency_samples()
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    unsafe { Adapter::of(plugin) }.link.tail_samples()
}

extern "C" fn needs_real_time(_plugin: *const clap_plugin) -> bool {
    false
}

/// The framework would pass this on only after a restart, and a bounce does not wait for that.
unsafe extern "C" fn set_render_mode(plugin: *const clap_plugin, mode: clap_plugin_render_mode) -> bool {
    unsafe { Adapter::of(plugin) }.link.instance.set_offline(mode == CLAP_RENDER_OFFLINE);
    true
}

/// The framework aborts on the first index past the end.
unsafe extern "C" fn parameter_info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    let get = unsafe { Adapter::of(plugin) }.amended.params.original(|table| table.get_info);
    (index as usize) < Parameter::ALL.len() && get.is_some_and(|get| unsafe { get(plugin, index, info) })
}

/// This and `load` can change the channel map, unnoticed by the audio thread.
unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    let adapter = unsafe { Adapter::of(plugin) };
    let flush = adapter.amended.params.original(|table| table.flush);
    flush.inspect(|flush| unsafe { flush(plugin, input, output) });
    adapter.link.ring();
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    let adapter = unsafe { Adapter::of(plugin) };
    let load = adapter.amended.state.original(|table| table.load);
    let loaded = load.is_some_and(|load| unsafe { load(plugin, stream) });
    adapter.link.ring();
    loaded
}
