//! The calibration that the project holds: comparing it, and keeping it as a file.

use std::path::PathBuf;

use egui::{Rect, Ui};

use crate::acoustics::Calibration;
use crate::editor::controls::Controls;
use crate::editor::deck::path_field::{PathField, Purpose};
use crate::editor::theme::{self, BODY, CONTROL_HEIGHT};
use crate::editor::widgets::{Button, Cut, Segments, label};
use crate::settings::{HeadModel, Parameter};

const KIND: Option<(&str, &[&str])> = Some(("Calibration", &["cal"]));
const LOAD: Purpose = Purpose {
    name: "Calibration path",
    hint: "Path of an earlier calibration (.cal)",
    title: "Choose a calibration",
    kind: KIND,
    new_name: None,
};
const SAVE: Purpose = Purpose {
    name: "Path for the calibration",
    hint: "Save this one for other projects",
    title: "Save the calibration",
    kind: KIND,
    new_name: Some("seat.cal"),
};

const COMPARED: [HeadModel; 2] = [HeadModel::Measured, HeadModel::Typical];
const OPTIONS: [(&str, &str); 2] = [
    ("Calibrated", "Plays with your calibration. It sets Head Model to Measured."),
    ("Typical", "Plays with the typical head, for comparison. The calibration is kept."),
];

#[derive(Default)]
pub struct InUse {
    load: PathField,
    save: PathField,
}

impl InUse {
    pub fn show(&mut self, ui: &mut Ui, mut area: Rect, controls: &mut Controls) {
        let (mut title, calibration) =
            (area.cut_top(CONTROL_HEIGHT), controls.status.calibration.in_use.clone());
        if let Some(calibration) = &calibration {
            name_row(ui, title, calibration, controls);
            compare_row(ui, area.next_row(), controls);
        } else {
            let text = "This project has no calibration. Follow the steps above, or load one.";
            label(ui, &mut title, text, BODY, theme::LABEL);
        }
        let help = "Reads this calibration, and sets the speakers and the seat that it was made with.";
        if let Some(path) = self.load.show(ui, area.next_row(), &LOAD, Some(Button::new("Load", help))) {
            controls.instance.load_calibration(path);
        }
        if calibration.is_some()
            && let Some(path) = self.save.show_to_save(ui, area.next_row(), &SAVE, "Save")
        {
            self.save(path, controls);
        }
    }

    pub fn poll(&mut self, controls: &mut Controls) {
        if let Some(path) = self.load.poll(controls) {
            controls.instance.load_calibration(path);
        }
        if let Some(path) = self.save.poll(controls) {
            self.save(path, controls);
        }
    }

    fn save(&mut self, path: PathBuf, controls: &mut Controls) {
        self.save.report(controls.instance.save_calibration(&path), controls);
    }
}

fn name_row(ui: &Ui, mut row: Rect, calibration: &Calibration, controls: &mut Controls) {
    if Button::new("Remove", "Takes the calibration out of the project.").at_right(ui, &mut row) {
        controls.instance.remove_calibration();
        // Measured would now mean the built-in dummy head, which suits people less than the typical one.
        if controls.settings.head_model == HeadModel::Measured && controls.status.imported_head.is_none() {
            controls.set(Parameter::HeadModel, HeadModel::Typical as usize as f32);
        }
    }
    label(ui, &mut row, calibration.name(), theme::LARGE, theme::TEXT);
    label(ui, &mut row, "saved in the project", BODY, theme::FAINT);
}

fn compare_row(ui: &Ui, mut row: Rect, controls: &mut Controls) {
    label(ui, &mut row, "Listen to", BODY, theme::LABEL);
    let chosen = COMPARED.iter().position(|&model| model == controls.settings.head_model);
    let switch = Segments { id: "compare", options: &OPTIONS, chosen: chosen.unwrap_or(OPTIONS.len()) };
    if let Some(picked) = switch.at_left(ui, &mut row) {
        controls.set(Parameter::HeadModel, COMPARED[picked] as usize as f32);
    }
    if chosen != Some(0) {
        label(ui, &mut row, "The calibration is not heard now.", BODY, theme::AMBER);
    }
}
