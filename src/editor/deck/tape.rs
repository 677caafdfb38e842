//! The front speakers as two lengths from a tape measure, in place of an angle and a radius.

use egui::{Id, Rect, Ui};

use crate::editor::controls::Controls;
use crate::editor::theme::{self, CONTROL_HEIGHT};
use crate::editor::widgets::{Button, Cut, Segments, label, paragraph, typed_value};
use crate::settings::parse_typed_quantity;
use crate::settings::{Kind, Parameter, Settings};

pub const WIDTH: f32 = 262.0;

const FIELDS: [(&str, &str); 2] = [
    ("Between speakers", "From the middle of one front speaker to the middle of the other."),
    ("To each speaker", "From the middle of your head to the front of either speaker."),
];

/// Draws the switch, and returns whether it was pressed. From another page than the tape's, it switches on.
pub fn switch(ui: &Ui, row: &mut Rect, controls: &Controls, is_page_open: bool) -> bool {
    let on = is_page_open && controls.instance.preferences().tape_measure;
    let button = Button::new("Tape measure", "Enter two lengths in place of the speakers' angle and radius.");
    let pressed = button.lit(on, theme::ACCENT).at_right(ui, row);
    if pressed {
        controls.instance.change_preferences(|preferences| preferences.tape_measure = !on);
    }
    pressed
}

#[derive(Default)]
pub struct Tape {
    /// Lengths that describe no possible room. The first one typed often does, until the second follows.
    unfinished: Option<Unfinished>,
}

struct Unfinished {
    lengths_m: [f32; 2],
    /// The lengths in force meanwhile. If they change some other way, the typed ones are dropped.
    in_force_m: [f32; 2],
    problem: String,
}

impl Tape {
    pub fn show(&mut self, ui: &mut Ui, mut area: Rect, controls: &mut Controls) {
        let in_force_m = lengths_m(&controls.settings);
        self.unfinished.take_if(|unfinished| unfinished.in_force_m != in_force_m);
        let inches = controls.instance.preferences().inches;
        let (unit, unit_m) = if inches { ("in", 0.0254) } else { ("cm", 0.01) };
        area.cut_right(14.0);
        area.cut_top(4.0);

        for (index, (name, help)) in FIELDS.into_iter().enumerate() {
            let mut lengths_m =
                self.unfinished.as_ref().map_or(in_force_m, |unfinished| unfinished.lengths_m);
            let mut row = area.cut_top(CONTROL_HEIGHT + 2.0);
            area.cut_top(6.0);
            let (field, shown) = (row.cut_right(96.0), format!("{:.1} {unit}", lengths_m[index] / unit_m));
            label(ui, &mut row, name, theme::BODY, theme::LABEL).on_hover_text(help);
            let Some(text) = typed_value(ui, field, Id::unique(name), &format!("{name} value"), &shown, true)
            else {
                continue;
            };
            let Some(length) = parse_typed_quantity(&text, unit).filter(|&length| length > 0.0) else {
                controls.refuse(format!("{name} takes a length such as 60 {unit}, not {text:?}"));
                continue;
            };
            lengths_m[index] = length * unit_m;
            self.unfinished = match placement(lengths_m) {
                Ok([angle_deg, radius_m]) => {
                    controls.set(Parameter::SpeakerAngle, angle_deg);
                    controls.set(Parameter::SpeakerRadius, radius_m);
                    None
                }
                Err(problem) => Some(Unfinished { lengths_m, in_force_m, problem }),
            };
        }

        let mut row = area.cut_top(CONTROL_HEIGHT);
        let options = [("cm", "Lengths in centimetres."), ("inch", "Lengths in inches.")];
        let units = Segments { id: "units", options: &options, chosen: inches.into() };
        if let Some(picked) = units.show(ui, row.cut_right(96.0)) {
            controls.instance.change_preferences(|preferences| preferences.inches = picked == 1);
        }
        let angle = format!("{:.1}° to each side", controls.settings.speaker_angle);
        label(ui, &mut row, &angle, theme::BODY, theme::FAINT);
        if let Some(unfinished) = &self.unfinished {
            area.cut_top(5.0);
            paragraph(ui, &mut area, &unfinished.problem, theme::SMALL, theme::AMBER);
        }
    }
}

fn lengths_m(settings: &Settings) -> [f32; 2] {
    [2.0 * settings.speaker_radius * settings.speaker_angle.to_radians().sin(), settings.speaker_radius]
}

/// The speaker angle and radius for these lengths, or why there are none.
fn placement([between_m, radius_m]: [f32; 2]) -> Result<[f32; 2], String> {
    if between_m >= 2.0 * radius_m {
        return Err(
            "Not in use yet: the speakers must be less than twice as far apart as they are away.".into()
        );
    }
    let placement = [(between_m / (2.0 * radius_m)).asin().to_degrees(), radius_m];
    for (parameter, value, what) in
        [(Parameter::SpeakerRadius, radius_m, "distance"), (Parameter::SpeakerAngle, placement[0], "angle")]
    {
        // The margin lets a length at the very end of the range through, whatever its unit.
        if let Kind::Number(range) = parameter.spec().kind
            && !(range.min * 0.999..=range.max * 1.001).contains(&value)
        {
            let (min, max, unit) = (range.min, range.max, range.unit);
            return Err(format!(
                "Not in use yet: the {what} must be {min} to {max} {unit}, and this makes {value:.2}."
            ));
        }
    }
    Ok(placement)
}
