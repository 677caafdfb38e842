//! Fields to type into.

use egui::text::CCursorRange;
use egui::{Align2, Id, Key, Margin, Rect, Response, TextEdit, Ui};

use crate::editor::theme::BODY;

/// A field that edits `text` in place.
pub fn text_field(ui: &mut Ui, rect: Rect, name: &str, hint: &'static str, text: &mut String) -> Response {
    let field = line(text, Id::unique(name)).hint_text(hint).margin(Margin::symmetric(8, 2));
    ui.place(rect, field).accessible_name(name)
}

/// A field that shows a value, and selects it for overtyping when it gets the focus. Returns what was
/// typed once Enter is pressed or the focus leaves; Escape drops it.
pub fn typed_value(ui: &mut Ui, rect: Rect, id: Id, name: &str, shown: &str, framed: bool) -> Option<String> {
    // What was shown when typing began, and the text since.
    let typing: Option<(String, String)> = ui.data(|data| data.get_temp(id));
    let focused = ui.memory(|memory| memory.has_focus(id));
    if typing.is_none() && focused {
        select_all(ui, id, shown);
    }
    let began = typing.is_none();
    let (before, mut text) = typing.unwrap_or_else(|| (shown.into(), shown.into()));
    let mut field = line(&mut text, id).align(Align2::CENTER_CENTER).margin(Margin::symmetric(2, 1));
    if !framed && !focused {
        field = field.frame(egui::Frame::new().inner_margin(Margin::symmetric(2, 1)));
    }
    let response = ui.place(rect, field).accessible_name(name);
    if response.has_focus() {
        // The click that gave the focus has also placed the cursor.
        if (began || response.clicked()) && text == before && !response.dragged() {
            select_all(ui, id, &text);
        }
        ui.data_mut(|data| data.insert_temp(id, (before, text)));
        return None;
    }
    ui.data_mut(|data| data.remove::<(String, String)>(id));
    let cancelled = ui.input(|input| input.key_pressed(Key::Escape));
    (text != before && !cancelled).then_some(text)
}

fn line(text: &mut String, id: Id) -> TextEdit<'_> {
    TextEdit::singleline(text).id(id).font(BODY).align(Align2::LEFT_CENTER)
}

fn select_all(ui: &Ui, id: Id, text: &str) {
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::select_all_str(text)));
    state.store(ui.ctx(), id);
}
