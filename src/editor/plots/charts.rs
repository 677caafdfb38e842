//! Each kind of chart.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Rect, Stroke, Ui, pos2, remap_clamp};

use super::Panel;
use super::axes::{Axes, BAND, Swatch, colour_grid, key, scale_key};
use crate::analysis::{Cues, Curve, PairReport, Report, SourceReport, Zone};
use crate::editor::theme::{self, ACCENT, AMBER, BLUE, FAINT};
use crate::editor::widgets::{Cut, caption, label, paragraph};

/// Both charts of a mode share it, so that they line up.
const HERTZ: RangeInclusive<f64> = 80.0..=16_000.0;
/// On the head that the filters assume, figures run far past anything that a real head gets.
const BEST_SEPARATION_DB: f64 = 40.0;
const LEAST_ERROR_DB: f64 = -30.0;
/// An error below this is shown as none.
const EXACT_DB: f64 = -60.0;

type Series<'a> = (&'a Curve, Swatch, Color32, &'a str);

/// Draws curves with their legend, which gives their values at the frequency under the pointer.
fn draw(ui: &Ui, axes: &Axes, legend: &mut Rect, series: &[Series]) {
    for &(curve, swatch, colour, _) in series.iter().rev() {
        if swatch == Swatch::Block { axes.bars(curve, colour) } else { axes.line(curve, swatch, colour) }
    }
    let hovered_hz = axes.hovered_hz(ui);
    if let Some(hz) = hovered_hz {
        label(ui, &mut legend.cut_left(76.0), &format!("{hz:.0} Hz, dB:"), theme::SMALL, theme::TEXT);
    }
    for &(curve, swatch, colour, name) in series {
        let band = hovered_hz
            .and_then(|hz| curve.bands.iter().find(|band| (band.low_hz..band.high_hz).contains(&hz)));
        let text = band.map_or(name.into(), |band| format!("{name} {:.1}", band.db));
        key(ui, legend, swatch, colour, &text);
    }
    if hovered_hz.is_some() {
        // The values take the place of any further keys.
        legend.set_width(0.0);
    }
}

fn assuming(report: &Report) -> String {
    format!("on {}", report.head)
}

/// `other` is another head's name, with the separation that it gets from the same filters.
pub fn separation(
    ui: &Ui,
    mut panel: Panel,
    report: &Report,
    pair: &PairReport,
    other: Option<(&str, &Curve)>,
) {
    let help = "How much louder a channel is at its own ear than at the other; the figure is the mean from 500 Hz \
                to 6.3 kHz. It is simulated, and a head that differs from the assumed one gets less.";
    let figure = match pair.separation.mean_db() {
        BEST_SEPARATION_DB.. => format!("over {BEST_SEPARATION_DB} dB"),
        mean_db => format!("{mean_db:.1} dB"),
    };
    panel.heading(ui, ["Separation", help], &figure, &assuming(report));
    let axes = Axes::new(ui, panel.chart, HERTZ, -5.0..=BEST_SEPARATION_DB + 3.0);
    axes.shade(pair.low_hz, pair.high_hz);
    axes.grid(ui, 10.0, "dB", theme::GRID);
    axes.glow(&pair.separation, ACCENT);
    let other = other.map(|(head, curve)| (format!("On {head}"), curve));
    let mut series = vec![
        (&pair.separation, Swatch::Line, ACCENT, "Uncross"),
        (&pair.plain_separation, Swatch::Dashes, FAINT, "No processing"),
    ];
    series.extend(other.as_ref().map(|(name, curve)| (*curve, Swatch::Line, AMBER, name.as_str())));
    draw(ui, &axes, &mut panel.legend, &series);
    key(ui, &mut panel.legend, Swatch::Block, BAND + BAND + BAND, "Processed band");
}

pub fn tone(ui: &Ui, mut panel: Panel, report: &Report, pair: &PairReport) {
    let Some(tone) = &pair.tone else { return };
    let help = "The level at the ears against plain playback. Flat means that the tone is unchanged; the bars are \
                the gains that bring that about.";
    panel.heading(
        ui,
        ["Tone at the ears", help],
        &format!("{:.1} dB rms", tone.colouration.rms_db()),
        &assuming(report),
    );
    let axes = level_axes(ui, panel.chart, &[&tone.gains, &tone.colouration, &tone.centre_colouration]);
    axes.shade(pair.low_hz, pair.high_hz);
    let series = [
        (&tone.colouration, Swatch::Line, ACCENT, "One side"),
        (&tone.centre_colouration, Swatch::Dashes, AMBER, "Centred"),
        (&tone.gains, Swatch::Block, BLUE.gamma_multiply(0.75), "Bark gains"),
    ];
    draw(ui, &axes, &mut panel.legend, &series);
    key(ui, &mut panel.legend, Swatch::Block, BAND + BAND + BAND, "Processed band");
}

/// A chart around 0 dB, with the least range that holds the curves.
fn level_axes(ui: &Ui, area: Rect, curves: &[&Curve]) -> Axes {
    let largest_db =
        curves.iter().flat_map(|curve| &curve.bands).fold(0.0, |most, band| band.db.abs().max(most));
    let reach_db = [6.0, 12.0].into_iter().find(|reach_db| largest_db <= reach_db * 1.15).unwrap_or(24.0);
    let axes = Axes::new(ui, area, HERTZ, -reach_db * 1.2..=reach_db * 1.2);
    axes.grid(ui, reach_db / 2.0, "dB", theme::GRID);
    axes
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
    let mut series = vec![(&source.error, Swatch::Line, ACCENT, "Uncross")];
    series.extend(source.plain_error.as_ref().map(|curve| (curve, Swatch::Dashes, FAINT, "Plain downmix")));
    draw(ui, &axes, &mut panel.legend, &series);
    if panel.legend.width() > 0.0 {
        label(ui, &mut panel.legend, "Lower is better", theme::SMALL, FAINT);
    }
}

pub fn source_tone(ui: &Ui, mut panel: Panel, source: &SourceReport) {
    let help =
        "The level at the ears against a real speaker in the source's place, apart from the overall level.";
    panel.heading(ui, ["Tone", help], &format!("{:.1} dB rms", source.tone.rms_db()), "");
    let axes = level_axes(ui, panel.chart, &[&source.tone]);
    draw(ui, &axes, &mut panel.legend, &[(&source.tone, Swatch::Line, ACCENT, "Against a real speaker")]);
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
        let text = format!("Head movement upwards; {at_edge} at {furthest_cm:.0} cm");
        label(ui, &mut panel.legend, &text, theme::SMALL, theme::LABEL);
    }
}
