//! The charts of a pair of speakers that cancels.

use egui::{Color32, Ui};

use super::Panel;
use super::axes::{Axes, BAND, HERTZ, Series, level_axes};
use super::keys::{Swatch, key};
use crate::analysis::{ExpectedFrom, PairReport};
use crate::editor::theme::{self, ACCENT, AMBER, BLUE, FAINT};

/// The single figures are means over these third octaves.
const SCORED_HZ: [f64; 2] = [500.0, 6300.0];
const SPREAD: Color32 = Color32::from_rgba_premultiplied(15, 43, 39, 51);

/// Leads with what a real listener can expect. `measured` is a name, and the pair as that one head hears it.
pub fn separation(ui: &Ui, mut panel: Panel, pair: &PairReport, measured: (&str, &PairReport)) {
    let expected = &pair.expected;
    let help = format!(
        "How much louder a channel is at its own ear than at the other, from 500 Hz to 6.3 kHz: {expected}. It is \
         simulated, for the direct sound alone; a room's echoes lower it."
    );
    let note = match expected.spread_db.map(|ends_db| ends_db.map(whole)) {
        _ if expected.basis == ExpectedFrom::Calibration => "with your calibration".into(),
        Some([low_db, high_db]) => format!("({low_db} to {high_db}) on real people"),
        None => "on real people".into(),
    };
    panel.heading(ui, ["Separation", &help], &format!("{} dB", whole(expected.mean_db)), &note);
    let axes = Axes::new(ui, panel.chart, HERTZ, -5.0..=33.0);
    axes.shade(pair.low_hz, pair.high_hz);
    axes.grid(ui, 10.0, "dB", theme::GRID);
    let mean = Series {
        points: SCORED_HZ.map(|hz| [hz, expected.mean_db]).into(),
        swatch: Swatch::Line,
        colour: ACCENT,
        name: "Expected",
    };
    if let Some(spread_db) = expected.spread_db {
        axes.patch(SCORED_HZ, spread_db, SPREAD);
    }
    let plain = expected.plain_curve.as_ref().unwrap_or(&pair.plain_separation);
    let mut series = vec![
        expected.curve.as_ref().map_or(mean, |curve| Series::of(curve, Swatch::Line, ACCENT, "Real people")),
        Series::of(plain, Swatch::Dashes, FAINT, "No processing"),
    ];
    // A calibration's result on itself is off the chart, and nobody gets it.
    if expected.basis != ExpectedFrom::Calibration {
        series.push(Series::of(&measured.1.separation, Swatch::Thin, AMBER, measured.0));
    }
    axes.draw(ui, &mut panel.legend, &series);
    if expected.spread_db.is_some() {
        key(ui, &mut panel.legend, Swatch::Block, SPREAD + SPREAD, "8 in 10 people");
    }
}

/// People differ by more than a decibel. Adding zero turns -0 into 0.
fn whole(db: f64) -> f64 {
    db.round() + 0.0
}

pub fn tone(ui: &Ui, mut panel: Panel, head: &str, pair: &PairReport) {
    let Some(tone) = &pair.tone else { return };
    let help = format!(
        "The level at the ears against plain playback, simulated on {head}. Flat means that the tone is unchanged; \
         the bars are the gains that bring that about."
    );
    let figure = format!("{:.1} dB rms", tone.centre_colouration.rms_db());
    let note = format!("centred, {:.1} on one side", tone.colouration.rms_db());
    panel.heading(ui, ["Tone at the ears", &help], &figure, &note);
    let axes = level_axes(ui, panel.chart, &[&tone.gains, &tone.colouration, &tone.centre_colouration]);
    axes.shade(pair.low_hz, pair.high_hz);
    let gains = BLUE.gamma_multiply(0.75);
    axes.bars(&tone.gains, gains);
    let series = [
        Series::of(&tone.centre_colouration, Swatch::Line, ACCENT, "Centred"),
        Series::of(&tone.colouration, Swatch::Dashes, AMBER, "One side"),
        Series::of(&tone.gains, Swatch::Block, gains, "Bark gains"),
    ];
    axes.draw(ui, &mut panel.legend, &series);
    key(ui, &mut panel.legend, Swatch::Block, BAND + BAND + BAND, "Processed band");
}
