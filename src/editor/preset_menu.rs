//! Loading and saving presets.

use egui::{
    Id, Key, Popup, PopupCloseBehavior, Rect, RichText, Role, ScrollArea, Sense, Stroke, Ui, WidgetInfo, vec2,
};

use super::controls::Controls;
use super::theme::{self, CORNER};
use super::widgets::{Button, Cut, focus_ring, label, sentence, text_field};
use crate::presets::{self, Preset, PresetError, UserFolder};
use crate::settings::{Parameter, Settings};

const MENU_WIDTH: f32 = 250.0;

pub(super) struct PresetMenu {
    folder: Result<UserFolder, PresetError>,
    /// The folder's content when the window or the menu last opened.
    users: Vec<Result<Preset, PresetError>>,
    new_name: String,
}

impl PresetMenu {
    pub fn new(folder: Result<UserFolder, PresetError>) -> Self {
        let mut menu = Self { folder, users: Vec::new(), new_name: String::new() };
        menu.read_folder();
        menu
    }

    fn read_folder(&mut self) {
        self.users = self.folder.as_ref().map(UserFolder::list).unwrap_or_default();
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls) {
        let response = ui.interact(rect, Id::unique("presets"), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, "Presets"));
        ui.painter().rect_filled(
            rect,
            CORNER,
            if response.hovered() { theme::HOVERED } else { theme::RAISED },
        );
        focus_ring(ui, &response, CORNER);
        let mut row = rect.shrink2(vec2(10.0, 0.0));
        let tip = row.cut_right(10.0).center() + vec2(0.0, 2.0);
        let chevron = vec![tip + vec2(-4.0, -4.0), tip, tip + vec2(4.0, -4.0)];
        ui.painter().line(chevron, Stroke::new(1.5, theme::LABEL));
        label(ui, &mut row, &self.title(controls), theme::BODY, theme::TEXT);

        if response.clicked() {
            self.read_folder();
        }
        let menu = Popup::menu(&response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        menu.gap(4.0).width(MENU_WIDTH).show(|ui| {
            ui.set_width(MENU_WIDTH);
            ScrollArea::vertical().max_height(400.0).show(ui, |ui| self.list(ui, controls));
            ui.separator();
            self.save_row(ui, controls);
        });
    }

    /// The preset last loaded, with a star once the settings have left it.
    fn title(&self, controls: &Controls) -> String {
        let name = controls.instance.preferences().preset;
        let mut all = presets::built_in().iter().chain(self.users.iter().flatten());
        match all.find(|preset| Some(&preset.name) == name.as_ref()) {
            Some(preset) if is_in_use(preset, &controls.settings) => preset.title(),
            Some(preset) => format!("{} *", preset.title()),
            None => "Choose a preset".into(),
        }
    }

    fn list(&self, ui: &mut Ui, controls: &mut Controls) {
        for preset in presets::built_in() {
            item(ui, preset, controls);
        }
        if !self.users.is_empty() {
            ui.separator();
        }
        for entry in &self.users {
            match entry {
                Ok(preset) => item(ui, preset, controls),
                Err(error) => {
                    let text = RichText::new(sentence(&error.to_string())).small().color(theme::CORAL);
                    ui.add(egui::Label::new(text).wrap());
                }
            }
        }
    }

    fn save_row(&mut self, ui: &mut Ui, controls: &mut Controls) {
        let (_, mut row) = ui.allocate_space(vec2(MENU_WIDTH, theme::CONTROL_HEIGHT));
        let field =
            text_field(ui, row.cut_left(170.0), "Preset name", "Name a new preset", &mut self.new_name);
        let name = self.new_name.trim().to_owned();
        let exists = self.folder.as_ref().is_ok_and(|folder| folder.contains(&name));
        // Enter alone never replaces a preset.
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !exists;
        let button =
            Button::new(if exists { "Replace" } else { "Save" }, "Saves the settings under this name.");
        if !(button.enabled(!name.is_empty()).at_right(ui, &mut row) || entered) {
            return;
        }
        let saved = match &self.folder {
            Ok(folder) => folder.save(&name, "", &controls.settings).map_err(|error| error.to_string()),
            Err(error) => Err(error.to_string()),
        };
        match saved {
            Ok(_) => {
                controls.instance.change_preferences(|preferences| preferences.preset = Some(name));
                controls.refusal = None;
                self.new_name.clear();
                self.read_folder();
            }
            Err(error) => controls.refuse(error),
        }
        ui.close();
    }
}

fn item(ui: &mut Ui, preset: &Preset, controls: &mut Controls) {
    let mut response = ui.add(egui::Button::new(preset.title()).truncate().min_size(vec2(0.0, 24.0)));
    if !preset.description.is_empty() {
        response = response.on_hover_text(&preset.description);
    }
    if response.clicked() {
        load(preset, controls);
        ui.close();
    }
}

fn is_in_use(preset: &Preset, settings: &Settings) -> bool {
    let own = preset.settings.sanitised();
    let agrees =
        |&parameter: &Parameter| !preset.sets(parameter) || own.get(parameter) == settings.get(parameter);
    own.speakers == settings.speakers && Parameter::ALL.iter().all(agrees)
}

/// Sets every parameter of the sound, so that the result does not depend on what was set before.
fn load(preset: &Preset, controls: &mut Controls) {
    for &parameter in Parameter::ALL.iter().filter(|&&parameter| preset.sets(parameter)) {
        controls.set(parameter, preset.settings.get(parameter));
    }
    // A list that is too long for the class must not leave the previous one in use.
    controls.set_speakers(None);
    controls.set_speakers(preset.settings.speakers);
    controls.instance.change_preferences(|preferences| preferences.preset = Some(preset.name.clone()));
}
