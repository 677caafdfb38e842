//! The charts of virtual sources.

use egui::{Align2, Color32, Rect, Stroke, Ui, pos2, remap_clamp};

use super::Panel;
use super::axes::{Axes, HERTZ, Series, level_axes};
use super::keys::{Swatch, colour_grid, key, scale_key};
use crate::analysis::{Cues, Report, SourceReport, Zone};
use crate::editor::theme::{self, ACCENT, FAINT};
use crate::editor::widgets::{Cut, caption, label, paragraph};

const LEAST_ERROR_DB: f64 = -30.0;
/// An error below this is shown as none.
const EXACT_DB: f64 = -60.0;

fn assuming(report: &Report) -> String {
    format!("on {}", report.head)
}

fn error_figure(error_db: f64) -> String {
    if error_db < EXACT_DB { format!("under {EXACT_DB} dB") } else { format!("{error_db:.1} dB") }
}

pub fn source_error(ui: &Ui, mut panel: Panel, source: &SourceReport) {
    let help = "How far the ear signals are from those of a real speaker in the source's place. Lower is better; \
                the figure is the mean from 500 Hz to 6.3 kHz.";
    panel.heading(ui, ["Source error", help], &error_figure(source.error.mean_db()), "");
    let axes = Axes::new(ui, panel.chart, HERTZ, LEAST_ERROR_DB - 3.0..=13.0);
    axes.grid(ui, 10.0, "dB", theme::GRID);
    let mut series = vec![Series::of(&source.error, Swatch::Line, ACCENT, "Uncross")];
    series.extend(
        source.plain_error.as_ref().map(|curve| Series::of(curve, Swatch::Dashes, FAINT, "Plain downmix")),
    );
    axes.draw(ui, &mut panel.legend, &series);
    if panel.legend.width() > 0.0 {
        label(ui, &mut panel.legend, "Lower is better", theme::SMALL, FAINT);
    }
}

pub fn source_tone(ui: &Ui, mut panel: Panel, source: &SourceReport) {
    let help =
        "The level at the ears against a real speaker in the source's place, apart from the overall level.";
    panel.heading(ui, ["Tone", help], &format!("{:.1} dB rms", source.tone.rms_db()), "");
    let axes = level_axes(ui, panel.chart, &[&source.tone]);
    axes.draw(
        ui,
        &mut panel.legend,
        &[Series::of(&source.tone, Swatch::Line, ACCENT, "Against a real speaker")],
    );
}

/// A title, the cue, the value of a full bar, and how a value is written.
type CueColumn = (&'static str, fn(&Cues) -> f64, f64, fn(f64) -> String);

/// Each source's level and time difference between the ears, as bars towards the ear that leads.
pub fn cues(ui: &Ui, mut panel: Panel, report: &Report) {
    let help =
        "The two cues by which you place a sound. A bar points to the ear at which it is louder or earlier.";
    panel.heading(ui, ["Between the ears", help], "", &assuming(report));
    let (mut area, names_width) = (panel.chart, 28.0);
    let mut names = area.cut_left(names_width);
    let pitch = ((area.height() - 16.0) / report.sources.len().max(1) as f32).min(34.0);
    names.cut_top(16.0);
    for source in &report.sources {
        caption(ui, names.cut_top(pitch).left_center(), Align2::LEFT_CENTER, source.name, theme::LABEL);
    }
    let width = area.width() / 2.0;
    let columns: [CueColumn; 2] = [
        ("Level", |cues| cues.level_difference_db, 24.0, |db| format!("{db:.1} dB")),
        ("Time", |cues| cues.time_difference_us, 900.0, |us| format!("{us:.0} µs")),
    ];
    for (title, cue, reach, format) in columns {
        let mut column = area.cut_left(width);
        let figures = column.cut_right(58.0);
        let heading = column.cut_top(16.0);
        caption(ui, heading.center_top(), Align2::CENTER_TOP, title, theme::LABEL);
        caption(ui, heading.left_top(), Align2::LEFT_TOP, "left", FAINT);
        caption(ui, heading.right_top(), Align2::RIGHT_TOP, "right", FAINT);
        for source in &report.sources {
            let track = column.cut_top(pitch).centred((pitch - 4.0).min(14.0));
            let x =
                |value: f64| remap_clamp((value / reach) as f32, -1.0..=1.0, track.right()..=track.left());
            let value = cue(&source.cues);
            ui.painter().rect_filled(track, 2.0, theme::WELL);
            ui.painter().vline(x(0.0), track.y_range(), Stroke::new(1.0, theme::HOVERED));
            let bar = Rect::from_two_pos(pos2(x(0.0), track.top()), pos2(x(value), track.bottom()));
            ui.painter().rect_filled(bar, 1.0, ACCENT.gamma_multiply(0.8));
            ui.painter().vline(
                x(cue(&source.real_cues)),
                track.y_range().expand(1.0),
                Stroke::new(2.0, theme::TEXT),
            );
            caption(
                ui,
                pos2(figures.left() + 6.0, track.center().y),
                Align2::LEFT_CENTER,
                format(value.abs()),
                FAINT,
            );
        }
    }
    key(ui, &mut panel.legend, Swatch::Block, ACCENT.gamma_multiply(0.8), "Uncross");
    key(ui, &mut panel.legend, Swatch::Line, theme::TEXT, "A real speaker there");
}

/// The error against frequency and displacement: ours above, and Ambisonics on the same speakers below.
pub fn zones(ui: &Ui, panels: [Panel; 2], report: &Report, zone: &Zone) {
    let (hertz, displacements_cm) = (&zone.frequencies_hz, &zone.displacements_cm);
    let (&[lowest_hz, .., highest_hz], &[nearest_cm, .., furthest_cm]) = (&hertz[..], &displacements_cm[..])
    else {
        return;
    };
    let help = "The error at the ears as the head moves away from the seat. The brighter, the more exactly sources \
                stay in place. The figures are means from 200 Hz to 4 kHz.";
    let methods = [
        ("Array error", &zone.array, assuming(report)),
        ("Ambisonics", &zone.ambisonics, "same speakers".into()),
    ];
    for (mut panel, (name, errors, note)) in panels.into_iter().zip(methods) {
        panel.heading(ui, [name, help], &error_figure(errors.mean_db[0]), &note);
        // A map of no error at all is one bright block, which explains nothing.
        if errors.error_db.iter().flatten().all(|&error_db| error_db < EXACT_DB) {
            let text = "Every source stands at a speaker, and is exact wherever you move. Drag the speakers to \
                        where they really are, or a source between them.";
            paragraph(ui, &mut panel.chart.shrink(16.0), text, theme::BODY, theme::LABEL);
            continue;
        }
        let axes = Axes::new(ui, panel.chart, lowest_hz..=highest_hz, nearest_cm..=furthest_cm);
        ui.painter().add(colour_grid([hertz.len(), displacements_cm.len()], |column, row| {
            let share = errors.error_db[row][column] / LEAST_ERROR_DB;
            (axes.at(hertz[column], displacements_cm[row]), theme::heat(share as f32))
        }));
        axes.grid(ui, if furthest_cm > 12.0 { 5.0 } else { 2.0 }, "cm", Color32::from_black_alpha(50));
        scale_key(ui, &mut panel.legend, "Error 0", &format!("{LEAST_ERROR_DB} dB"));
        let at_edge = error_figure(errors.mean_db[errors.mean_db.len() - 1]);
        let text = format!("Up the side: how far the head moves. {at_edge} at {furthest_cm:.0} cm");
        label(ui, &mut panel.legend, &text, theme::SMALL, theme::LABEL);
    }
}
