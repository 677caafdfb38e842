//! VST3, written on the bare interfaces.
//!
//! The framework's own VST3 wrapper cannot be mended from outside. On Linux it sends each change of a
//! parameter to a worker that all instances share, which aborts the host when it meets an opening window or
//! a removed instance. It also calls the host from the window's thread, and never leaves its run loop.
//!
//! Every `unsafe fn` of an interface here relies on the same contract: the host's pointers are null or valid
//! for the call, and only `process` and `setProcessing` come from another thread than the main one.

// The bindings' constants are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod audio;
mod block;
mod component;
mod controller;
mod denormals;
mod doorbell;
mod effect;
mod factory;
mod handler;
mod parameters;
mod state;
mod text;
mod units;
#[cfg(feature = "editor")]
mod view;

use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};

use vst3::Steinberg::{IPluginFactory, kInvalidArgument, kResultFalse, kResultOk, tresult};
use vst3::{Class, ComPtr, ComWrapper, Interface};

use super::framework::Stereo;

#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut c_void {
    nice_plug::wrapper::setup_logger::<Stereo>();
    hand_over::<_, IPluginFactory>(ComWrapper::new(factory::Factory::default())).cast()
}

/// Hosts require these two, by a different name on each system. They have nothing to do.
macro_rules! module_calls {
    ($enter:ident($($handle:ident)?), $exit:ident) => {
        #[unsafe(no_mangle)]
        extern "system" fn $enter($($handle: *mut c_void)?) -> bool {
            true
        }

        #[unsafe(no_mangle)]
        extern "system" fn $exit() -> bool {
            true
        }
    };
}

#[cfg(all(unix, not(target_os = "macos")))]
module_calls!(ModuleEntry(_library), ModuleExit);
#[cfg(target_os = "macos")]
module_calls!(bundleEntry(_bundle), bundleExit);
#[cfg(windows)]
module_calls!(InitDll(), ExitDll);

/// Gives the host a reference, which it is to release.
fn hand_over<C: Class, I: Interface>(object: ComWrapper<C>) -> *mut I {
    object.to_com_ptr().map_or(std::ptr::null_mut(), ComPtr::into_raw)
}

fn verdict(yes: bool) -> tresult {
    if yes { kResultOk } else { kResultFalse }
}

/// A panic has been logged, and must not reach the host.
fn guarded(work: impl FnOnce() -> bool) -> tresult {
    verdict(catch_unwind(AssertUnwindSafe(work)).unwrap_or(false))
}

/// Gives the host its answer, if its question had one.
///
/// # Safety
/// `target` is null or can be written.
unsafe fn answer<T>(target: *mut T, value: Option<T>) -> tresult {
    let Some(value) = value.filter(|_| !target.is_null()) else { return kInvalidArgument };
    // SAFETY: as promised.
    unsafe { target.write(value) };
    kResultOk
}
