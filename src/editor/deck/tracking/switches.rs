//! What is set of a tracker beside its parameters: the port, the centre, the signs, and who may send.

use egui::{Id, Rect, Ui};

use crate::editor::controls::Controls;
use crate::editor::theme::{self, BODY, CONTROL_HEIGHT};
use crate::editor::widgets::{Button, Cut, label, paragraph, typed_value};
use crate::tracking::{Axis, OtherDevices, Setup};

/// The switch for other devices is a file, which other instances write too.
const REREAD_S: f64 = 1.0;

#[derive(Default)]
pub struct Switches {
    /// Whether other devices may send, and when that was read.
    other_devices: Option<(bool, f64)>,
}

impl Switches {
    pub fn show(&mut self, ui: &mut Ui, mut area: Rect, controls: &mut Controls) {
        let mut setup = controls.tracker.setup;
        let mut row = area.cut_top(CONTROL_HEIGHT + 2.0);
        port(ui, &mut row, &mut setup, controls);
        let centre = Button::new("Centre", "Takes the place where your head is now as the seat.");
        if centre.enabled(controls.tracker.pose.is_some()).at_left(ui, &mut row) {
            controls.instance.centre_tracker();
            ui.ctx().request_repaint();
        }

        let mut row = area.next_row();
        for axis in Axis::ALL {
            let text = format!("Flip {}", axis.name());
            let flip = Button::new(&text, "Reverses this axis, if the head moves the other way than yours.");
            setup.flips[axis] ^= flip.switch(setup.flips[axis], theme::ACCENT).at_left(ui, &mut row);
        }
        if setup != controls.tracker.setup {
            controls.instance.set_tracker_setup(setup);
            ui.ctx().request_repaint();
        }
        self.other_devices(ui, area, controls);
    }

    fn other_devices(&mut self, ui: &Ui, mut area: Rect, controls: &mut Controls) {
        let now_s = ui.input(|input| input.time);
        self.other_devices.take_if(|(_, read_s)| now_s - *read_s > REREAD_S);
        let (are_allowed, _) =
            *self.other_devices.get_or_insert_with(|| (OtherDevices::are_allowed(), now_s));
        let help = "Listens to trackers on phones and other computers too. It holds for all your projects, and no \
                    project can switch it on.";
        let switch = Button::new("Allow other devices", help).switch(are_allowed, theme::AMBER);
        if switch.at_left(ui, &mut area.next_row()) {
            OtherDevices::allow(!are_allowed).unwrap_or_else(|error| controls.refuse(error));
            self.other_devices = None;
            ui.ctx().request_repaint();
        }
        area.cut_top(6.0);
        let (text, colour) = if are_allowed {
            ("Anyone on your network can act as your tracker.", theme::AMBER)
        } else {
            ("The tracker must run on this computer.", theme::FAINT)
        };
        paragraph(ui, &mut area, text, BODY, colour);
    }
}

fn port(ui: &mut Ui, row: &mut Rect, setup: &mut Setup, controls: &mut Controls) {
    label(ui, row, "Port", BODY, theme::LABEL).on_hover_text("The UDP port that the tracker sends to.");
    let (field, shown) = (row.cut_left(72.0), setup.port.to_string());
    row.cut_left(12.0);
    let Some(text) = typed_value(ui, field, Id::unique("port"), "Port value", &shown, true) else { return };
    match text.trim().parse() {
        Ok(port) => setup.port = port,
        Err(_) => controls.refuse(format!("Port takes a whole number from 1 to 65535, not {text:?}")),
    }
}
