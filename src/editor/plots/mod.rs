//! What the ears get, in two charts for each mode.

mod axes;
mod calibration;
mod keys;
mod pairs;
mod sources;

use egui::{Align2, Rect, Ui};

pub(super) use calibration::CalibrationChart;
pub(super) use keys::{Swatch, colour_grid, key, scale_key};

use super::analyst::Findings;
use super::controls::Controls;
use super::theme::{self, GAP};
use super::widgets::{Cut, Segments, card, label, paragraph, sentence};
use crate::analysis::Report;
use crate::plugin::title_case;
use crate::settings::Mode;

#[derive(Default)]
pub(super) struct Plots {
    pair: Option<usize>,
    source: Option<usize>,
}

/// A card for one chart.
struct Panel {
    /// What is left of the title row.
    title: Rect,
    chart: Rect,
    legend: Rect,
}

impl Panel {
    fn new(ui: &Ui, rect: Rect) -> Self {
        let (title, mut chart) = card(ui, rect);
        let legend = chart.cut_bottom(20.0);
        Self { title, chart, legend }
    }

    /// Writes the title, the chart's one figure, and in small print what it assumes.
    fn heading(&mut self, ui: &Ui, [title, help]: [&str; 2], figure: &str, note: &str) {
        label(ui, &mut self.title, title, theme::LARGE, theme::TEXT).on_hover_text(help);
        label(ui, &mut self.title, figure, theme::LARGE, theme::ACCENT).on_hover_text(help);
        label(ui, &mut self.title, note, theme::BODY, theme::FAINT);
    }

    /// Lets the user pick one of `names`, and returns its index. Until then it is the left surround if there
    /// is one, since a front source often stands on its speaker and has nothing to show.
    /// It leaves `heading_width` for the heading.
    fn picker(
        &mut self,
        ui: &Ui,
        id: &str,
        names: &[String],
        picked: &mut Option<usize>,
        heading_width: f32,
    ) -> usize {
        let chosen =
            picked.or(names.iter().position(|name| name == "Ls")).filter(|&at| at < names.len()).unwrap_or(0);
        if names.len() > 1 {
            let options: Vec<_> =
                names.iter().map(|name| (name.as_str(), "Shows this in the charts.")).collect();
            let (segments, widest) =
                (Segments { id, options: &options, chosen }, self.title.width() - heading_width);
            *picked = segments.at_right_within(ui, &mut self.title, widest).or(*picked);
        }
        chosen
    }
}

impl Plots {
    pub fn show(&mut self, ui: &Ui, area: Rect, controls: &Controls, findings: &Findings) {
        let mut rest = area;
        let mode = controls.settings.mode;
        // On headphones each channel has a row in the upper chart.
        let rows = if mode == Mode::Headphones { controls.layout().roles().len() } else { 0 };
        let upper_height = ((area.height() - GAP) / 2.0).round().max(72.0 + 12.0 * rows as f32);
        let upper = Panel::new(ui, rest.cut_top(upper_height));
        rest.cut_top(GAP);
        let lower = Panel::new(ui, rest);
        match (&findings.report, &findings.failure) {
            (Some(report), _) if mode != Mode::Array => {
                self.curves(ui, [upper, lower], mode, report, findings.on_measured_head.as_deref())
            }
            (Some(report), _) if let Some(zone) = &findings.zone => {
                sources::zones(ui, [upper, lower], report, zone)
            }
            (_, Some(failure)) => {
                paragraph(ui, &mut { upper.chart }, &sentence(failure), theme::BODY, theme::CORAL)
            }
            _ => {
                for panel in [upper, lower] {
                    ui.painter().text(
                        panel.chart.center(),
                        Align2::CENTER_CENTER,
                        "Computing…",
                        theme::BODY,
                        theme::FAINT,
                    );
                }
            }
        }
        if controls.settings.bypass {
            ui.painter().rect_filled(area, 8.0, theme::BACKDROP.gamma_multiply(0.6));
        }
    }

    fn curves(
        &mut self,
        ui: &Ui,
        [mut upper, mut lower]: [Panel; 2],
        mode: Mode,
        report: &Report,
        other: Option<&Report>,
    ) {
        let pair_names: Vec<String> = report.pairs.iter().map(|pair| title_case(pair.name)).collect();
        let source_names: Vec<String> = report.sources.iter().map(|source| source.name.into()).collect();
        let pair_index = upper.picker(ui, "pair", &pair_names, &mut self.pair, 292.0);
        let source = report.sources.get(lower.picker(ui, "source", &source_names, &mut self.source, 190.0));
        let measured = other.unwrap_or(report);
        let name = format!("{} {}", if measured.is_best_case { "At best, on" } else { "On" }, measured.head);
        match (mode, report.pairs.get(pair_index).zip(measured.pairs.get(pair_index)), source) {
            (Mode::Cancel, Some((pair, as_measured)), _) => {
                pairs::separation(ui, upper, pair, (&name, as_measured));
                pairs::tone(ui, lower, &report.head, pair);
            }
            (Mode::Virtual, Some((pair, as_measured)), Some(source)) => {
                pairs::separation(ui, upper, pair, (&name, as_measured));
                sources::source_error(ui, lower, source);
            }
            (Mode::Headphones, _, Some(source)) => {
                sources::cues(ui, upper, report);
                sources::source_tone(ui, lower, source);
            }
            _ => {}
        }
    }
}
