//! A chart over frequency, or over time.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, pos2, remap, remap_clamp, vec2};

use super::keys::{Swatch, key, stroke_path};
use crate::analysis::Curve;
use crate::editor::theme::{self, SMALL};
use crate::editor::widgets::{Cut, caption, label};

/// Both charts of a mode share it, so that they line up.
pub const HERTZ: RangeInclusive<f64> = 80.0..=16_000.0;

/// A line of a chart, with its key.
pub struct Series<'a> {
    /// Hertz or milliseconds, and decibels.
    pub points: Vec<[f64; 2]>,
    pub swatch: Swatch,
    pub colour: Color32,
    pub name: &'a str,
}

impl<'a> Series<'a> {
    pub fn of(curve: &Curve, swatch: Swatch, colour: Color32, name: &'a str) -> Self {
        let points = curve.bands.iter().map(|band| [band.centre_hz, band.db]).collect();
        Self { points, swatch, colour, name }
    }

    fn db_nearest(&self, x: f64, across: Across) -> Option<f64> {
        let distance = |point: &&[f64; 2]| (across.warped(point[0]) - across.warped(x)).abs();
        self.points
            .iter()
            .min_by(|one, other| distance(one).total_cmp(&distance(other)))
            .map(|point| point[1])
    }
}

/// What runs from left to right.
#[derive(Clone, Copy)]
enum Across {
    Hertz,
    Milliseconds,
}

impl Across {
    /// In proportion to the place on the screen.
    fn warped(self, x: f64) -> f64 {
        match self {
            Self::Hertz => x.ln(),
            Self::Milliseconds => x,
        }
    }

    fn unwarped(self, warped: f64) -> f64 {
        match self {
            Self::Hertz => warped.exp(),
            Self::Milliseconds => warped,
        }
    }

    /// The round values, and their unit.
    fn marks(self) -> (&'static [f64], &'static str) {
        match self {
            Self::Hertz => (&[50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4], "Hz"),
            Self::Milliseconds => (&[0.0, 5.0, 10.0, 15.0, 20.0], "ms"),
        }
    }
}

pub struct Axes {
    /// Inside the labels.
    pub rect: Rect,
    painter: Painter,
    across: Across,
    span: RangeInclusive<f64>,
    values: RangeInclusive<f64>,
}

impl Axes {
    /// Paints the background. The grid is separate, to go above a map and below a curve.
    pub fn new(ui: &Ui, mut area: Rect, hertz: RangeInclusive<f64>, values: RangeInclusive<f64>) -> Self {
        area.cut_left(38.0);
        area.cut_bottom(16.0);
        ui.painter().rect_filled(area, 3.0, theme::WELL);
        Self {
            rect: area,
            painter: ui.painter().with_clip_rect(area),
            across: Across::Hertz,
            span: hertz,
            values,
        }
    }

    pub fn over_time(ui: &Ui, area: Rect, ms: RangeInclusive<f64>, values: RangeInclusive<f64>) -> Self {
        Self { across: Across::Milliseconds, ..Self::new(ui, area, ms, values) }
    }

    fn warped_span(&self) -> RangeInclusive<f64> {
        self.across.warped(*self.span.start())..=self.across.warped(*self.span.end())
    }

    pub fn at(&self, x: f64, value: f64) -> Pos2 {
        let (left, right) = (f64::from(self.rect.left()), f64::from(self.rect.right()));
        // A curve that leaves the range runs along the edge, in view.
        let (bottom, top) = (f64::from(self.rect.bottom() - 1.0), f64::from(self.rect.top() + 1.0));
        let x = remap(self.across.warped(x), self.warped_span(), left..=right);
        let value = if value.is_nan() { *self.values.start() } else { value };
        pos2(x as f32, remap_clamp(value, self.values.clone(), bottom..=top) as f32)
    }

