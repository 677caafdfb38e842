//! The window's controls. Each is given the rectangle that it fills.

mod buttons;
mod entry;
mod knob;
mod prose;

use egui::{
    Align2, Color32, FontId, Id, Pos2, Rect, Response, Role, Sense, Spinner, Stroke, StrokeKind, Ui,
    WidgetInfo, vec2,
};

pub(super) use buttons::{Button, Segments, choice_list, choice_name, choice_row};
pub(super) use entry::{text_field, typed_value};
pub(super) use knob::{arrow_keys, display_step, display_value, drag_speed, knob};
pub(super) use prose::{numbered, scrolled, step};

use super::theme::{self, PADDING};
use crate::plugin::title_case;
use crate::settings::Parameter;

/// A longer message is shortened, so that the controls stay in view whatever a file is called.
const LONGEST_MESSAGE: usize = 400;

/// Layout by slicing strips off a rectangle.
pub(super) trait Cut {
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    /// The middle strip of this height.
    fn centred(&self, height: f32) -> Rect;

    /// A gap, and then a row of controls.
    fn next_row(&mut self) -> Rect {
        self.cut_top(6.0);
        self.cut_top(theme::CONTROL_HEIGHT + 2.0)
    }
}

impl Cut for Rect {
    fn cut_top(&mut self, height: f32) -> Rect {
        let strip = self.with_max_y(self.top() + height);
        self.min.y += height;
        strip
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let strip = self.with_min_y(self.bottom() - height);
        self.max.y -= height;
        strip
    }

    fn cut_left(&mut self, width: f32) -> Rect {
        let strip = self.with_max_x(self.left() + width);
        self.min.x += width;
        strip
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let strip = self.with_min_x(self.right() - width);
        self.max.x -= width;
        strip
    }

    fn centred(&self, height: f32) -> Rect {
        Rect::from_center_size(self.center(), vec2(self.width(), height))
    }
}

/// Paints a card, and returns its title row and the space below that.
pub(super) fn card(ui: &Ui, rect: Rect) -> (Rect, Rect) {
    ui.painter().rect_filled(rect, 8.0, theme::CARD);
    let mut body = rect.shrink2(vec2(PADDING, 8.0));
    let title = body.cut_top(theme::CONTROL_HEIGHT);
    body.cut_top(6.0);
    (title, body)
}

pub(super) fn text_width(ui: &Ui, text: &str, font: FontId) -> f32 {
    ui.painter().layout_no_wrap(text.into(), font, theme::TEXT).size().x.ceil()
}

/// Writes one line from the left of `row`, shortened if need be, and takes its width off the row.
pub(super) fn label(ui: &Ui, row: &mut Rect, text: &str, font: FontId, colour: Color32) -> Response {
    let mut job = egui::text::LayoutJob::simple_singleline(text.into(), font, colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width(row.width().max(0.0));
    let galley = ui.painter().layout_job(job);
    let (rect, elided) = (row.cut_left(galley.size().x.ceil()), galley.elided);
    row.cut_left(8.0);
    ui.painter().galley(rect.centred(galley.size().y).min, galley, colour);
    let response = readable(ui, rect, text);
    if elided { response.on_hover_text(text) } else { response }
}

/// Writes wrapped text from the top of `area`, and takes its height off the area.
pub(super) fn paragraph(ui: &Ui, area: &mut Rect, text: &str, font: FontId, colour: Color32) {
    let galley = ui.painter().layout(text.into(), font, colour, area.width());
    let rect = area.cut_top(galley.size().y.ceil());
    ui.painter().galley(rect.min, galley, colour);
    readable(ui, rect, text);
}

/// Writes a parameter's name at the top of its cell, a little smaller where it would run into the next.
fn cell_title(ui: &Ui, cell: &mut Rect, parameter: Parameter) {
    let name = parameter_name(parameter);
    let is_tight = text_width(ui, &name, theme::BODY) + 10.0 > cell.width();
    let font = if is_tight { FontId::proportional(12.0) } else { theme::BODY };
    ui.painter().text(cell.cut_top(20.0).center(), Align2::CENTER_CENTER, name, font, theme::LABEL);
}

/// Says what is being waited for.
pub(super) fn spinner(ui: &mut Ui, row: &mut Rect, text: &str) {
    ui.place(row.cut_left(16.0).centred(16.0), Spinner::new().size(14.0).color(theme::ACCENT));
    row.cut_left(8.0);
    label(ui, row, text, theme::BODY, theme::LABEL);
}

/// Makes painted text known to screen readers and tests.
fn readable(ui: &Ui, rect: Rect, text: &str) -> Response {
    let response =
        ui.interact(rect, Id::unique((text, rect.left() as i32, rect.top() as i32)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    response
}

/// The small print on axes and drawings.
pub(super) fn caption(ui: &Ui, at: Pos2, anchor: Align2, text: impl ToString, colour: Color32) -> Rect {
    ui.painter().text(at, anchor, text, theme::SMALL, colour)
}

pub(super) fn focus_ring(ui: &Ui, response: &Response, corner: f32) {
    if response.has_focus() {
        let stroke = Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.6));
        ui.painter().rect_stroke(response.rect, corner, stroke, StrokeKind::Outside);
    }
}

pub(super) fn parameter_name(parameter: Parameter) -> String {
    title_case(parameter.id()).replace("Lfe", "LFE")
}

/// Errors are written to follow "error: "; here they stand alone.
pub(super) fn sentence(text: &str) -> String {
    // A path or an id at the start must keep its spelling.
    let plain =
        text.split(' ').next().is_some_and(|word| word.chars().all(|letter| letter.is_ascii_lowercase()));
    let (first, rest) = text.split_at(usize::from(plain && !text.is_empty()));
    format!("{}{rest}{}", first.to_uppercase(), if text.ends_with(['.', '?']) { "" } else { "." })
}

/// Keeps both ends: the cause comes last.
pub(super) fn shortened(text: &str) -> String {
    let letters: Vec<char> =
        text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    if letters.len() <= LONGEST_MESSAGE {
        return letters.into_iter().collect();
    }
    let (start, end) = (&letters[..LONGEST_MESSAGE / 2], &letters[letters.len() - LONGEST_MESSAGE / 2..]);
    start.iter().chain(&['…']).chain(end).collect()
}
