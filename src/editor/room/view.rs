//! Between metres in the room and points on the screen. Forward is up.

use egui::{Id, Pos2, Rect, Ui, Vec2, vec2};

use crate::acoustics::Place;
use crate::editor::controls::Controls;
use crate::settings::{Mode, Parameter, Settings};

/// Beyond the furthest speaker, for its drawing and for dragging it outwards.
const MARGIN_POINTS: f32 = 38.0;
const REFIT_S: f32 = 0.15;
/// To scale, a head in a large room would be too small to see or grab.
const SMALLEST_HEAD_POINTS: f32 = 12.0;

#[derive(Clone, Copy)]
pub struct View {
    pub area: Rect,
    /// The point that the speakers were measured from.
    pub origin: Pos2,
    pub points_per_m: f32,
}

impl View {
    /// The view that holds everything, or the one that a drag has `frozen`.
    pub fn fitted(ui: &Ui, area: Rect, controls: &Controls, frozen: Option<Self>) -> Self {
        let view = frozen.unwrap_or_else(|| Self::holding_all(area, controls));
        let glide = |name, value| ui.ctx().animate_value_with_time(Id::unique(name), value, REFIT_S);
        let points_per_m = glide("room scale", view.points_per_m);
        let origin = area.center() + vec2(0.0, glide("room offset", view.origin.y - area.center().y));
        Self { area, origin, points_per_m }
    }

    fn holding_all(area: Rect, controls: &Controls) -> Self {
        let settings = &controls.settings;
        let audible = |parameter| if controls.is_audible(parameter) { settings.get(parameter) } else { 0.0 };
        let seat = seat_m(settings).abs();
        let sources_m = audible(Parameter::SourceDistance);
        let radius_m = audible(Parameter::SpeakerRadius)
            .max(audible(Parameter::SurroundRadius))
            .max(seat.length() + sources_m.max(0.25));
        // A lone front pair leaves the back of the room empty, and the sides unless it is wide.
        let (behind_m, aside_m) = if settings.mode == Mode::Cancel && controls.layout().channels() == 2 {
            let speakers_m = settings.speaker_radius * settings.speaker_angle.to_radians().sin();
            (seat.y + 0.12 * radius_m, speakers_m.max(seat.x + 0.4 * radius_m))
        } else {
            (radius_m, radius_m)
        };
        let room = area.size() - Vec2::splat(2.0 * MARGIN_POINTS);
        let points_per_m = (room.x / (2.0 * aside_m)).min(room.y / (radius_m + behind_m)).max(1.0);
        let origin = area.center() + vec2(0.0, (radius_m - behind_m) / 2.0 * points_per_m);
        Self { area, origin, points_per_m }
    }

    /// `metres` are to the right and forward.
    pub fn point(self, metres: Vec2) -> Pos2 {
        self.origin + vec2(metres.x, -metres.y) * self.points_per_m
    }

    pub fn metres_at(self, point: Pos2) -> Vec2 {
        vec2(point.x - self.origin.x, self.origin.y - point.y) / self.points_per_m
    }

    /// The place at `point`, as seen from `from_m`.
    pub fn place_at(self, point: Pos2, from_m: Vec2) -> Place {
        let metres = self.metres_at(point) - from_m;
        Place::from_cartesian([metres.y.into(), (-metres.x).into(), 0.0])
    }

    pub fn head_radius_points(self, settings: &Settings) -> f32 {
        (settings.head_radius / 100.0 * self.points_per_m).max(SMALLEST_HEAD_POINTS)
    }
}

/// The unit vector on the screen for an azimuth.
pub fn towards(azimuth_deg: f32) -> Vec2 {
    Vec2::angled((-90.0 - azimuth_deg).to_radians())
}

/// Headphones go where the head goes, so for them the seat stays in the middle.
pub fn seat_m(settings: &Settings) -> Vec2 {
    match settings.mode {
        Mode::Headphones => Vec2::ZERO,
        _ => vec2(settings.listener_x, settings.listener_y) / 100.0,
    }
}
