//! The main thread's loop: on Linux the one that the host lends, on Windows the message queue.

use std::cell::RefCell;

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::{kNotImplemented, kResultOk, tresult};
use vst3::{ComPtr, ComRef};

use super::context::Context;

#[derive(Default)]
pub struct RunLoop(RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>);

impl RunLoop {
    pub fn is_empty(&self) -> bool {
        self.0.borrow().is_empty()
    }

    pub fn turn(&self) {
        serve_system();
        let watched = self.0.borrow().clone();
        for (handler, descriptor) in watched.into_iter().filter(|&(_, descriptor)| is_readable(descriptor)) {
            unsafe { handler.onFDIsSet(descriptor) };
        }
    }
}

impl IRunLoopTrait for Context {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        descriptor: FileDescriptor,
    ) -> tresult {
        self.require_main_thread("registerEventHandler");
        let handler = unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr();
        self.run_loop.0.borrow_mut().push((handler, descriptor));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.require_main_thread("unregisterEventHandler");
        self.run_loop.0.borrow_mut().retain(|(watched, _)| watched.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, _handler: *mut ITimerHandler, _interval: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _handler: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

#[cfg(unix)]
fn is_readable(descriptor: FileDescriptor) -> bool {
    unsafe { libc::poll(&mut libc::pollfd { fd: descriptor, events: libc::POLLIN, revents: 0 }, 1, 0) > 0 }
}

#[cfg(windows)]
fn is_readable(_descriptor: FileDescriptor) -> bool {
    unreachable!("run loops are for Linux")
}

#[cfg(unix)]
pub fn serve_system() {}

/// A window that is slow to draw always has another message, so a turn takes only so many.
#[cfg(windows)]
pub fn serve_system() {
    use windows_sys::Win32::UI::WindowsAndMessaging::*;

    let mut message = MSG::default();
    for _ in 0..16 {
        unsafe {
            if PeekMessageW(&mut message, std::ptr::null_mut(), 0, 0, PM_REMOVE) == 0 {
                break;
            }
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
    }
}
