//! What the window draws, for as long as it is open.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, Key, KeyCapture, NiceEguiApp};

use super::sizing::Sizing;
use crate::editor::app::App;
use crate::editor::teardown::Presence;
use crate::plugin::Instance;

pub(super) struct Content {
    instance: Arc<Instance>,
    sizing: Arc<Sizing>,
    app: Option<App>,
    /// Dropped last, which ends `Teardown`'s wait.
    presence: Presence,
}

impl Content {
    pub fn new(instance: Arc<Instance>, sizing: Arc<Sizing>, presence: Presence) -> Self {
        Self { instance, sizing, app: None, presence }
    }
}

impl NiceEguiApp for Content {
    fn build(
        &mut self,
        egui: egui::Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.presence.report_thread();
        self.sizing.opened(frame.baseview_window().size());
        self.app = Some(App::new(&egui, self.instance.clone(), host));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        #[cfg(windows)]
        if !ui.ctx().text_edit_focused() {
            super::space_bar::pass_to_host(ui.ctx(), frame.baseview_window());
        }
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
        self.sizing.resized(size);
    }
}