    /// The frequency or time under the pointer, which is marked with a line.
    fn hovered(&self, ui: &Ui) -> Option<f64> {
        let x = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(self.rect))?.x;
        self.painter.vline(x, self.rect.y_range(), Stroke::new(1.0, theme::FAINT));
        let share = f64::from((x - self.rect.left()) / self.rect.width());
        Some(self.across.unwarped(egui::lerp(self.warped_span(), share)))
    }

    /// Lines at round frequencies or times, and at multiples of `step`; the top one bears the unit.
    pub fn grid(&self, ui: &Ui, step: f64, unit: &str, colour: Color32) {
        let (marks, mark_unit) = self.across.marks();
        for (index, &mark) in marks.iter().filter(|mark| self.span.contains(mark)).enumerate() {
            let x = self.at(mark, 0.0).x;
            self.painter.vline(x, self.rect.y_range(), Stroke::new(1.0, colour));
            let text = if mark < 1e3 { format!("{mark}") } else { format!("{}k", mark / 1e3) };
            let text = if index == 0 { format!("{text} {mark_unit}") } else { text };
            caption(ui, pos2(x, self.rect.bottom() + 3.0), Align2::CENTER_TOP, text, theme::FAINT);
        }
        let span = self.values.end() - self.values.start();
        let step = if f64::from(self.rect.height()) * step / span < 16.0 { 2.0 * step } else { step };
        let last = (self.values.end() / step).floor() as i32;
        for index in (self.values.start() / step).ceil() as i32..=last {
            let value = f64::from(index) * step;
            let y = self.at(1e3, value).y;
            self.painter.hline(
                self.rect.x_range(),
                y,
                Stroke::new(1.0, if index == 0 { theme::HOVERED } else { colour }),
            );
            let text = if index == last { format!("{value} {unit}") } else { format!("{value}") };
            let y = y.clamp(self.rect.top() + 5.0, self.rect.bottom() - 5.0);
            caption(ui, pos2(self.rect.left() - 5.0, y), Align2::RIGHT_CENTER, text, theme::FAINT);
        }
    }

    pub fn shade(&self, low_hz: f64, high_hz: f64) {
        let band =
            Rect::from_x_y_ranges(self.at(low_hz, 0.0).x..=self.at(high_hz, 0.0).x, self.rect.y_range());
        self.painter.rect_filled(band, 0.0, BAND);
    }

    pub fn patch(&self, [low_hz, high_hz]: [f64; 2], [low, high]: [f64; 2], colour: Color32) {
        self.painter.rect_filled(
            Rect::from_two_pos(self.at(low_hz, low), self.at(high_hz, high)),
            2.0,
            colour,
        );
    }

    /// Draws lines with their legend, which gives their values at the frequency under the pointer. A series of
    /// blocks has only its key, since `bars` needs the edges of its bands.
    pub fn draw(&self, ui: &Ui, legend: &mut Rect, series: &[Series]) {
        for line in series.iter().rev().filter(|line| line.swatch != Swatch::Block) {
            let points = line.points.iter().map(|&[x, db]| self.at(x, db)).collect();
            stroke_path(&self.painter, points, line.swatch, line.colour);
        }
        let hovered = self.hovered(ui);
        if let Some(x) = hovered {
            let text = match self.across {
                Across::Hertz => format!("{x:.0} Hz, dB:"),
                Across::Milliseconds => format!("{x:.1} ms, dB:"),
            };
            label(ui, &mut legend.cut_left(76.0), &text, SMALL, theme::TEXT);
        }
        for line in series {
            let db = hovered.and_then(|x| line.db_nearest(x, self.across));
            let text = db.map_or(line.name.into(), |db| format!("{} {db:.1}", line.name));
            key(ui, legend, line.swatch, line.colour, &text);
        }
        if hovered.is_some() {
            // The values take the place of any further keys.
            legend.set_width(0.0);
        }
    }

    pub fn bars(&self, curve: &Curve, colour: Color32) {
        for band in &curve.bands {
            let bar = Rect::from_two_pos(self.at(band.low_hz, 0.0), self.at(band.high_hz, band.db));
            self.painter.rect_filled(bar.expand2(vec2(-1.0, 0.5)), 1.0, colour);
        }
    }
}

/// A chart around 0 dB, with the least range that holds the curves.
pub fn level_axes(ui: &Ui, area: Rect, curves: &[&Curve]) -> Axes {
    let largest_db =
        curves.iter().flat_map(|curve| &curve.bands).fold(0.0, |most, band| band.db.abs().max(most));
    let reach_db = [6.0, 12.0].into_iter().find(|reach_db| largest_db <= reach_db * 1.15).unwrap_or(24.0);
    let axes = Axes::new(ui, area, HERTZ, -reach_db * 1.2..=reach_db * 1.2);
    axes.grid(ui, reach_db / 2.0, "dB", theme::GRID);
    axes
}

/// The band in which the filters work.
pub const BAND: Color32 = Color32::from_rgba_premultiplied(7, 14, 17, 18);
