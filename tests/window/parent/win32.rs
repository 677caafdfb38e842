//! A host's window in the top left corner of the screen, worked with the system's own input.

use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, RECT, WPARAM};
use windows_sys::Win32::UI::HiDpi::GetDpiForWindow;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::daw::Size;

thread_local! {
    /// `v` for each time that the host saw the space bar go down, and `^` for up.
    static STROKES: RefCell<String> = const { RefCell::new(String::new()) };
}

unsafe extern "system" fn on_message(window: HWND, message: u32, key: WPARAM, flags: LPARAM) -> LRESULT {
    if matches!(message, WM_KEYDOWN | WM_KEYUP) && key == usize::from(VK_SPACE) {
        STROKES.with_borrow_mut(|strokes| strokes.push(if message == WM_KEYDOWN { 'v' } else { '^' }));
    }
    unsafe { DefWindowProcW(window, message, key, flags) }
}

pub struct Parent(HWND);

impl Parent {
    pub fn new() -> Self {
        let name = w!("Uncross tests");
        unsafe {
            RegisterClassW(&WNDCLASSW {
                lpfnWndProc: Some(on_message),
                lpszClassName: name,
                ..Default::default()
            });
            let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN;
            let window = CreateWindowExW(
                0,
                name,
                name,
                style,
                0,
                0,
                64,
                64,
                null_mut(),
                null_mut(),
                null_mut(),
                null(),
            );
            assert!(!window.is_null(), "there is no screen");
            SetForegroundWindow(window);
            Self(window)
        }
    }

    pub fn handle(&self) -> *mut c_void {
        self.0
    }

    pub fn resize(&self, [width, height]: Size) {
        unsafe { SetWindowPos(self.0, null_mut(), 0, 0, width as i32, height as i32, SWP_NOZORDER) };
    }

    /// As the system has it, whatever the plugin says.
    pub fn child_size(&self) -> Size {
        let mut child = RECT::default();
        assert_ne!(unsafe { GetClientRect(GetWindow(self.0, GW_CHILD), &mut child) }, 0);
        [child.right as u32, child.bottom as u32]
    }

    pub fn scale(&self) -> f64 {
        f64::from(unsafe { GetDpiForWindow(self.0) }) / 96.0
    }

    pub fn point(&self, [x, y]: [i32; 2]) {
        unsafe { SetCursorPos(x, y) };
    }

    pub fn button(&self, downs: &[bool]) {
        for &down in downs {
            unsafe { mouse_event(if down { MOUSEEVENTF_LEFTDOWN } else { MOUSEEVENTF_LEFTUP }, 0, 0, 0, 0) };
        }
    }

    /// Fails unless the key goes to the editor's window.
    pub fn space_bar(&self, down: bool) {
        unsafe {
            assert_eq!(GetFocus(), GetWindow(self.0, GW_CHILD));
            keybd_event(VK_SPACE as u8, 0x39, if down { 0 } else { KEYEVENTF_KEYUP }, 0);
        }
    }

    pub fn take_strokes(&self) -> String {
        STROKES.take()
    }
}

impl Drop for Parent {
    fn drop(&mut self) {
        unsafe { DestroyWindow(self.0) };
    }
}
