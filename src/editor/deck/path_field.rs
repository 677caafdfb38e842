//! Choosing a file: by typing its path, or in the system's dialog.
//!
//! No system lets us close its dialog, so one may outlast the window and the instance. It holds neither, and
//! its answer is then dropped. The wrappers keep the library's code in memory for it.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::{Arc, Weak};
use std::task::{Context, Poll, Wake, Waker};
use std::time::{Duration, Instant};

use egui::{Event, Key, Rect, Ui};

use crate::editor::controls::Controls;
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, text_field};
use crate::plugin::Instance;

/// A dialog that cannot open gives the same answer as one that was cancelled, but sooner than anyone could
/// have cancelled it.
const FASTEST_CANCEL: Duration = Duration::from_millis(700);
/// With the gap before it. One width keeps rows in line, whatever their buttons say.
const BUTTON_WIDTH: f32 = 88.0;

/// A kind of file and its extensions.
type FileKind = Option<(&'static str, &'static [&'static str])>;

/// What the file is for.
pub struct Purpose {
    /// For screen readers.
    pub name: &'static str,
    pub hint: &'static str,
    /// The dialog's title.
    pub title: &'static str,
    /// With none, the dialog shows every file.
    pub kind: FileKind,
    /// The name to offer for a file that is to be written.
    pub new_name: Option<&'static str>,
}

#[derive(Default)]
pub struct PathField {
    typed: String,
    dialog: Option<Dialog>,
    written: Option<PathBuf>,
}

struct Dialog {
    answer: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>>,
    opened: Instant,
    /// Of a file that is to be written.
    new_kind: FileKind,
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

    /// For a file to read. Returns the typed path once `action` or Enter is pressed.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        row: Rect,
        purpose: &Purpose,
        action: Option<Button>,
    ) -> Option<PathBuf> {
        self.row(ui, row, purpose, action, true).then(|| self.path()).flatten()
    }

    /// For a file to write. The button says when it would replace one, and Enter alone never does that.
    pub fn show_to_save(&mut self, ui: &mut Ui, row: Rect, purpose: &Purpose, verb: &str) -> Option<PathBuf> {
        let path = self.path().map(|path| with_extension(path, purpose.kind));
        // Whatever the user does next may put the file out of date.
        self.written.take_if(|_| ui.input(|input| input.events.iter().any(is_press)));
        let exists = path.as_ref().is_some_and(|path| path.exists());
        let action = match exists {
            true if self.written == path => Button::new("Saved", purpose.title).lit(true, theme::ACCENT),
            true => Button::new("Replace", purpose.title).lit(true, theme::AMBER),
            false => Button::new(verb, purpose.title),
        };
        if !self.row(ui, row, purpose, Some(action), !exists) {
            return None;
        }
        // Shown in full, since a host's working folder is anyone's guess.
        Some(self.fill(std::path::absolute(path?).ok()?))
    }

    /// Shows how writing to the field's path went.
    pub fn report(&mut self, outcome: Result<(), String>, controls: &mut Controls) {
        self.written = self.path().filter(|_| outcome.is_ok());
        controls.refusal = None;
        outcome.unwrap_or_else(|error| controls.refuse(error));
    }

    fn fill(&mut self, path: PathBuf) -> PathBuf {
        self.typed = path.display().to_string();
        path
    }

    /// Returns whether the action was asked for.
    fn row(
        &mut self,
        ui: &mut Ui,
        mut row: Rect,
        purpose: &Purpose,
        action: Option<Button>,
        takes_enter: bool,
    ) -> bool {
        let field = row.cut_left(row.width() - BUTTON_WIDTH * if action.is_some() { 2.0 } else { 1.0 });
        let field = text_field(ui, field, purpose.name, purpose.hint, &mut self.typed);
        let mut is_chosen =
            takes_enter && field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let mut place = || row.cut_left(BUTTON_WIDTH).cut_right(BUTTON_WIDTH - 6.0);
        is_chosen |= action.is_some_and(|action| action.enabled(self.path().is_some()).show(ui, place()));
        let browse = if purpose.new_name.is_some() { "Save as…" } else { "Browse…" };
        if Button::new(browse, purpose.title).enabled(self.dialog.is_none()).show(ui, place()) {
            self.dialog = Some(Dialog::open(purpose));
        }
        if is_chosen || self.dialog.is_some() && ui.input(|input| !input.events.is_empty()) {
            ui.ctx().request_repaint();
        }
        is_chosen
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
        let new_kind = self.dialog.take()?.new_kind;
        controls.instance.request_repaint();
        let chosen = PathBuf::from(file?.path());
        let path = self.fill(with_extension(chosen.clone(), new_kind));
        // The dialog has asked about replacing only the name that it was given.
        (path == chosen || !path.exists()).then_some(path)
    }
}

impl Dialog {
    fn open(purpose: &Purpose) -> Self {
        let mut dialog = rfd::AsyncFileDialog::new().set_title(purpose.title);
        if let Some((kind, extensions)) = purpose.kind {
            dialog = dialog.add_filter(kind, extensions);
        }
        let answer: Pin<Box<dyn Future<Output = _> + Send>> = match purpose.new_name {
            Some(name) => Box::pin(dialog.set_file_name(name).save_file()),
            None => Box::pin(dialog.pick_file()),
        };
        Self { answer, opened: Instant::now(), new_kind: purpose.new_name.and(purpose.kind) }
    }
}

fn is_press(event: &Event) -> bool {
    matches!(event, Event::PointerButton { pressed: true, .. } | Event::Key { pressed: true, .. })
}

/// Adds the kind's extension unless the path has it.
fn with_extension(path: PathBuf, kind: FileKind) -> PathBuf {
    match kind {
        Some((_, [extension, ..]))
            if !path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)) =>
        {
            path.with_added_extension(extension)
        }
        _ => path,
    }
}
