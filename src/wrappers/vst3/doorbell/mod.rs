//! Ways to the host's main thread, which VST3 leaves to each system.
//!
//! A bell is made and dropped on that thread. Its task runs there after each ring, and never after the drop.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(all(unix, not(target_os = "macos")), path = "linux.rs")]
mod system;

use vst3::ComPtr;
use vst3::Steinberg::FUnknown;

use crate::wrappers::link::Bell;

/// `hosts` are the objects that the host has introduced itself with.
pub(super) fn for_instance(
    hosts: &[ComPtr<FUnknown>],
    task: impl Fn() + Clone + Send + 'static,
) -> Option<Box<dyn Bell>> {
    system::for_instance(hosts, task)
}

/// None where the window runs on the main thread anyway.
#[cfg(feature = "editor")]
pub(super) fn for_window(
    frame: &ComPtr<vst3::Steinberg::IPlugFrame>,
    task: impl Fn() + 'static,
) -> Option<Box<dyn Bell>> {
    #[cfg(all(unix, not(target_os = "macos")))]
    return system::RunLoopBell::on(frame.cast()?, task);
    #[cfg(any(windows, target_os = "macos"))]
    {
        let _ = (frame, task);
        None
    }
}
