//! The meters, the clip light, the boost and the output gain.

use std::time::Duration;

use egui::{Align2, FontId, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::analyst::Findings;
use super::controls::Controls;
use super::deck::control;
use super::theme;
use super::widgets::{Button, Cut, caption, card, label};
use crate::acoustics::MAX_CHANNELS;
use crate::plugin::Peaks;
use crate::settings::{Mode, Parameter};

const FALL_DB_PER_S: f32 = 30.0;
const FALL_FRAME: Duration = Duration::from_millis(33);
/// Bars turn amber within 6 dB of full scale.
const HOT: f32 = 0.5;

#[derive(Default)]
pub(super) struct Output {
    /// The bars' present lengths, as magnitudes: inputs, then outputs.
    levels: [[f32; MAX_CHANNELS]; 2],
    last_frame_s: f64,
    clipped: bool,
}

impl Output {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls, findings: &Findings) {
        self.follow_peaks(ui, controls);
        let (mut title, mut body) = card(ui, rect);
        let clip = if self.clipped { "Clipped" } else { "Clip" };
        let help = "Lights when an output passes full scale, and stays lit until you click it.";
        if Button::new(clip, help).lit(true, theme::CORAL).enabled(self.clipped).at_right(ui, &mut title) {
            self.clipped = false;
        }
        boost(ui, title, controls, findings);
        control(ui, body.cut_right(84.0), controls, Parameter::OutputGain);
        body.cut_right(8.0);

        let (layout, settings) = (controls.layout(), &controls.settings);
        let inputs: Vec<String> = layout.roles().iter().map(|&role| role.name().into()).collect();
        let outputs = match settings.speakers {
            _ if settings.bypass => inputs.clone(),
            Some(list) if settings.mode == Mode::Array => {
                (1..=list.azimuths_deg().len()).map(|number| number.to_string()).collect()
            }
            _ => inputs.iter().take(layout.outputs(settings)).cloned().collect(),
        };
        let pitch = ((body.height() - 20.0) / inputs.len().max(outputs.len()) as f32).min(28.0).floor();
        let width = (body.width() - 8.0) / 2.0;
        bars(ui, body.cut_left(width), "In", &inputs, &self.levels[0], pitch);
        bars(ui, body.cut_right(width), "Out", &outputs, &self.levels[1], pitch);
    }

    fn follow_peaks(&mut self, ui: &Ui, controls: &Controls) {
        let now_s = ui.input(|input| input.time);
        let elapsed_s = (now_s - std::mem::replace(&mut self.last_frame_s, now_s)) as f32;
        let fall = 10f32.powf(-FALL_DB_PER_S * elapsed_s / 20.0);
        let meters = &controls.instance.meters;
        let peaks = [meters.input.take(), meters.output.take()];
        self.clipped |= peaks[1].iter().any(|&peak| peak > 1.0);
        for (level, &peak) in self.levels.as_flattened_mut().iter_mut().zip(peaks.as_flattened()) {
            *level = peak.max(*level * fall).min(2.0);
        }
        // Once the bars have fallen, only new sound brings another frame.
        if self.levels.as_flattened().iter().any(|&level| level > Peaks::FLOOR) {
            ui.ctx().request_repaint_after(FALL_FRAME);
        }
    }
}

fn boost(ui: &Ui, mut row: Rect, controls: &mut Controls, findings: &Findings) {
    let Some(report) = &findings.report else { return };
    let boost_db = report.boost.peak_db as f32;
    label(ui, &mut row, "Boost", theme::BODY, theme::LABEL);
    label(ui, &mut row.cut_left(62.0), &format!("{boost_db:+.1} dB"), theme::BODY, theme::TEXT)
        .on_hover_text("The most that these settings amplify any sound, before the output gain.");
    let trimmed_db = (-boost_db.clamp(0.0, 24.0) * 10.0).round() / 10.0;
    let button = Button::new("Trim", "Sets the output gain to take the boost off again.");
    if button.enabled((controls.settings.output_gain - trimmed_db).abs() > 0.05).at_left(ui, &mut row) {
        controls.set(Parameter::OutputGain, trimmed_db);
    }
}

fn bars(ui: &Ui, mut area: Rect, title: &str, names: &[String], levels: &[f32], pitch: f32) {
    const NAME_WIDTH: f32 = 23.0;
    caption(
        ui,
        area.cut_top(20.0).left_center() + vec2(NAME_WIDTH, 0.0),
        Align2::LEFT_CENTER,
        title,
        theme::LABEL,
    );
    let font = FontId::proportional(pitch.min(11.0));
    for (name, &level) in names.iter().zip(levels) {
        let mut row = area.cut_top(pitch);
        let name_end = row.cut_left(NAME_WIDTH).right_center() - vec2(4.0, 0.0);
        ui.painter().text(name_end, Align2::RIGHT_CENTER, name, font.clone(), theme::FAINT);
        let track = row.centred((pitch - 4.0).min(0.3 * pitch + 3.0).round());
        ui.painter().rect_filled(track, 2.0, theme::WELL);
        let share = (1.0 - level.ln() / Peaks::FLOOR.ln()).clamp(0.0, 1.0);
        ui.interact(track, Id::unique((title, name)), Sense::hover()).widget_info(|| WidgetInfo {
            value: Some(share.into()),
            ..WidgetInfo::labeled(Role::Meter, true, format!("{title} {name}"))
        });
        if share > 0.0 {
            let colour = match level {
                ..HOT => theme::ACCENT,
                ..=1.0 => theme::AMBER,
                _ => theme::CORAL,
            };
            ui.painter().rect_filled(track.with_max_x(track.left() + share * track.width()), 2.0, colour);
        }
    }
}
