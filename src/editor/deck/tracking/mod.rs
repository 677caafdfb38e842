//! The Tracking page. The tracker's state takes the place of the charts, beside the room.

mod guide;
mod readout;
mod switches;

use egui::{Rect, Ui};

use crate::editor::controls::Controls;
use crate::editor::theme::{self, BODY, GAP};
use crate::editor::widgets::{Cut, card, label, numbered, paragraph, scrolled};
use crate::tracking::Link;
use guide::Guide;
use switches::Switches;

const GUIDE_HEIGHT: f32 = 132.0;
const BOUNCE_WARNING: &str = "Switch tracking off before a bounce. Some hosts do not say when they bounce, and would record your movements.";

#[derive(Default)]
pub struct TrackingPage {
    guide: Guide,
    switches: Switches,
}

impl TrackingPage {
    pub fn show_above(&mut self, ui: &mut Ui, mut rect: Rect, controls: &mut Controls) {
        let pose = controls.tracker.pose;
        if !controls.settings.tracking {
            self.guide = Guide::default();
        }
        // A tracker that drops out for a moment must not end the guide.
        let guide = (pose.is_some() || self.guide.is_running()).then(|| {
            let area = rect.cut_bottom(GUIDE_HEIGHT);
            rect.cut_bottom(GAP);
            area
        });
        let (title, body) = card(ui, rect);
        state_row(ui, title, controls);
        scrolled(ui, body, "tracker", |ui, area| {
            match pose {
                Some(pose) => readout::show(ui, area, pose, &controls.settings),
                None => set_up_steps(ui, area, controls),
            }
            area.cut_top(6.0);
            paragraph(ui, area, BOUNCE_WARNING, BODY, theme::FAINT);
        });
        if let Some(area) = guide {
            self.guide.show(ui, area, controls);
        }
    }

    pub fn show_in_deck(&mut self, ui: &mut Ui, area: Rect, controls: &mut Controls) {
        self.switches.show(ui, area, controls);
    }
}

fn state_row(ui: &Ui, mut row: Rect, controls: &Controls) {
    let tracker = &controls.tracker;
    let (text, colour) = match tracker.link {
        // The host has yet to pass the switch back.
        Link::Off if controls.settings.tracking => ("Start playback to begin tracking.".into(), theme::AMBER),
        Link::Off => (tracker.to_string(), theme::FAINT),
        Link::Waiting => (tracker.to_string(), theme::AMBER),
        Link::Following { .. } => (tracker.to_string(), theme::ACCENT),
        Link::Taken | Link::Refused(_) | Link::Unreadable => (tracker.to_string(), theme::CORAL),
    };
    ui.painter().circle_filled(row.cut_left(10.0).center(), 5.0, colour);
    row.cut_left(8.0);
    label(ui, &mut row, &text, theme::LARGE, theme::TEXT);
}

fn set_up_steps(ui: &Ui, area: &mut Rect, controls: &Controls) {
    let text = "With a webcam and opentrack, which is free, the sound follows your head.";
    paragraph(ui, area, text, BODY, theme::LABEL);
    let port = controls.tracker.setup.port;
    let steps = [
        "Set Tracking to On, below.",
        "In opentrack, choose your camera's tracker as Input: \"neuralnet tracker\" needs only your face.",
        &format!(
            "As Output choose \"UDP over network\", and in its settings type 127.0.0.1 and port {port}."
        ),
        "Untick its \"Mapping curves\", if it has that box. They exaggerate every move.",
        "Lower its filter's position smoothing, or the sweet spot trails behind you.",
        "Sit in your seat and press Start. A guide then appears here, which sets the scale and the directions.",
    ];
    for (number, text) in (1..).zip(steps) {
        area.cut_top(8.0);
        numbered(ui, area, number, text, BODY, theme::LABEL);
    }
    area.cut_top(8.0);
    paragraph(ui, area, "A tracker that sends OSC uses the same port.", BODY, theme::LABEL);
}
