//! Longer text: numbered steps, and a place that scrolls if they do not fit.

use egui::{Align2, Color32, FontId, Rect, ScrollArea, Ui, UiBuilder, vec2};

use super::{Cut, caption, paragraph};
use crate::editor::theme;

const BADGE_RADIUS: f32 = 9.0;
/// More than any content takes.
const BOTTOMLESS: f32 = 1e5;

/// A paragraph with a number before it.
pub fn numbered(ui: &Ui, area: &mut Rect, number: usize, text: &str, font: FontId, colour: Color32) {
    let mut words = *area;
    let badge = words.cut_left(2.0 * BADGE_RADIUS + 8.0).left_top() + vec2(BADGE_RADIUS, BADGE_RADIUS);
    ui.painter().circle_filled(badge, BADGE_RADIUS, theme::RAISED);
    caption(ui, badge, Align2::CENTER_CENTER, number, theme::ACCENT);
    words.cut_top(1.0);
    paragraph(ui, &mut words, text, font, colour);
    area.min.y = words.top().max(badge.y + BADGE_RADIUS);
}

/// The heading of one step of several.
pub fn step(ui: &Ui, area: &mut Rect, number: usize, title: &str) {
    numbered(ui, area, number, title, theme::LARGE, theme::TEXT);
    area.cut_top(3.0);
}

/// `content` takes what it needs off the top of the area that it is given.
pub fn scrolled(ui: &mut Ui, rect: Rect, id: &str, content: impl FnOnce(&mut Ui, &mut Rect)) {
    let mut frame = ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect));
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(&mut frame, |ui| {
        let mut area = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), BOTTOMLESS));
        content(ui, &mut area);
        ui.expand_to_include_y(area.top());
    });
}
