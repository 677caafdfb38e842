//! What the host is told of the ports.

use clap_sys::ext::audio_ports::{clap_audio_port_info, clap_plugin_audio_ports};
use clap_sys::ext::audio_ports_config::{clap_audio_ports_config, clap_plugin_audio_ports_config};
use clap_sys::ext::surround::{CLAP_PORT_SURROUND, clap_plugin_surround};
use clap_sys::plugin::clap_plugin;

use super::adapter::Adapter;
use super::channel_map::is_surround;

pub(super) static SURROUND: clap_plugin_surround =
    clap_plugin_surround { is_channel_mask_supported: Some(takes_mask), get_channel_map: Some(write_map) };

pub(super) fn amend_ports(table: clap_plugin_audio_ports) -> clap_plugin_audio_ports {
    clap_plugin_audio_ports { get: Some(describe_port), ..table }
}

pub(super) fn amend_configs(table: clap_plugin_audio_ports_config) -> clap_plugin_audio_ports_config {
    clap_plugin_audio_ports_config { get: Some(describe_config), ..table }
}

// SAFETY, for what follows: the host passes the plugin that `Adapter::create` gave it, and room for the
// answer. The framework succeeds only if that is not null.

unsafe extern "C" fn takes_mask(plugin: *const clap_plugin, mask: u64) -> bool {
    unsafe { Adapter::of(plugin) }.class.takes(mask)
}

unsafe extern "C" fn write_map(
    plugin: *const clap_plugin,
    _is_input: bool,
    port: u32,
    target: *mut u8,
    capacity: u32,
) -> u32 {
    let adapter = unsafe { Adapter::of(plugin) };
    let Some(map) = adapter.channel_map().filter(|_| port == 0 && !target.is_null()) else { return 0 };
    let count = adapter.class.channels.min(capacity);
    unsafe { target.copy_from(map.as_ptr(), count as usize) };
    count
}

unsafe extern "C" fn describe_port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    unsafe {
        let adapter = Adapter::of(plugin);
        let describe = adapter.amended.ports.original(|table| table.get);
        let found = describe.is_some_and(|describe| describe(plugin, index, is_input, info));
        if found && is_surround(adapter.class) {
            (*info).port_type = CLAP_PORT_SURROUND.as_ptr();
        }
        found
    }
}

unsafe extern "C" fn describe_config(
    plugin: *const clap_plugin,
    index: u32,
    config: *mut clap_audio_ports_config,
) -> bool {
    unsafe {
        let adapter = Adapter::of(plugin);
        let describe = adapter.amended.configs.original(|table| table.get);
        let found = describe.is_some_and(|describe| describe(plugin, index, config));
        if found && is_surround(adapter.class) {
            (*config).main_input_port_type = CLAP_PORT_SURROUND.as_ptr();
            (*config).main_output_port_type = CLAP_PORT_SURROUND.as_ptr();
        }
        found
    }
}
