//! What a host does to an open window.

use std::cell::RefCell;
use std::error::Error;
use std::io;
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{EditorHandle, HostCallbacks, HostMethods, ParentWindowHandle};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{self, HandlerError};

use super::sizing::Sizing;
use crate::editor::teardown::Teardown;
use crate::plugin::Instance;

/// The native window, which is not closed until its content and its thread have gone.
pub struct Window {
    native: baseview::Window,
    _teardown: Teardown,
    frame: Frame,
}

impl Window {
    pub(super) fn new(native: baseview::Window, teardown: Teardown, frame: Frame) -> Self {
        Self { native, _teardown: teardown, frame }
    }
}

/// The host's frame round the window. The window itself asks it to follow the user's drag, but not a scale
/// that turns out to be another than was expected.
pub(super) struct Frame {
    sizing: Arc<Sizing>,
    host: Option<SharedCallbacks>,
}

impl Frame {
    pub fn share(sizing: Arc<Sizing>, host: Option<HostMethods>) -> (Self, Option<HostMethods>) {
        let share = |HostMethods { callbacks, main_thread_caller }| {
            let shared = SharedCallbacks(Rc::new(RefCell::new(callbacks)));
            (shared.clone(), HostMethods { callbacks: Box::new(shared), main_thread_caller })
        };
        let (ours, theirs) = host.map(share).unzip();
        (Self { sizing, host: ours }, theirs)
    }

    fn fit(&self) {
        if let Some((mut host, size)) = self.host.clone().zip(self.sizing.correction()) {
            // A host that refuses crops the window, and there is no more to be done.
            let _ = host.request_resize(size.physical.into(), size.scale_factor);
        }
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        self.sizing.closed();
    }
}

/// A call that comes during another is an echo of it, and is left out.
#[derive(Clone)]
struct SharedCallbacks(Rc<RefCell<Box<dyn HostCallbacks>>>);

impl HostCallbacks for SharedCallbacks {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.0.try_borrow_mut().map_or(Ok(()), |mut host| host.request_resize(size, scale))
    }

    fn destroyed(&mut self) {
        if let Ok(mut host) = self.0.try_borrow_mut() {
            host.destroyed();
        }
    }
}

/// The framework's handle, but a window that the host only hides also falls silent and stops metering.
pub struct Handle {
    inner: EguiEditorHandle,
    instance: Arc<Instance>,
}

impl Handle {
    pub(super) fn new(inner: EguiEditorHandle, instance: Arc<Instance>) -> Self {
        Self { inner, instance }
    }
}

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = Window;
    type Error = baseview::Error;

    fn show(&self, window: &Window) -> Outcome {
        self.instance.set_window_visible(true);
        self.inner.show(&window.native).map(|()| window.frame.fit())
    }

    fn hide(&self, window: &Window) -> Outcome {
        self.instance.set_window_visible(false);
        self.inner.hide(&window.native)
    }

    fn run_until_closed(window: Window) -> Outcome {
        EguiEditorHandle::run_until_closed(window.native)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Outcome {
        self.inner.set_parent(parent, &window.native)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Outcome {
        self.inner.set_size(size, &window.native)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &Window) -> Option<NativeSize<u32>> {
        Some(window.frame.sizing.nearest(size))
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Outcome {
        if !window.frame.sizing.suggest_scale(scale) {
            return Err(
                HandlerError::from(io::Error::other(format!("no screen has a scale of {scale}"))).into()
            );
        }
        self.inner.set_fallback_scale_factor(scale, &window.native).map(|()| window.frame.fit())
    }

    fn host_main_thread_callback(&self, window: &Window) {
        self.inner.host_main_thread_callback(&window.native);
    }

    fn state_changed(&self) {
        self.instance.request_repaint();
    }

    fn param_value_changed(&self, _id: &str, _travel: f32) {
        self.instance.request_repaint();
    }

    fn param_modulation_changed(&self, _id: &str, _offset: f32) {
        self.instance.request_repaint();
    }
}
