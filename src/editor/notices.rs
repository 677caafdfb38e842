//! Problems, in words, across the top of the window.

use egui::{Rect, Ui, vec2};

use super::controls::Controls;
use super::theme::{self, GAP, PADDING};
use super::widgets::{Button, Cut, paragraph, sentence, shortened};
use crate::settings::Mode;

/// Takes the room that it needs off the top of `area`. The Calibration page shows its own error.
pub(super) fn show(ui: &Ui, area: &mut Rect, controls: &mut Controls, is_calibration_open: bool) {
    let status = &controls.status;
    let calibration_error = status.calibration.error.as_ref().filter(|_| !is_calibration_open);
    let errors = status.import_error.iter().chain(calibration_error).chain(&controls.refusal);
    let passing: Vec<String> = status.state_problems.iter().chain(errors).cloned().collect();
    let mut lasting = Vec::new();
    if let Some(error) = &status.engine_error {
        lasting.push(format!("The audio passes untouched: {error}"));
    }
    if let Some(error) = status.speakers_error.as_ref().filter(|_| controls.settings.mode == Mode::Array) {
        lasting.push(format!("The layout's own speakers are in use: {error}"));
    }
    let lines: Vec<String> = lasting.iter().chain(&passing).map(|text| shortened(&sentence(text))).collect();
    if lines.is_empty() {
        return;
    }

    let text = lines.join(" ");
    let text_width = area.width() - 2.0 * PADDING - 90.0;
    let text_height = ui.painter().layout(text.clone(), theme::BODY, theme::TEXT, text_width).size().y.ceil();
    let banner = area.cut_top(text_height.max(theme::CONTROL_HEIGHT) + 12.0);
    area.cut_top(GAP);
    ui.painter().rect_filled(banner, 8.0, theme::CARD.lerp_to_gamma(theme::CORAL, 0.2));
    let mut inside = banner.shrink2(vec2(PADDING, 0.0));
    paragraph(ui, &mut inside.cut_left(text_width).centred(text_height), &text, theme::BODY, theme::TEXT);
    let dismiss = Button::new("Dismiss", "Hides this message.").lit(true, theme::CORAL);
    if !passing.is_empty() && dismiss.at_right(ui, &mut inside.centred(theme::CONTROL_HEIGHT)) {
        controls.instance.dismiss_problems();
        controls.refusal = None;
        ui.ctx().request_repaint();
    }
}
