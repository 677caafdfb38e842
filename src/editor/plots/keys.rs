//! The kinds of line and shading, and the keys that explain them.

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, Ui, vec2};

use crate::editor::theme::{self, SMALL};
use crate::editor::widgets::{Cut, caption, label, text_width};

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
    Thin,
    Dashes,
    Dot,
    Ring,
    Block,
}

pub fn stroke_path(painter: &Painter, points: Vec<Pos2>, swatch: Swatch, colour: Color32) {
    if swatch == Swatch::Dashes {
        painter.extend(Shape::dashed_line(&points, Stroke::new(1.2, colour), 4.0, 3.0));
    } else {
        painter.line(points, Stroke::new(if swatch == Swatch::Thin { 1.0 } else { 2.0 }, colour));
    }
}

/// One entry of a legend, taken off the left of `row`.
pub fn key(ui: &Ui, row: &mut Rect, swatch: Swatch, colour: Color32, text: &str) {
    if row.width() < 50.0 {
        return;
    }
    let mark = row
        .cut_left(if matches!(swatch, Swatch::Dot | Swatch::Ring | Swatch::Block) { 9.0 } else { 12.0 })
        .centred(9.0);
    match swatch {
        Swatch::Dot | Swatch::Block => {
            ui.painter().rect_filled(mark, if swatch == Swatch::Dot { 4.5 } else { 1.0 }, colour);
        }
        Swatch::Ring => {
            ui.painter().circle_stroke(mark.center(), 3.5, Stroke::new(1.5, colour));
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
