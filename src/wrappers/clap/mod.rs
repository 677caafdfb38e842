//! CLAP: the framework's wrapper inside an adapter of our own, which corrects and extends it.

mod adapter;
mod amendment;
mod channel_map;
mod description;
mod extensions;
mod host;
mod ports;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;

use super::classes::CLASSES;
use super::framework::{Stereo, Uncross};
use adapter::{Adapter, GetExtension};

#[unsafe(no_mangle)]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

struct Maker {
    descriptor: PluginDescriptor,
    create: unsafe fn(*const clap_host, GetExtension) -> *const clap_plugin,
}

static MAKERS: LazyLock<[Maker; CLASSES.len()]> =
    LazyLock::new(|| [maker::<0>(), maker::<1>(), maker::<2>(), maker::<3>(), maker::<4>()]);

fn maker<const INDEX: usize>() -> Maker {
    Maker { descriptor: PluginDescriptor::for_plugin::<Uncross<INDEX>>(), create: Adapter::create::<INDEX> }
}

extern "C" fn init(_path: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Stereo>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host passes a C string.
    if unsafe { text(id) } == CLAP_PLUGIN_FACTORY_ID { from_ref(&FACTORY).cast() } else { null() }
}

extern "C" fn count(_factory: *const clap_plugin_factory) -> u32 {
    CLASSES.len() as u32
}

extern "C" fn describe(_factory: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    MAKERS.get(index as usize).map_or(null(), |maker| maker.descriptor.clap_plugin_descriptor())
}

unsafe extern "C" fn create(
    _factory: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes a C string, and itself for the life of the plugin.
    unsafe {
        match MAKERS.iter().find(|maker| maker.descriptor.clap_id() == text(id)) {
            Some(maker) if !host.is_null() => (maker.create)(host, extensions::get_extension),
            _ => null(),
        }
    }
}

/// # Safety
/// `pointer` is null or a C string that lasts for `'a`.
unsafe fn text<'a>(pointer: *const c_char) -> &'a CStr {
    // SAFETY: as promised.
    if pointer.is_null() { c"" } else { unsafe { CStr::from_ptr(pointer) } }
}
