//! The top row: the name, the mark for tracking, the mode, the presets and the bypass.

use egui::{FontId, Rect, Stroke, Ui, vec2};

use super::controls::Controls;
use super::preset_menu::PresetMenu;
use super::theme;
use super::widgets::{Button, Cut, Segments, label};
use crate::acoustics::Layout;
use crate::settings::Parameter;

/// In the order of `Mode::ALL`.
const MODES: [(&str, &str); 4] = [
    ("Cancel", "Each speaker reaches only its own ear, so the image opens far beyond the speakers."),
    ("Virtual", "Every channel becomes a source around you, played over the front pair alone."),
    ("Headphones", "Every channel becomes a source around you, outside your head."),
    ("Array", "All speakers together keep the sources in place while you move and turn."),
];

/// Returns whether the mark for tracking was pressed.
pub(super) fn show(ui: &mut Ui, area: Rect, controls: &mut Controls, presets: &mut PresetMenu) -> bool {
    let mut row = area.centred(30.0);
    paint_mark(ui, row.cut_left(22.0).centred(20.0));
    row.cut_left(10.0);
    label(ui, &mut row, "Uncross", FontId::proportional(21.0), theme::TEXT);
    let class = match controls.layout() {
        Layout::Surround51 => "5.1",
        Layout::Surround71 => "7.1",
        Layout::Surround714 => "7.1.4",
        Layout::Ring => "Ring",
        _ => "Stereo",
    };
    label(ui, &mut row.cut_left(50.0).translate(vec2(0.0, 2.5)), class, theme::BODY, theme::FAINT);
    let help = "Your movements change the sound, and a bounce may record them. Click for the Tracking page.";
    let mark = Button::new("Tracking on", help).lit(true, theme::AMBER);
    let is_pressed = controls.settings.tracking && mark.at_left(ui, &mut row.centred(theme::CONTROL_HEIGHT));

    let modes = Segments { id: "mode", options: &MODES, chosen: controls.settings.mode as usize };
    let switch = Rect::from_center_size(area.center(), vec2(340.0, 32.0));
    ui.painter().rect_filled(switch.expand(1.0), theme::CORNER + 2.0, theme::GRID);
    if let Some(mode) = modes.show(ui, switch) {
        controls.set(Parameter::Mode, mode as f32);
    }

    let mut row = row.centred(28.0);
    let bypassed = controls.settings.bypass;
    if Button::new("Bypass", Parameter::Bypass.spec().help).lit(bypassed, theme::AMBER).at_right(ui, &mut row)
    {
        controls.set(Parameter::Bypass, f32::from(u8::from(!bypassed)));
    }
    presets.show(ui, row.cut_right(184.0), controls);
    is_pressed
}

/// Two straight paths, and the crossed ones faded between them.
fn paint_mark(ui: &Ui, rect: Rect) {
    let (painter, rect) = (ui.painter(), rect.shrink(2.0));
    let faded = Stroke::new(1.5, theme::CORAL.gamma_multiply(0.7));
    painter.line_segment([rect.left_top(), rect.right_bottom()], faded);
    painter.line_segment([rect.right_top(), rect.left_bottom()], faded);
    painter.circle_filled(rect.center(), 4.0, theme::BACKDROP);
    for ends in [[rect.left_top(), rect.left_bottom()], [rect.right_top(), rect.right_bottom()]] {
        painter.line_segment(ends, Stroke::new(3.0, theme::ACCENT));
        for end in ends {
            painter.circle_filled(end, 1.5, theme::ACCENT);
        }
    }
}
