//! Choosing a file: by typing its path, or in the system's dialog.
//!
//! No system lets us close its dialog, so one may outlast the window and the instance. It holds neither, and
//! its answer is then dropped. The wrappers keep the library's code in memory for it.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::{Arc, Weak};
use std::task::{Context, Poll, Wake, Waker};
use std::time::{Duration, Instant};

use egui::{Key, Rect, Ui};

use crate::editor::controls::Controls;
use crate::editor::widgets::{Button, Cut, text_field};
use crate::plugin::Instance;

/// A dialog that cannot open gives the same answer as one that was cancelled, but sooner than anyone could
/// have cancelled it.
const FASTEST_CANCEL: Duration = Duration::from_millis(700);

/// What the file is for.
pub struct Purpose {
    /// For screen readers.
    pub name: &'static str,
    pub hint: &'static str,
    /// The dialog's title.
    pub title: &'static str,
    /// A kind of file and its extensions. With none, the dialog shows every file.
    pub kind: Option<(&'static str, &'static [&'static str])>,
    /// The name to offer for a file that is to be written.
    pub new_name: Option<String>,
}

#[derive(Default)]
pub struct PathField {
    typed: String,
    dialog: Option<Dialog>,
}

struct Dialog {
    answer: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>>,
    opened: Instant,
}

struct Repaint(Weak<Instance>);

impl Wake for Repaint {
    fn wake(self: Arc<Self>) {
        if let Some(instance) = self.0.upgrade() {
            instance.request_repaint();
        }
    }
}

impl PathField {
    /// The path as file managers copy it or as people type it: perhaps in quotes, perhaps from `~`.
    pub fn path(&self) -> Option<PathBuf> {
        let text = self.typed.trim().trim_matches(['"', '\'']);
        match (text.strip_prefix("~/"), dirs::home_dir()) {
            (Some(rest), Some(home)) => Some(home.join(rest)),
            _ => (!text.is_empty()).then(|| text.into()),
        }
    }

    /// Returns the typed path once `action` is pressed, or Enter if `takes_enter`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut row: Rect,
        purpose: &Purpose,
        action: Button,
        takes_enter: bool,
    ) -> Option<PathBuf> {
        let field = row.cut_left(row.width() - 162.0);
        let field = text_field(ui, field, purpose.name, purpose.hint, &mut self.typed);
        row.cut_left(6.0);
        let entered = takes_enter && field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let is_chosen = action.enabled(self.path().is_some()).at_left(ui, &mut row) || entered;
        let browse = if purpose.new_name.is_some() { "Save as…" } else { "Browse…" };
        if Button::new(browse, purpose.title).enabled(self.dialog.is_none()).at_left(ui, &mut row) {
            self.dialog = Some(Dialog::open(purpose));
        }
        if is_chosen || self.dialog.is_some() && ui.input(|input| !input.events.is_empty()) {
            ui.ctx().request_repaint();
        }
        self.path().filter(|_| is_chosen)
    }

    /// The dialog's answer. It runs beside the window, which looks in on it from any page and never waits.
    pub fn poll(&mut self, controls: &mut Controls) -> Option<PathBuf> {
        let dialog = self.dialog.as_mut()?;
        let waker = Waker::from(Arc::new(Repaint(Arc::downgrade(&controls.instance))));
        let Poll::Ready(file) = dialog.answer.as_mut().poll(&mut Context::from_waker(&waker)) else {
            return None;
        };
        if file.is_none() && dialog.opened.elapsed() < FASTEST_CANCEL {
            controls.refuse(
                "No file dialog is available here (on Linux it needs a desktop portal or zenity). Type or paste \
                 the file's path instead.",
            );
        }
        self.dialog = None;
        let path = PathBuf::from(file?.path());
        self.typed = path.display().to_string();
        controls.instance.request_repaint();
        Some(path)
    }
}

impl Dialog {
    fn open(purpose: &Purpose) -> Self {
        let mut dialog = rfd::AsyncFileDialog::new().set_title(purpose.title);
        if let Some((kind, extensions)) = purpose.kind {
            dialog = dialog.add_filter(kind, extensions);
        }
        let answer: Pin<Box<dyn Future<Output = _> + Send>> = match &purpose.new_name {
            Some(name) => Box::pin(dialog.set_file_name(name).save_file()),
            None => Box::pin(dialog.pick_file()),
        };
        Self { answer, opened: Instant::now() }
    }
}
