//! The charts of a calibration's report.

use egui::{Rect, Ui};

use super::Panel;
use super::axes::{Axes, Series};
use super::keys::Swatch;
use crate::calibration::PairReport;
use crate::editor::theme::{self, ACCENT, AMBER, FAINT};
use crate::editor::widgets::Segments;
use crate::plugin::title_case;

const CHARTS: [(&str, &str); 2] = [
    ("Separation", "What to expect of the direct sound, after sitting down again."),
    ("Reflections", "What arrives after the direct sound. It is not cancelled."),
];

#[derive(Default)]
pub struct CalibrationChart {
    chart: usize,
    pair: Option<usize>,
}

impl CalibrationChart {
    pub fn show(&mut self, ui: &Ui, rect: Rect, pairs: &[PairReport]) {
        let mut panel = Panel::new(ui, rect);
        let names: Vec<String> = pairs.iter().map(|pair| title_case(pair.name)).collect();
        let charts = Segments { id: "calibration chart", options: &CHARTS, chosen: self.chart };
        self.chart = charts.at_left(ui, &mut panel.title).unwrap_or(self.chart);
        let Some(pair) = pairs.get(panel.picker(ui, "calibrated pair", &names, &mut self.pair, 0.0)) else {
            return;
        };
        let line = |points: &[[f64; 2]], swatch, colour, name| Series {
            points: points.into(),
            swatch,
            colour,
            name,
        };
        let (axes, series) = if self.chart == 0 {
            let series = vec![
                line(&pair.calibrated, Swatch::Line, ACCENT, "With calibration"),
                line(&pair.typical, Swatch::Thin, AMBER, "Typical head"),
                line(&pair.plain, Swatch::Dashes, FAINT, "No processing"),
            ];
            (Axes::new(ui, panel.chart, 250.0..=12_700.0, -5.0..=33.0), series)
        } else {
            let series = vec![
                line(&pair.echoes[0], Swatch::Thin, ACCENT, "Left speaker"),
                line(&pair.echoes[1], Swatch::Thin, AMBER, "Right speaker"),
            ];
            (Axes::over_time(ui, panel.chart, -2.0..=21.0, -42.0..=2.0), series)
        };
        axes.grid(ui, 10.0, "dB", theme::GRID);
        axes.draw(ui, &mut panel.legend, &series);
    }
}
