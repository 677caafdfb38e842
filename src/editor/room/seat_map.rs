//! The separation at each place that the head might move to.

use egui::{Painter, Rect, Ui, vec2};

use super::view::View;
use crate::analysis::SeatMap;
use crate::editor::plots::colour_grid;
use crate::editor::theme;
use crate::editor::widgets::label;

/// The bright end of the scale.
pub const BEST_DB: f32 = 20.0;
/// A seat counts as part of the sweet spot from here. Plain stereo at 30 degrees has about 8 dB.
const SWEET_DB: f64 = 10.0;

pub fn paint(painter: &Painter, view: View, map: &SeatMap) {
    let size = [map.x_cm.len(), map.y_cm.len()];
    painter.add(colour_grid(size, |column, row| {
        let at = view.point(vec2(map.x_cm[column] as f32, map.y_cm[row] as f32) / 100.0);
        // The map fades out, so that its edge does not read as a wall.
        let from_middle =
            vec2(column as f32 / (size[0] - 1) as f32, row as f32 / (size[1] - 1) as f32) - vec2(0.5, 0.5);
        let opacity = egui::remap_clamp(2.0 * from_middle.length(), 0.7..=1.0, 0.9..=0.0);
        (at, theme::heat(map.separation_db[row][column] as f32 / BEST_DB).gamma_multiply(opacity))
    }));
}

pub fn summary(ui: &Ui, row: &mut Rect, map: &SeatMap) {
    let text = match map.separation_db.get(map.y_cm.len() / 2).map(|row| sweet_width_cm(&map.x_cm, row)) {
        Some(Width::Exactly(width_cm)) => format!("Sweet spot {width_cm:.0} cm wide"),
        Some(Width::Over(width_cm)) => format!("Sweet spot over {width_cm:.0} cm"),
        Some(Width::None) | None => format!("Seat under {SWEET_DB} dB"),
    };
    label(ui, row, &text, theme::BODY, theme::FAINT).on_hover_text(format!(
        "The width over which a listener can expect at least {SWEET_DB} dB of separation."
    ));
}

#[derive(Debug, PartialEq)]
enum Width {
    None,
    Exactly(f64),
    /// It runs off the map.
    Over(f64),
}

/// The stretch around the middle of a row that stays above `SWEET_DB`.
fn sweet_width_cm(x_cm: &[f64], row_db: &[f64]) -> Width {
    let middle = row_db.len() / 2;
    if row_db.get(middle).is_none_or(|&db| db < SWEET_DB) {
        return Width::None;
    }
    // The leak grows in proportion to the distance. Interpolating decibels would widen a narrow spot.
    let leak = |db: f64| 10f64.powf(-db / 20.0);
    let crossing = |inside: usize, outside: usize| {
        egui::remap(
            leak(SWEET_DB),
            leak(row_db[inside])..=leak(row_db[outside]),
            x_cm[inside]..=x_cm[outside],
        )
    };
    let left = (0..middle).rev().find(|&at| row_db[at] < SWEET_DB).map(|at| crossing(at + 1, at));
    let right = (middle..row_db.len()).find(|&at| row_db[at] < SWEET_DB).map(|at| crossing(at - 1, at));
    match (left, right) {
        (Some(left), Some(right)) => Width::Exactly(right - left),
        _ => Width::Over(right.unwrap_or(x_cm[x_cm.len() - 1]) - left.unwrap_or(x_cm[0])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_width_is_that_of_the_stretch_around_the_seat() {
        let x_cm = [-6.0, -4.0, -2.0, 0.0, 2.0, 4.0, 6.0];
        // From no leak to twice the limit, which is therefore met half-way.
        let twice_db = SWEET_DB - 20.0 * 2f64.log10();
        let width = sweet_width_cm(&x_cm, &[30.0, twice_db, 300.0, 300.0, twice_db, 0.0, 0.0]);
        assert!(matches!(width, Width::Exactly(cm) if (cm - 4.0).abs() < 1e-9), "{width:?}");
        assert_eq!(sweet_width_cm(&x_cm, &[12.0; 7]), Width::Over(12.0));
        assert_eq!(sweet_width_cm(&x_cm, &[9.0; 7]), Width::None);
    }
}
