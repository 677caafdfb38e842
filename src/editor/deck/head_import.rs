//! Loading a measured head from a SOFA file.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::time::{Duration, Instant};

use egui::{Key, Rect, Spinner, Ui};

use crate::editor::controls::Controls;
use crate::editor::relevance::uses_measured_head;
use crate::editor::theme::{self, CONTROL_HEIGHT};
use crate::editor::widgets::{Button, Cut, label, text_field};
use crate::plugin::Instance;
use crate::settings::{HeadModel, Parameter};

/// A dialog that cannot open gives the same answer as one that was cancelled, but sooner than anyone could
/// have cancelled it.
const FASTEST_CANCEL: Duration = Duration::from_millis(700);

#[derive(Default)]
pub struct HeadImport {
    typed_path: String,
    dialog: Option<Dialog>,
}

struct Dialog {
    answer: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>>,
    opened: Instant,
}

impl Wake for Instance {
    fn wake(self: Arc<Self>) {
        self.request_repaint();
    }
}

impl HeadImport {
    pub fn show(&mut self, ui: &mut Ui, mut area: Rect, controls: &mut Controls) {
        let mut row = area.cut_top(20.0);
        label(ui, &mut row, "Measured head", theme::BODY, theme::LABEL);
        area.cut_top(3.0);

        let mut row = area.cut_top(CONTROL_HEIGHT);
        let imported = controls.status.imported_head.is_some();
        if imported && Button::new("Remove", "Goes back to the built-in head.").at_right(ui, &mut row) {
            controls.instance.remove_head();
        }
        label(ui, &mut row, controls.head().name(), theme::LARGE, theme::TEXT);
        label(
            ui,
            &mut row,
            if imported { "saved in the project" } else { "built in" },
            theme::BODY,
            theme::FAINT,
        );
        area.cut_top(8.0);
        self.path_row(ui, area.cut_top(CONTROL_HEIGHT + 2.0), controls);
        area.cut_top(8.0);
        progress_row(ui, area.cut_top(CONTROL_HEIGHT), controls);
    }

    fn path_row(&mut self, ui: &mut Ui, mut row: Rect, controls: &mut Controls) {
        let field = row.cut_left(row.width() - 148.0);
        let field = text_field(ui, field, "SOFA path", "Path of a SOFA file", &mut self.typed_path);
        row.cut_left(6.0);
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let typed = !self.typed_path.trim().is_empty();
        if Button::new("Load", "Reads the file at this path.").enabled(typed).at_left(ui, &mut row)
            || entered && typed
        {
            controls.instance.import_head(path_from(&self.typed_path));
            ui.ctx().request_repaint();
        }
        if Button::new("Browse…", "Picks a SOFA file.").enabled(self.dialog.is_none()).at_left(ui, &mut row)
        {
            let dialog =
                rfd::AsyncFileDialog::new().set_title("Choose a head").add_filter("SOFA", &["sofa", "SOFA"]);
            self.dialog = Some(Dialog { answer: Box::pin(dialog.pick_file()), opened: Instant::now() });
            ui.ctx().request_repaint();
        }
    }

    /// The dialog runs beside the window, which looks in on it and never waits.
    pub fn poll_dialog(&mut self, controls: &mut Controls) {
        let Some(dialog) = &mut self.dialog else { return };
        let waker = Waker::from(controls.instance.clone());
        let Poll::Ready(file) = dialog.answer.as_mut().poll(&mut Context::from_waker(&waker)) else { return };
        match file {
            Some(file) => {
                self.typed_path = file.path().display().to_string();
                controls.instance.import_head(file.path().into());
                controls.instance.request_repaint();
            }
            None if dialog.opened.elapsed() < FASTEST_CANCEL => controls.refuse(
                "No file dialog is available here (on Linux it needs a desktop portal or zenity). Type or paste \
                 the file's path instead.",
            ),
            None => {}
        }
        self.dialog = None;
    }
}

fn progress_row(ui: &mut Ui, mut row: Rect, controls: &mut Controls) {
    if let Some(loading) = &controls.status.loading {
        ui.place(row.cut_left(16.0).centred(16.0), Spinner::new().size(14.0).color(theme::ACCENT));
        row.cut_left(8.0);
        let name = loading.path.file_name().unwrap_or_default().to_string_lossy();
        let text =
            if loading.preparing { "Step 2 of 2: making filters from" } else { "Step 1 of 2: reading" };
        label(ui, &mut row, &format!("{text} {name}"), theme::BODY, theme::LABEL);
    } else if !uses_measured_head(&controls.settings) {
        let imported = controls.status.imported_head.is_some();
        let colour = if imported { theme::AMBER } else { theme::FAINT };
        label(ui, &mut row, "Not heard with this head model.", theme::BODY, colour);
        if imported && Button::new("Use it", "Sets Head Model to Measured.").at_left(ui, &mut row) {
            controls.set(Parameter::HeadModel, HeadModel::Measured as usize as f32);
        }
    }
}

/// A path as file managers copy it or as people type it: perhaps in quotes, perhaps from `~`.
fn path_from(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    match (text.strip_prefix("~/"), dirs::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}
