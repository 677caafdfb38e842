//! A chart over frequency, and the keys that explain it.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, Ui, pos2, remap, remap_clamp, vec2};

use crate::analysis::Curve;
use crate::editor::theme::{self, SMALL};
use crate::editor::widgets::{Cut, caption, label, text_width};

pub struct Axes {
    /// Inside the labels.
    pub rect: Rect,
    painter: Painter,
    hertz: RangeInclusive<f64>,
    values: RangeInclusive<f64>,
}

impl Axes {
    /// Paints the background. The grid is separate, to go above a map and below a curve.
    pub fn new(ui: &Ui, mut area: Rect, hertz: RangeInclusive<f64>, values: RangeInclusive<f64>) -> Self {
        area.cut_left(38.0);
        area.cut_bottom(16.0);
        ui.painter().rect_filled(area, 3.0, theme::WELL);
        Self { rect: area, painter: ui.painter().with_clip_rect(area), hertz, values }
    }

    pub fn at(&self, hz: f64, value: f64) -> Pos2 {
        let (left, right) = (f64::from(self.rect.left()), f64::from(self.rect.right()));
        // A curve that leaves the range runs along the edge, in view.
        let (bottom, top) = (f64::from(self.rect.bottom() - 1.0), f64::from(self.rect.top() + 1.0));
        let x = remap(hz.ln(), self.hertz.start().ln()..=self.hertz.end().ln(), left..=right);
        let value = if value.is_nan() { *self.values.start() } else { value };
        pos2(x as f32, remap_clamp(value, self.values.clone(), bottom..=top) as f32)
    }

    /// The frequency under the pointer, which is marked with a line.
    pub fn hovered_hz(&self, ui: &Ui) -> Option<f64> {
        let x = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(self.rect))?.x;
        self.painter.vline(x, self.rect.y_range(), Stroke::new(1.0, theme::FAINT));
        let share = f64::from((x - self.rect.left()) / self.rect.width());
        Some(self.hertz.start() * (self.hertz.end() / self.hertz.start()).powf(share))
    }

    /// Lines at round frequencies and at multiples of `step`; the top one bears the unit.
    pub fn grid(&self, ui: &Ui, step: f64, unit: &str, colour: Color32) {
        for hz in
            [50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4].into_iter().filter(|hz| self.hertz.contains(hz))
        {
            let x = self.at(hz, 0.0).x;
            self.painter.vline(x, self.rect.y_range(), Stroke::new(1.0, colour));
            let text = if hz < 1e3 { format!("{hz}") } else { format!("{}k", hz / 1e3) };
            let text = if hz == 100.0 { text + " Hz" } else { text };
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

    fn points(&self, curve: &Curve) -> Vec<Pos2> {
        curve.bands.iter().map(|band| self.at(band.centre_hz, band.db)).collect()
    }

    pub fn line(&self, curve: &Curve, swatch: Swatch, colour: Color32) {
        stroke_path(&self.painter, self.points(curve), swatch, colour);
    }

    /// A glow that fades from the curve down to the foot of the chart.
    pub fn glow(&self, curve: &Curve, colour: Color32) {
        let points = self.points(curve);
        self.painter.add(colour_grid([points.len(), 2], |column, row| {
            let at = if row == 0 { points[column] } else { pos2(points[column].x, self.rect.bottom()) };
            (at, colour.gamma_multiply(0.24 * (self.rect.bottom() - at.y) / self.rect.height()))
        }));
    }

    pub fn bars(&self, curve: &Curve, colour: Color32) {
        for band in &curve.bands {
            let bar = Rect::from_two_pos(self.at(band.low_hz, 0.0), self.at(band.high_hz, band.db));
            self.painter.rect_filled(bar.expand2(vec2(-1.0, 0.5)), 1.0, colour);
        }
    }
}

/// The band in which the filters work.
pub const BAND: Color32 = Color32::from_rgba_premultiplied(7, 14, 17, 18);

/// A grid of points with the colours blended between them.
pub fn colour_grid([columns, rows]: [usize; 2], vertex: impl Fn(usize, usize) -> (Pos2, Color32)) -> Shape {
    let mut mesh = Mesh::default();
    for row in 0..rows {
        for column in 0..columns {
            let (at, colour) = vertex(column, row);
            mesh.colored_vertex(at, colour);
            if row > 0 && column > 0 {
                let (here, above) = ((row * columns + column) as u32, ((row - 1) * columns + column) as u32);
                mesh.add_triangle(above - 1, above, here);
                mesh.add_triangle(above - 1, here, here - 1);
            }
        }
    }
    Shape::mesh(mesh)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Swatch {
    Line,
    Dashes,
    Dot,
    Block,
}

fn stroke_path(painter: &Painter, points: Vec<Pos2>, swatch: Swatch, colour: Color32) {
    if swatch == Swatch::Dashes {
        painter.extend(Shape::dashed_line(&points, Stroke::new(1.2, colour), 4.0, 3.0));
    } else {
        painter.line(points, Stroke::new(2.0, colour));
    }
}

/// One entry of a legend, taken off the left of `row`.
pub fn key(ui: &Ui, row: &mut Rect, swatch: Swatch, colour: Color32, text: &str) {
    if row.width() < 50.0 {
        return;
    }
    let mark =
        row.cut_left(if matches!(swatch, Swatch::Dot | Swatch::Block) { 9.0 } else { 12.0 }).centred(9.0);
    match swatch {
        Swatch::Dot | Swatch::Block => {
            ui.painter().rect_filled(mark, if swatch == Swatch::Dot { 4.5 } else { 1.0 }, colour);
        }
        _ => stroke_path(ui.painter(), vec![mark.left_center(), mark.right_center()], swatch, colour),
    }
    row.cut_left(5.0);
    label(ui, row, text, SMALL, theme::LABEL);
    row.cut_left(4.0);
}

/// The colours of a map from worst to best, taken off the right of `row`.
pub fn scale_key(ui: &Ui, row: &mut Rect, worst: &str, best: &str) {
    caption(ui, row.right_center(), Align2::RIGHT_CENTER, best, theme::LABEL);
    row.cut_right(text_width(ui, best, SMALL) + 5.0);
    let bar = row.cut_right(52.0).centred(8.0);
    ui.painter().add(colour_grid([7, 2], |column, row| {
        let share = column as f32 / 6.0;
        (bar.lerp_inside(vec2(share, row as f32)), theme::heat(share))
    }));
    row.cut_right(5.0);
    caption(ui, row.right_center(), Align2::RIGHT_CENTER, worst, theme::LABEL);
    row.cut_right(text_width(ui, worst, SMALL) + 8.0);
}
