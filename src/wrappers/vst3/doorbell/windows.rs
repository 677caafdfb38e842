//! A window that only takes messages, which the host's own loop delivers.

use std::ptr::{null, null_mut};
use std::rc::Rc;

use vst3::ComPtr;
use vst3::Steinberg::FUnknown;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::wrappers::link::Bell;

type Task = Rc<dyn Fn()>;

struct MessageBell(HWND);

// SAFETY: any thread may post to a window.
unsafe impl Send for MessageBell {}
unsafe impl Sync for MessageBell {}

pub(super) fn for_instance(
    _hosts: &[ComPtr<FUnknown>],
    task: impl Fn() + Send + 'static,
) -> Option<Box<dyn Bell>> {
    // SAFETY: the window owns the task from here until `WM_NCDESTROY`. It is of a class of the system's,
    // so that there is none to register and take back.
    unsafe {
        let window = CreateWindowExW(
            0,
            w!("Static"),
            null(),
            0,
            0,
            0,
            0,
            0,
            HWND_MESSAGE,
            null_mut(),
            null_mut(),
            null(),
        );
        if window.is_null() {
            return None;
        }
        SetWindowLongPtrW(window, GWLP_USERDATA, Box::into_raw(Box::<Task>::new(Rc::new(task))) as isize);
        SetWindowLongPtrW(window, GWLP_WNDPROC, on_message as *const () as isize);
        Some(Box::new(MessageBell(window)))
    }
}

unsafe extern "system" fn on_message(window: HWND, message: u32, first: WPARAM, second: LPARAM) -> LRESULT {
    // SAFETY: the data is the task, and `WM_NCDESTROY` is a window's last message.
    unsafe {
        let task = GetWindowLongPtrW(window, GWLP_USERDATA) as *mut Task;
        match message {
            // A copy, since the host may remove the plugin during the task.
            WM_APP => Rc::clone(&*task)(),
            WM_NCDESTROY => drop(Box::from_raw(task)),
            _ => return DefWindowProcW(window, message, first, second),
        }
    }
    0
}

impl Bell for MessageBell {
    fn ring(&self) {
        // SAFETY: the message carries nothing.
        unsafe { PostMessageW(self.0, WM_APP, 0, 0) };
    }
}

impl Drop for MessageBell {
    fn drop(&mut self) {
        // SAFETY: the window is ours. Only its own thread can destroy it; any other has to ask.
        unsafe {
            if DestroyWindow(self.0) == 0 {
                PostMessageW(self.0, WM_CLOSE, 0, 0);
            }
        }
    }
}
