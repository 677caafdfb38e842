//! On Windows the window's library takes every key out of the host's queue, whatever it is told to ignore.

use egui::{Context, Event, Key};
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::VK_SPACE;
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, PostMessageW, WM_KEYDOWN, WM_KEYUP};

/// The fields of a key message: one stroke of the space bar's scan code, and two flags.
const STROKE: LPARAM = 1 | 0x39 << 16;
const WAS_DOWN: LPARAM = 1 << 30;
const GOES_UP: LPARAM = 1 << 31;

/// Takes this frame's strokes of the space bar from the editor, and posts them to the host's window.
pub(super) fn pass_to_host(egui: &Context, window: &WindowContext) {
    let Ok(RawWindowHandle::Win32(own)) = window.window_handle().map(|handle| handle.as_raw()) else {
        return;
    };
    // SAFETY: the window is open.
    let parent = unsafe { GetParent(own.hwnd.get() as HWND) };
    if parent.is_null() {
        return;
    }
    let keep = |event: &Event| {
        let &Event::Key { key: Key::Space, pressed, repeat, .. } = event else { return true };
        let (message, flags) = match (pressed, repeat) {
            (true, false) => (WM_KEYDOWN, 0),
            (true, true) => (WM_KEYDOWN, WAS_DOWN),
            (false, _) => (WM_KEYUP, WAS_DOWN | GOES_UP),
        };
        // SAFETY: the message carries no pointer.
        unsafe { PostMessageW(parent, message, VK_SPACE.into(), STROKE | flags) };
        false
    };
    egui.input_mut(|input| input.events.retain(keep));
}
