//! From nothing to a recording that is being read.

use std::path::PathBuf;

use egui::{Rect, Ui};

use crate::editor::controls::Controls;
use crate::editor::deck::path_field::{PathField, Purpose};
use crate::editor::theme::{self, BODY, CONTROL_HEIGHT, LABEL};
use crate::editor::widgets::{Button, Cut, card, display_value, label, paragraph, scrolled, spinner, step};
use crate::settings::Parameter;

const SWEEP: Purpose = Purpose {
    name: "Path for the sweep",
    hint: "Or a path to save it at",
    title: "Save the sweep as a WAV file",
    kind: Some(("WAV", &["wav"])),
    new_name: Some("uncross-sweep.wav"),
};
const RECORDING: Purpose = Purpose {
    name: "Recording path",
    hint: "Path of the recording",
    title: "Choose the recording of the sweep",
    kind: None,
    new_name: None,
};
const OTHER_SWEEP: Purpose = Purpose {
    name: "Other sweep path",
    hint: "Path of that sweep (optional)",
    title: "Choose the sweep that the other program played",
    kind: None,
    new_name: None,
};

#[derive(Default)]
pub struct Steps {
    sweep: PathField,
    recording: PathField,
    other_sweep: PathField,
}

impl Steps {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls) {
        let (mut title, body) = card(ui, rect);
        label(ui, &mut title, "Calibration", theme::LARGE, theme::TEXT);
        label(ui, &mut title, "fits the filters to your ears and your seat", BODY, theme::FAINT);
        scrolled(ui, body, "calibration steps", |ui, area| {
            // The steps spread out in a taller window.
            let gap = ((body.height() - 290.0) / 4.0).clamp(6.0, 30.0).round();
            needs(ui, area, controls);
            area.cut_top(gap);
            self.play(ui, area, controls);
            area.cut_top(gap);
            self.load(ui, area, controls);
        });
    }

    pub fn poll(&mut self, controls: &mut Controls) {
        if let Some(path) = self.sweep.poll(controls) {
            self.save_sweep(path, controls);
        }
        self.other_sweep.poll(controls);
        if let Some(path) = self.recording.poll(controls) {
            controls.instance.calibrate_from(path, self.other_sweep.path());
        }
    }

    fn play(&mut self, ui: &mut Ui, area: &mut Rect, controls: &mut Controls) {
        step(ui, area, 2, "Play the sweep");
        let text = "Set the volume as for music and start the recorder. Sit as you listen, face forward, and \
                    keep still until the tones end.";
        paragraph(ui, area, text, BODY, LABEL);
        transport(ui, area.next_row(), controls);
        if let Some(path) = self.sweep.show_to_save(ui, area.next_row(), &SWEEP, "Save sweep") {
            self.save_sweep(path, controls);
        }
    }

    fn save_sweep(&mut self, path: PathBuf, controls: &mut Controls) {
        self.sweep.report(controls.instance.save_sweep(&path), controls);
    }

    fn load(&mut self, ui: &mut Ui, area: &mut Rect, controls: &Controls) {
        step(ui, area, 3, "Load the recording");
        let mut row = area.next_row();
        if let Some(path) = &controls.status.calibration.working_on {
            if Button::new("Stop reading", "Leaves the calibration as it was.").at_right(ui, &mut row) {
                controls.instance.cancel_calibration();
                ui.ctx().request_repaint();
            }
            spinner(ui, &mut row, &format!("Reading {}", path.file_name().unwrap_or_default().display()));
        } else {
            let help = "Finds the sweeps in this recording. It needs no trimming, and may have any rate.";
            let action = Button::new("Calibrate", help).lit(true, theme::ACCENT);
            if let Some(path) = self.recording.show(ui, row, &RECORDING, Some(action)) {
                controls.instance.calibrate_from(path, self.other_sweep.path());
            }
        }
        area.cut_top(6.0);
        paragraph(
            ui,
            area,
            "If another program played its own sweep, give that file first.",
            BODY,
            theme::FAINT,
        );
        self.other_sweep.show(ui, area.next_row(), &OTHER_SWEEP, None);
    }
}

fn needs(ui: &Ui, area: &mut Rect, controls: &Controls) {
    step(ui, area, 1, "What you need");
    let [angle, radius] = [Parameter::SpeakerAngle, Parameter::SpeakerRadius]
        .map(|parameter| display_value(parameter, controls.settings.get(parameter)));
    let text = format!(
        "A microphone in each ear, and any stereo recorder, with the left ear on its first channel. The Main \
         page must say where the speakers stand: now {angle} to each side, {radius} away."
    );
    paragraph(ui, area, &text, BODY, LABEL);
}

fn transport(ui: &Ui, mut row: Rect, controls: &Controls) {
    let instance = &controls.instance;
    let Some([played_s, length_s]) = instance.sweep_progress_s() else {
        let help = "Plays a rising tone from each speaker in turn, in place of the music. Output Gain does not \
                    lower it.";
        if Button::new("Play sweep", help).lit(true, theme::ACCENT).at_left(ui, &mut row) {
            instance.play_sweep();
            ui.ctx().request_repaint();
        }
        let text = format!("It takes {:.0} s, and peaks at -18 dBFS.", instance.sweep_length_s());
        label(ui, &mut row, &text, BODY, theme::FAINT);
        return;
    };
    if Button::new("Stop sweep", "Brings the music back.").lit(true, theme::AMBER).at_left(ui, &mut row) {
        instance.stop_sweep();
        ui.ctx().request_repaint();
    }
    if played_s == 0.0 {
        label(ui, &mut row, "Start playback to hear it.", BODY, theme::AMBER);
        return;
    }
    let time = format!("{:.0} of {length_s:.0} s", played_s.floor());
    label(ui, &mut row.cut_left(66.0), &time, BODY, theme::TEXT);
    let track = row.centred(CONTROL_HEIGHT / 4.0);
    ui.painter().rect_filled(track, 3.0, theme::WELL);
    let played = track.with_max_x(track.left() + track.width() * (played_s / length_s).min(1.0));
    ui.painter().rect_filled(played, 3.0, theme::ACCENT);
}
