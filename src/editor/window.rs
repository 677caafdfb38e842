//! The framework's side of the editor: opening, sizing, hiding and closing a window.

use std::cell::RefCell;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{self, HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, Key, KeyCapture, NiceEguiApp,
    RepaintNotifier, create_egui_editor,
};

use super::app::{App, DEFAULT_SIZE, LARGEST_SIZE, SMALLEST_SIZE};
use super::teardown::{self, Presence, Teardown};
use crate::plugin::Instance;

/// Makes each window afresh. The framework's own editor would keep one `App`, with its thread, for the
/// life of the instance, never tell it that its window has closed, and ignore a restored size.
pub struct WindowOpener {
    instance: Arc<Instance>,
    notifier: RepaintNotifier,
    latest: RefCell<Option<Arc<EguiEditorState>>>,
}

impl WindowOpener {
    pub(crate) fn new(instance: Arc<Instance>) -> Self {
        let notifier = RepaintNotifier::new();
        let shared = notifier.clone();
        instance.on_repaint(move || shared.request_repaint());
        Self { instance, notifier, latest: RefCell::new(None) }
    }

    fn remembered_size(&self) -> LogicalSize<f32> {
        let size =
            self.instance.preferences().window_size.map_or(DEFAULT_SIZE, |size| size.map(f32::from).into());
        let size = size.clamp(SMALLEST_SIZE, LARGEST_SIZE);
        LogicalSize::new(size.x, size.y)
    }
}

impl Editor for WindowOpener {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(self.remembered_size(), 1.0);
        let settings = EguiNiceSettings::new().with_tile("Uncross").with_resize_hint(self.resize_hint());
        let (presence, teardown) = teardown::pair();
        let content = Content { instance: self.instance.clone(), app: None, presence };
        let editor = create_egui_editor(state.clone(), self.notifier.clone(), settings, content)
            .ok_or("no window can be made")?;
        let spawned = editor.spawn(parent, wait_for_parent, fallback_scale_factor, gui_context, host)?;
        self.latest.replace(Some(state));
        let handle = Handle { inner: spawned.handle, instance: self.instance.clone() };
        Ok(SpawnedEditor { handle, window: Window { native: spawned.window, _teardown: teardown } })
    }

    fn size(&self) -> NativeSize<u32> {
        let latest = self.latest.borrow();
        let scale = latest.as_ref().map_or(1.0, |state| {
            f64::from(state.physical_size().width) / f64::from(state.logical_size().width)
        });
        let open = latest.as_ref().filter(|state| state.is_open());
        let size = open.map_or_else(|| self.remembered_size(), |state| state.logical_size());
        NativeSize::from_size(size.into(), if scale.is_normal() { scale } else { 1.0 })
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller promises what this needs, that the process is ours alone.
        unsafe { baseview::assume_standalone_in_process() }
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(SMALLEST_SIZE.x, SMALLEST_SIZE.y))
    }
}

struct Content {
    instance: Arc<Instance>,
    app: Option<App>,
    /// Dropped last, which ends `Teardown`'s wait.
    presence: Presence,
}

/// The native window, which is not closed until its content and its thread have gone.
pub struct Window {
    native: baseview::Window,
    _teardown: Teardown,
}

impl NiceEguiApp for Content {
    fn build(
        &mut self,
        egui: egui::Context,
        host: GuiContext,
        _frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.presence.report_thread();
        self.app = Some(App::new(&egui, self.instance.clone(), host));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        // A fault in the window must not unwind into the host, or stop the sound.
        match &mut self.app {
            Some(app) => {
                if catch_unwind(AssertUnwindSafe(|| app.show(ui))).is_err() {
                    self.app = None;
                    ui.ctx().request_repaint();
                }
            }
            None => {
                ui.label("This window has failed; the sound is not affected. Close it and open it again.");
            }
        }
        // The space bar belongs to the host's transport unless text is being typed.
        frame.set_key_capture(if ui.ctx().text_edit_focused() {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreKeys(vec![Key::Character(" ".into())])
        });
    }

    fn resized(&mut self, size: WindowSize) {
        let size = [size.logical.width, size.logical.height].map(|length| length.round() as u16);
        self.instance.change_preferences(|preferences| preferences.window_size = Some(size));
    }
}

/// The framework's handle, but a window that the host only hides also falls silent and stops metering.
pub struct Handle {
    inner: EguiEditorHandle,
    instance: Arc<Instance>,
}

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = Window;
    type Error = baseview::Error;

    fn show(&self, window: &Self::Window) -> Outcome {
        self.instance.set_window_visible(true);
        self.inner.show(&window.native)
    }

    fn hide(&self, window: &Self::Window) -> Outcome {
        self.instance.set_window_visible(false);
        self.inner.hide(&window.native)
    }

    fn run_until_closed(window: Self::Window) -> Outcome {
        EguiEditorHandle::run_until_closed(window.native)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Self::Window) -> Outcome {
        self.inner.set_parent(parent, &window.native)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Outcome {
        self.inner.set_size(size, &window.native)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Option<NativeSize<u32>> {
        self.inner.adjust_size(size, &window.native)
    }

    fn set_fallback_scale_factor(&self, scale_factor: f64, window: &Self::Window) -> Outcome {
        self.inner.set_fallback_scale_factor(scale_factor, &window.native)
    }

    fn host_main_thread_callback(&self, window: &Self::Window) {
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
