//! The Calibration page. Its steps and its result take the place of the room and the charts.

mod in_use;
mod result;
mod steps;

use egui::{Rect, Ui};

use crate::editor::controls::Controls;
use in_use::InUse;
use result::Outcome;
use steps::Steps;

#[derive(Default)]
pub struct CalibrationPage {
    steps: Steps,
    outcome: Outcome,
    in_use: InUse,
}

impl CalibrationPage {
    /// Finishes what was begun on this page, whichever is open now.
    pub fn poll(&mut self, controls: &mut Controls, is_open: bool) {
        self.steps.poll(controls);
        self.in_use.poll(controls);
        for (parameter, value) in controls.instance.take_calibration_changes() {
            controls.set(parameter, value);
        }
        // One that waits for the host would start at the next playback, with its button out of sight.
        if !is_open && controls.instance.sweep_progress_s().is_some_and(|[played_s, _]| played_s == 0.0) {
            controls.instance.stop_sweep();
        }
    }

    pub fn show_above(&mut self, ui: &mut Ui, [left, right]: [Rect; 2], controls: &mut Controls) {
        self.steps.show(ui, left, controls);
        self.outcome.show(ui, right, controls);
    }

    pub fn show_in_deck(&mut self, ui: &mut Ui, area: Rect, controls: &mut Controls) {
        self.in_use.show(ui, area, controls);
    }
}
