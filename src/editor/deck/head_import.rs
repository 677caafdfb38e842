//! Loading a measured head from a SOFA file.

use egui::{Rect, Ui};

use super::path_field::{PathField, Purpose};
use crate::editor::controls::Controls;
use crate::editor::relevance::hears_measured_head;
use crate::editor::theme::{self, CONTROL_HEIGHT};
use crate::editor::widgets::{Button, Cut, choice_row, label, spinner};
use crate::settings::{HeadModel, Parameter};

const SOFA: Purpose = Purpose {
    name: "SOFA path",
    hint: "Path of a SOFA file",
    title: "Choose a head's SOFA file",
    kind: Some(("SOFA", &["sofa", "SOFA"])),
    new_name: None,
};

#[derive(Default)]
pub struct HeadImport {
    file: PathField,
}

impl HeadImport {
    pub fn show(&mut self, ui: &mut Ui, mut area: Rect, controls: &mut Controls) {
        let mut row = area.cut_top(20.0);
        label(ui, &mut row, "Measured head", theme::BODY, theme::LABEL);
        area.cut_top(3.0);

        let mut row = area.cut_top(CONTROL_HEIGHT);
        let imported = controls.status.imported_head.is_some();
        if imported && Button::new("Remove", "Goes back to the built-in head.").at_right(ui, &mut row) {
            controls.instance.remove_head();
        }
        label(ui, &mut row, controls.head().name(), theme::LARGE, theme::TEXT);
        label(
            ui,
            &mut row,
            if imported { "saved in the project" } else { "built in" },
            theme::BODY,
            theme::FAINT,
        );
        area.cut_top(8.0);
        let load = Button::new("Load", "Reads the file at this path.");
        if let Some(path) = self.file.show(ui, area.cut_top(CONTROL_HEIGHT + 2.0), &SOFA, Some(load)) {
            controls.instance.import_head(path);
        }
        area.cut_top(8.0);
        state_row(ui, area.cut_top(CONTROL_HEIGHT), controls);
    }

    pub fn poll(&mut self, controls: &mut Controls) {
        if let Some(path) = self.file.poll(controls) {
            controls.instance.import_head(path);
        }
    }
}

fn state_row(ui: &mut Ui, mut row: Rect, controls: &mut Controls) {
    let imported = controls.status.imported_head.is_some();
    let colour = if imported { theme::AMBER } else { theme::FAINT };
    if let Some(loading) = &controls.status.loading {
        let name = loading.path.file_name().unwrap_or_default().to_string_lossy();
        let text =
            if loading.preparing { "Step 2 of 2: making filters from" } else { "Step 1 of 2: reading" };
        spinner(ui, &mut row, &format!("{text} {name}"));
    } else if hears_measured_head(controls.layout(), &controls.settings, &controls.head()) {
        if controls.is_audible(Parameter::HeadTone) {
            choice_row(ui, &mut row, controls, Parameter::HeadTone);
        }
    } else if controls.settings.head_model == HeadModel::Measured {
        label(ui, &mut row, "Not heard: the calibration takes its place.", theme::BODY, colour);
    } else {
        label(ui, &mut row, "Not heard with this head model.", theme::BODY, colour);
        if imported && Button::new("Use it", "Sets Head Model to Measured.").at_left(ui, &mut row) {
            controls.set(Parameter::HeadModel, HeadModel::Measured as usize as f32);
        }
    }
}
