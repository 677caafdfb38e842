//! What the head lacks for these settings, or what was corrected when it was read.

use egui::{Rect, Ui, vec2};

use crate::editor::controls::Controls;
use crate::editor::theme::{self, CONTROL_HEIGHT};
use crate::editor::widgets::{Button, Cut, paragraph, shortened};

/// They lie over the floor: they come and go during a drag, and nothing may shift under the pointer.
#[derive(Default)]
pub struct Remarks {
    hidden: Vec<String>,
}

impl Remarks {
    pub fn show(&mut self, ui: &Ui, floor: Rect, controls: &Controls) {
        let mut notices = controls.head().notices(controls.layout(), &controls.settings);
        notices.retain(|notice| !self.hidden.contains(notice));
        let Some(first) = notices.first() else { return };
        let (text, mut area) = (shortened(first), floor.shrink(8.0));
        let width = area.width() - 60.0;
        let height = ui.painter().layout(text.clone(), theme::BODY, theme::AMBER, width).size().y.ceil();
        let mut strip = area.cut_bottom(height.max(CONTROL_HEIGHT));
        ui.painter().rect_filled(strip.expand2(vec2(5.0, 4.0)), theme::CORNER, theme::CARD);
        paragraph(ui, &mut strip.cut_left(width).centred(height), &text, theme::BODY, theme::AMBER);
        let button = if notices.len() > 1 {
            Button::new("Next", "Hides this notice, and shows the next.")
        } else {
            Button::new("Hide", "Hides this notice.")
        };
        if button.at_right(ui, &mut strip.centred(CONTROL_HEIGHT)) {
            self.hidden.push(first.clone());
            ui.ctx().request_repaint();
        }
    }
}
