//! The editor as a VST3 view.

mod edits;
mod pane;

use std::ffi::{CStr, c_void};
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{Editor, EditorHandle, ParentWindowHandle};
use nice_plug::prelude::nice_error;
use vst3::Steinberg::*;
use vst3::{ComRef, ComWrapper};

use super::handler::Handler;
use super::{answer, guarded, hand_over, verdict};
use crate::editor::WindowOpener;
use edits::Edits;
use pane::{Pane, rectangle};

const PLATFORM: FIDString = if cfg!(windows) {
    kPlatformTypeHWND
} else if cfg!(target_os = "macos") {
    kPlatformTypeNSView
} else {
    kPlatformTypeX11EmbedWindowID
};

struct View(Rc<Pane>);

impl vst3::Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

pub(super) fn create(opener: Rc<WindowOpener>, handler: Arc<Handler>) -> *mut IPlugView {
    let pane = Pane::new(opener, Edits::new(handler));
    pane.view.set(hand_over(ComWrapper::new(View(pane.clone()))));
    pane.view.get()
}

fn parent_handle(parent: NonNull<c_void>) -> Option<ParentWindowHandle> {
    Some(if cfg!(windows) {
        ParentWindowHandle::Win32Hwnd(parent.addr().try_into().ok()?)
    } else if cfg!(target_os = "macos") {
        ParentWindowHandle::AppKitNsView(parent)
    } else {
        ParentWindowHandle::XcbWindow(parent.addr().try_into().ok()?)
    })
}

/// Window systems count a side in 16 bits, and have no empty windows.
fn size_of(rectangle: &ViewRect) -> Option<NativeSize<u32>> {
    let side = |from: i32, to: i32| {
        u32::try_from(to.checked_sub(from)?).ok().filter(|side| (1..1 << 15).contains(side))
    };
    Some(NativeSize::new(side(rectangle.left, rectangle.right)?, side(rectangle.top, rectangle.bottom)?))
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        verdict(!platform.is_null() && unsafe { CStr::from_ptr(platform) == CStr::from_ptr(PLATFORM) })
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        let supported = unsafe { self.isPlatformTypeSupported(platform) } == kResultOk;
        let Some(parent) = NonNull::new(parent).filter(|_| supported).and_then(parent_handle) else {
            return kInvalidArgument;
        };
        guarded(|| {
            self.0.open(parent).inspect_err(|error| nice_error!("The editor cannot open: {error}")).is_ok()
        })
    }

    unsafe fn removed(&self) -> tresult {
        self.close()
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        self.0.set_frame(unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr()));
        kResultOk
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        unsafe { answer(size, Some(rectangle(self.0.opener.size()))) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        let size = unsafe { size.as_ref() }.and_then(size_of);
        size.map_or(kInvalidArgument, |size| guarded(|| self.0.follow_frame(size)))
    }

    unsafe fn canResize(&self) -> tresult {
        kResultOk
    }

    unsafe fn checkSizeConstraint(&self, rectangle: *mut ViewRect) -> tresult {
        let Some(rectangle) = (unsafe { rectangle.as_mut() }) else { return kInvalidArgument };
        let size = self.0.opener.nearest_size(size_of(rectangle).unwrap_or(NativeSize::new(1, 1)));
        rectangle.right = rectangle.left.saturating_add_unsigned(size.width);
        rectangle.bottom = rectangle.top.saturating_add_unsigned(size.height);
        kResultOk
    }

    // The window takes its input from the system, so these are left to the host.

    unsafe fn onWheel(&self, _distance: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, _key: char16, _code: i16, _modifiers: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _key: char16, _code: i16, _modifiers: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _focused: TBool) -> tresult {
        kResultFalse
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        guarded(|| match self.0.window() {
            Some(open) => open.handle.set_fallback_scale_factor(scale.into(), &open.window).is_ok(),
            None => self.0.opener.suggest_scale(scale.into()),
        })
    }
}

impl View {
    fn close(&self) -> tresult {
        guarded(|| self.0.window().map(drop).inspect(|()| self.0.close()).is_some())
    }
}

impl Drop for View {
    /// For a host that releases the view without removing it.
    fn drop(&mut self) {
        self.close();
    }
}
