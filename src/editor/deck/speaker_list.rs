//! An array's azimuths as text.

use egui::{Id, Rect, Ui};

use crate::editor::controls::Controls;
use crate::editor::room::array_azimuths_deg;
use crate::editor::theme::{self, CONTROL_HEIGHT};
use crate::editor::widgets::{Cut, label, paragraph, typed_value};

pub fn show(ui: &mut Ui, mut area: Rect, controls: &mut Controls) {
    let title = "Azimuths in degrees, positive to the left, in the order of the outputs";
    label(ui, &mut area.cut_top(CONTROL_HEIGHT), title, theme::BODY, theme::LABEL);
    let shown = array_azimuths_deg(controls).iter().map(f32::to_string).collect::<Vec<_>>().join(", ");
    let field = area.cut_top(CONTROL_HEIGHT + 4.0);
    match typed_value(ui, field, Id::unique("speakers"), "Speaker azimuths", &shown, true) {
        Some(text) if text.trim().is_empty() => controls.set_speakers(None),
        Some(text) => match text.parse() {
            Ok(list) => controls.set_speakers(Some(list)),
            Err(error) => controls.refuse(error),
        },
        None => {}
    }
    area.cut_top(10.0);
    let text = match controls.settings.speakers {
        Some(_) => {
            "In the room, drag a speaker to move it, double-click the floor to add one, and right-click one to \
             remove it. Empty this field to go back to the layout's speakers."
        }
        None => {
            "These are the layout's own speakers, at ear height. Type other azimuths, or choose Custom above the \
             room, to place each speaker freely."
        }
    };
    paragraph(ui, &mut area, text, theme::BODY, theme::FAINT);
}
