//! The window inside a host's frame. The host may call back during any call to it, so nothing here stays
//! borrowed across one.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle, SpawnedEditor,
};
use vst3::ComPtr;
use vst3::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, ViewRect, kResultOk};

use super::edits::Edits;
use crate::editor::WindowOpener;
use crate::wrappers::link::Link;
use crate::wrappers::vst3::doorbell;

type Window = SpawnedEditor<<WindowOpener as Editor>::Handle>;

pub(super) struct Pane {
    pub opener: Rc<WindowOpener>,
    /// The object that owns this pane, as the host knows it.
    pub view: Cell<*mut IPlugView>,
    edits: Arc<Edits>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    window: RefCell<Option<Rc<Window>>>,
    /// The size that the frame is being asked for. The window has it already, or a later one.
    requested: Cell<Option<NativeSize<u32>>>,
}

impl Pane {
    pub fn new(opener: Rc<WindowOpener>, edits: Arc<Edits>) -> Rc<Self> {
        let (frame, window, requested) = Default::default();
        Rc::new(Self { opener, view: Cell::new(std::ptr::null_mut()), edits, frame, window, requested })
    }

    pub fn window(&self) -> Option<Rc<Window>> {
        self.window.borrow().clone()
    }

    fn link(&self) -> &Arc<Link> {
        &self.edits.handler.link
    }

    pub fn set_frame(self: &Rc<Self>, frame: Option<ComPtr<IPlugFrame>>) {
        self.frame.replace(frame);
        if self.window().is_some() {
            self.hang_bell();
            self.catch_up();
        }
    }

    fn hang_bell(self: &Rc<Self>) {
        let (pane, frame) = (Rc::downgrade(self), self.frame.borrow().clone());
        let catch_up = move || drop(pane.upgrade().inspect(|pane| pane.catch_up()));
        self.link().window_bell.hang(frame.and_then(|frame| doorbell::for_window(&frame, catch_up)));
    }

    fn catch_up(&self) {
        self.edits.deliver();
        self.edits.handler.tell_news();
        self.window().inspect(|open| open.handle.host_main_thread_callback(&open.window));
    }

    pub fn open(self: &Rc<Self>, parent: ParentWindowHandle) -> Result<(), Box<dyn Error>> {
        if self.opener.is_open() {
            return Err("it is open already".into());
        }
        self.hang_bell();
        let host = HostMethods {
            callbacks: Box::new(Resizer(Rc::downgrade(self))),
            main_thread_caller: Box::new(Ringer(self.link().clone())),
        };
        let spawned =
            self.opener.spawn(Some(parent), false, None, GuiContext::new(self.edits.clone()), Some(host));
        let shown = spawned.map(Rc::new).and_then(|open| {
            self.window.replace(Some(open.clone()));
            Ok(open.handle.show(&open.window)?)
        });
        shown.inspect_err(|_| self.close())
    }

    pub fn close(&self) {
        // The window ends its open gestures as it goes, so the bell has to outlast it.
        drop(self.window.take());
        self.link().window_bell.hang(None);
        self.catch_up();
    }

    /// Before there is a window, the frame has the size that it was told.
    pub fn follow_frame(&self, size: NativeSize<u32>) -> bool {
        self.requested.get() == Some(size)
            || self.window().is_none_or(|open| open.handle.set_size(size, &open.window).is_ok())
    }

    fn resize_frame(&self, size: NativeSize<u32>) -> bool {
        let Some(frame) = self.frame.borrow().clone() else { return false };
        self.requested.set(Some(size));
        // SAFETY: we hold a reference to the frame, and the view is alive while its window is.
        let result = unsafe { frame.resizeView(self.view.get(), &mut rectangle(size)) };
        self.requested.set(None);
        result == kResultOk
    }
}

pub(super) fn rectangle(size: NativeSize<u32>) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

struct Resizer(Weak<Pane>);

impl HostCallbacks for Resizer {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let resized =
            self.0.upgrade().is_some_and(|pane| pane.resize_frame(NativeSize::from_size(size, scale)));
        if resized { Ok(()) } else { Err("the host keeps its frame as it is".into()) }
    }

    /// VST3 has no call for a window that closed by itself.
    fn destroyed(&mut self) {}
}

struct Ringer(Arc<Link>);

impl HostMainThreadCaller for Ringer {
    fn call_main_thread(&mut self) {
        self.0.window_bell.ring();
    }
}
