//! Leads through the movements that find a tracker's scale and signs.

use egui::{Rect, Ui};

use crate::editor::controls::Controls;
use crate::editor::theme::{self, BODY};
use crate::editor::widgets::{Button, Cut, card, label, paragraph};
use crate::settings::Parameter;
use crate::tracking::{Axis, Step, StepError};

#[derive(Default)]
pub struct Guide {
    step: Option<Step>,
    error: Option<StepError>,
    /// A movement has been taken since the guide last began.
    has_found: bool,
}

impl Guide {
    pub fn is_running(&self) -> bool {
        self.step.is_some()
    }

    pub fn show(&mut self, ui: &Ui, rect: Rect, controls: &mut Controls) {
        let (mut title, mut body) = card(ui, rect);
        let before = self.step;
        self.buttons(ui, &mut title, controls);
        if self.step != before {
            ui.ctx().request_repaint();
        }
        label(ui, &mut title, "Scale and directions", theme::LARGE, theme::TEXT);
        let advice = if let Some(step) = self.step {
            paragraph(ui, &mut body, step.instruction(), theme::LARGE, theme::ACCENT);
            body.cut_top(4.0);
            "Hold still there, and press Next."
        } else if self.has_found {
            "Done. The head in the room should now move as yours does."
        } else {
            "Trackers differ in what they call 10 cm, and in which way is left. A few movements set Tracking \
             Scale and the flips."
        };
        match &self.error {
            Some(error) => paragraph(ui, &mut body, &error.to_string(), BODY, theme::CORAL),
            None => paragraph(ui, &mut body, advice, BODY, theme::LABEL),
        }
        if self.has_found {
            label(ui, &mut body.cut_bottom(20.0), &found(controls), BODY, theme::FAINT);
        }
    }

    fn buttons(&mut self, ui: &Ui, row: &mut Rect, controls: &mut Controls) {
        let Some(step) = self.step else {
            let start = Button::new("Start guide", "Asks for a few movements, one at a time.");
            if start.lit(!self.has_found, theme::ACCENT).at_right(ui, row) {
                *self = Self { step: Some(Step::Seat), ..Self::default() };
            }
            return;
        };
        let next = Button::new("Next", "Takes the position that you hold now.");
        if next.lit(true, theme::ACCENT).at_right(ui, row) {
            self.take(step, controls);
        }
        if Button::new("Finish", "Leaves the other steps out, and keeps what was found.").at_right(ui, row) {
            (self.step, self.error) = (None, None);
        }
    }

    fn take(&mut self, step: Step, controls: &mut Controls) {
        match controls.instance.take_tracker_step(step) {
            Ok(taken) => {
                if let Some(percent) = taken.scale_percent {
                    controls.set(Parameter::TrackingScale, percent);
                }
                *self = Self { step: taken.next, error: None, has_found: step != Step::Seat };
            }
            Err(error) => self.error = Some(error),
        }
    }
}

fn found(controls: &Controls) -> String {
    let flips = controls.tracker.setup.flips;
    let flipped: Vec<&str> = Axis::ALL.into_iter().filter(|&axis| flips[axis]).map(Axis::name).collect();
    let flipped = if flipped.is_empty() { "none".into() } else { flipped.join(", ") };
    format!("Scale {:.0} %. Flipped: {flipped}.", controls.settings.tracking_scale)
}
