//! Tuning by ear: two guided steps, with noise meant for one ear and then the other.

use egui::{Align2, Rect, Ui, vec2};

use super::control;
use crate::acoustics::Ear;
use crate::editor::controls::Controls;
use crate::editor::theme::{self, CONTROL_HEIGHT};
use crate::editor::widgets::{Button, Cut, label, paragraph};
use crate::settings::{Mode, Parameter};

const STEPS: [(Parameter, &str, &str); 2] = [
    (
        Parameter::ListenerX,
        "Step 1 of 2: the seat",
        "Sit as you normally do, face forward and keep still. Turn the knob slowly until the bursts on both \
         sides are as far out as they will go, and equally far.",
    ),
    (
        Parameter::HeadRadius,
        "Step 2 of 2: the head",
        "Stay where you are. Turn the knob slowly until each burst is furthest to its side, close to that ear \
         and away from the speakers.",
    ),
];

pub struct Tuning {
    step: usize,
    /// Each step's parameter as it was, for Cancel.
    before: [f32; 2],
}

impl Tuning {
    pub fn start(controls: &Controls) -> Self {
        controls.instance.test_signal.set(true);
        Self { step: 0, before: STEPS.map(|(parameter, ..)| controls.settings.get(parameter)) }
    }

    /// Returns itself for as long as the tuning goes on.
    pub fn show(
        mut self,
        ui: &mut Ui,
        mut title: Rect,
        mut body: Rect,
        controls: &mut Controls,
    ) -> Option<Self> {
        // Hiding the window stops the signal, and only in cancel mode does a channel belong to one ear.
        let mut over = !controls.instance.test_signal.is_on() || controls.settings.mode != Mode::Cancel;
        let (parameter, heading, instruction) = STEPS[self.step];
        let last = self.step + 1 == STEPS.len();
        let onward =
            if last { ("Done", "Keeps both values.") } else { ("Next", "Goes on to the head size.") };
        if Button::new(onward.0, onward.1).lit(true, theme::ACCENT).at_right(ui, &mut title) {
            (self.step, over) = (1, over || last);
        }
        if last && Button::new("Back", "Returns to the seat offset.").at_right(ui, &mut title) {
            self.step = 0;
        }
        if Button::new("Discard", "Stops, and puts both values back.").at_right(ui, &mut title) {
            for ((parameter, ..), value) in STEPS.into_iter().zip(self.before) {
                controls.set(parameter, value);
            }
            over = true;
        }
        label(ui, &mut title, "Tune by ear", theme::LARGE, theme::TEXT);
        label(ui, &mut title, heading, theme::BODY, theme::FAINT);

        control(ui, body.cut_left(120.0), controls, parameter);
        body = body.shrink2(vec2(12.0, 6.0));
        body.set_width(body.width().min(560.0));
        turn_lamps(ui, body.cut_bottom(CONTROL_HEIGHT), controls);
        paragraph(ui, &mut body, instruction, theme::LARGE, theme::LABEL);

        if over {
            controls.instance.test_signal.set(false);
            ui.ctx().request_repaint();
        }
        (!over).then_some(self)
    }
}

fn turn_lamps(ui: &Ui, mut row: Rect, controls: &Controls) {
    let turn = controls.instance.test_signal.ear();
    for (ear, name) in Ear::BOTH.into_iter().zip(["Left ear", "Right ear"]) {
        let lamp = row.cut_left(82.0);
        row.cut_left(6.0);
        let (fill, ink) =
            if turn == Some(ear) { (theme::ACCENT, theme::BACKDROP) } else { (theme::WELL, theme::FAINT) };
        ui.painter().rect_filled(lamp, CONTROL_HEIGHT / 2.0, fill);
        ui.painter().text(lamp.center(), Align2::CENTER_CENTER, name, theme::BODY, ink);
    }
    let obstacle = match turn {
        None => "Start playback to hear the noise.",
        Some(_) if controls.settings.bypass => "Switch Bypass off first.",
        Some(_) if controls.settings.front_amount < 100.0 => "Clearest with Front Amount at 100 %.",
        Some(_) => return,
    };
    row.cut_left(6.0);
    label(ui, &mut row, obstacle, theme::BODY, theme::AMBER);
}
