//! The tracked pose, axis by axis, in words that show a wrong sign at once.

use egui::{Rect, Stroke, Ui, remap_clamp};

use crate::editor::theme::{self, BODY};
use crate::editor::widgets::{Cut, label};
use crate::settings::{Mode, Settings};
use crate::tracking::{Axis, Pose};

const ROW_HEIGHT: f32 = 22.0;

/// The unit, the value of a full bar (negative if it grows to the left), and the words for each sign.
fn scale(axis: Axis) -> (&'static str, f32, [&'static str; 2]) {
    match axis {
        Axis::X => (" cm", 30.0, ["to the right", "to the left"]),
        Axis::Y => (" cm", 30.0, ["forward", "back"]),
        Axis::Yaw => ("°", -60.0, ["turned left", "turned right"]),
        Axis::Pitch => ("°", 60.0, ["looking up", "looking down"]),
        Axis::Roll => ("°", 60.0, ["tilted right", "tilted left"]),
    }
}

pub fn show(ui: &Ui, area: &mut Rect, pose: Pose, settings: &Settings) {
    let share = f64::from(settings.tracking_scale) / 100.0;
    let scaled = Pose { right_cm: share * pose.right_cm, forward_cm: share * pose.forward_cm, ..pose };
    for axis in Axis::ALL {
        let (mut row, (unit, full, senses)) = (area.cut_top(ROW_HEIGHT), scale(axis));
        label(ui, &mut row.cut_left(48.0), axis.name(), BODY, theme::LABEL);
        let value = scaled[axis] as f32;
        let text = match value.abs().round() {
            _ if settings.mode == Mode::Headphones && matches!(axis, Axis::X | Axis::Y) => "not used".into(),
            0.0 => format!("0{unit}"),
            size => format!("{size}{unit} {}", senses[usize::from(value < 0.0)]),
        };
        label(ui, &mut row.cut_right(124.0), &text, BODY, theme::TEXT);
        row.cut_right(12.0);
        let track = row.centred(8.0);
        let end = remap_clamp(value / full, -1.0..=1.0, track.left()..=track.right());
        let bar = Rect::from_two_pos(track.center_top(), egui::pos2(end, track.bottom()));
        ui.painter().rect_filled(track, 2.0, theme::WELL);
        ui.painter().rect_filled(bar, 1.0, theme::ACCENT);
        ui.painter().vline(track.center().x, track.y_range().expand(2.0), Stroke::new(1.0, theme::FAINT));
    }
    let mut row = area.cut_top(ROW_HEIGHT);
    if pose.applied_to(settings).plain_share > 0.0 {
        label(ui, &mut row, "Beyond the filters' reach: easing into plain playback.", BODY, theme::AMBER);
    }
}
