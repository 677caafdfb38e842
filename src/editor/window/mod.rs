//! The framework's side of the editor: opening, sizing, hiding and closing a window.

mod content;
mod handle;
mod sizing;
#[cfg(windows)]
mod space_bar;
mod system;

use std::error::Error;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, RepaintNotifier, baseview, create_egui_editor};

use super::app::SMALLEST_SIZE;
use super::teardown;
use crate::plugin::Instance;
use content::Content;
use handle::{Frame, Handle, Window};
use sizing::Sizing;

/// Makes each window afresh. The framework's own editor would keep one `App`, with its thread, for the
/// life of the instance, never tell it that its window has closed, and ignore a restored size.
pub struct WindowOpener {
    instance: Arc<Instance>,
    notifier: RepaintNotifier,
    sizing: Arc<Sizing>,
}

impl WindowOpener {
    /// None on a system where opening a window would crash.
    pub(crate) fn new(instance: Arc<Instance>) -> Option<Self> {
        let notifier = RepaintNotifier::new();
        let shared = notifier.clone();
        instance.on_repaint(move || shared.request_repaint());
        let sizing = Arc::new(Sizing::new(instance.clone()));
        system::has_windows().then_some(Self { instance, notifier, sizing })
    }

    pub(crate) fn is_open(&self) -> bool {
        self.sizing.is_open()
    }

    /// The host's scale for windows to come. False if no screen has such a scale.
    pub(crate) fn suggest_scale(&self, scale: f64) -> bool {
        self.sizing.suggest_scale(scale)
    }

    pub(crate) fn nearest_size(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        self.sizing.nearest(size)
    }
}

impl Editor for WindowOpener {
    type Handle = Handle;

    /// The host's scale has come by way of `suggest_scale` or the handle already.
    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        _host_scale: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(self.sizing.remembered(), 1.0);
        let settings = EguiNiceSettings::new().with_tile("Uncross").with_resize_hint(self.resize_hint());
        let (presence, teardown) = teardown::pair();
        let content = Content::new(self.instance.clone(), self.sizing.clone(), presence);
        let editor = create_egui_editor(state, self.notifier.clone(), settings, content)
            .ok_or("no window can be made")?;
        let (frame, host) = Frame::share(self.sizing.clone(), host);
        // On X11, a scale that is given from the start enlarges the content but not the window.
        let first_scale = cfg!(windows).then(|| self.sizing.scale());
        let spawned = editor.spawn(parent, wait_for_parent, first_scale, gui_context, host)?;
        let window = Window::new(spawned.window, teardown, frame);
        let handle = Handle::new(spawned.handle, self.instance.clone());
        if let Some(scale) = self.sizing.host_scale() {
            handle.set_fallback_scale_factor(scale, &window)?;
        }
        Ok(SpawnedEditor { handle, window })
    }

    fn size(&self) -> NativeSize<u32> {
        self.sizing.tell()
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller promises what this needs, that the process is ours alone.
        unsafe { baseview::assume_standalone_in_process() }
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(SMALLEST_SIZE.x, SMALLEST_SIZE.y))
    }
}
