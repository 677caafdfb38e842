//! What the ears get, in two charts for each mode.

mod axes;
mod charts;

use egui::{Align2, Rect, Ui};

pub(super) use axes::{Swatch, colour_grid, key, scale_key};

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
    fn picker(&mut self, ui: &Ui, id: &str, names: &[String], picked: &mut Option<usize>) -> usize {
        let chosen =
            picked.or(names.iter().position(|name| name == "Ls")).filter(|&at| at < names.len()).unwrap_or(0);
        if names.len() > 1 {
            let options: Vec<_> =
                names.iter().map(|name| (name.as_str(), "Shows this in the charts.")).collect();
            *picked = Segments { id, options: &options, chosen }.at_right(ui, &mut self.title).or(*picked);
        }
        chosen
    }
}

impl Plots {
    pub fn show(&mut self, ui: &Ui, area: Rect, controls: &Controls, findings: &Findings) {
        let mut rest = area;
        let upper = Panel::new(ui, rest.cut_top(((area.height() - GAP) / 2.0).round()));
        rest.cut_top(GAP);
        let lower = Panel::new(ui, rest);
        let mode = controls.settings.mode;
        match (&findings.report, &findings.failure) {
            (Some(report), _) if mode != Mode::Array => {
                self.curves(ui, [upper, lower], mode, report, findings.on_measured_head.as_deref())
            }
            (Some(report), _) if let Some(zone) = &findings.zone => {
                charts::zones(ui, [upper, lower], report, zone)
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
        let pair_index = upper.picker(ui, "pair", &pair_names, &mut self.pair);
        let pair = report.pairs.get(pair_index);
        let other =
            other.and_then(|other| Some((other.head.as_str(), &other.pairs.get(pair_index)?.separation)));
        let source = report.sources.get(lower.picker(ui, "source", &source_names, &mut self.source));
        match (mode, pair, source) {
            (Mode::Cancel, Some(pair), _) => {
                charts::separation(ui, upper, report, pair, other);
                charts::tone(ui, lower, report, pair);
            }
            (Mode::Virtual, Some(pair), Some(source)) => {
                charts::separation(ui, upper, report, pair, other);
                charts::source_error(ui, lower, source);
            }
            (Mode::Headphones, _, Some(source)) => {
                charts::cues(ui, upper, report);
                charts::source_tone(ui, lower, source);
            }
            _ => {}
        }
    }
}
