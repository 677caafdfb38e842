//! What can be dragged in the room, and which parameters that moves.

use egui::{Pos2, Vec2, vec2};

use super::view::{View, seat_m, towards};
use super::{array_azimuths_deg, set_list};
use crate::acoustics::{Pair, Place, Role};
use crate::editor::controls::Controls;
use crate::editor::relevance::is_height;
use crate::editor::widgets::{display_step, display_value, parameter_name};
use crate::settings::{Kind, Mode, Parameter, Settings};

/// A speaker is drawn behind its true place and a source on it, so both can be grabbed where they meet.
pub const CABINET_OFFSET_POINTS: f32 = 22.0;
pub const NOSE_OFFSET_POINTS: f32 = 7.0;
/// The radius of the side view in the corner, in which the elevation is dragged.
pub const SIDE_VIEW_POINTS: f32 = 42.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Handle {
    Speaker(Role),
    /// A speaker of the array's list.
    Listed(usize),
    /// With no centre channel, `Role::Center` is a small handle that turns the pair.
    Source(Role),
    Seat,
    Nose,
    Elevation,
}

impl std::hash::Hash for Handle {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

/// In the order of painting.
pub fn handles(controls: &Controls) -> Vec<Handle> {
    let settings = &controls.settings;
    let layout = controls.layout();
    let roles = || layout.roles().iter().copied().filter(|&role| role != Role::Lfe);
    let mut handles: Vec<Handle> = match (settings.mode, settings.speakers) {
        (Mode::Headphones, _) => Vec::new(),
        (Mode::Virtual, _) => roles().take(2).map(Handle::Speaker).collect(),
        (Mode::Array, Some(list)) => (0..list.azimuths_deg().len()).map(Handle::Listed).collect(),
        (Mode::Cancel | Mode::Array, _) => roles().map(Handle::Speaker).collect(),
    };
    handles.extend([Handle::Seat, Handle::Nose]);
    if settings.mode != Mode::Cancel {
        if controls.layout().channel_of(Role::Center).is_none() {
            handles.push(Handle::Source(Role::Center));
        }
        handles.extend(roles().map(Handle::Source).chain([Handle::Elevation]));
    }
    handles
}

impl Handle {
    pub fn name(self) -> String {
        match self {
            Self::Speaker(role) => format!("Speaker {}", role.name()),
            Self::Listed(index) => format!("Speaker {}", index + 1),
            Self::Source(role) => format!("Source {}", role.name()),
            Self::Seat => "Seat".into(),
            Self::Nose => "Nose".into(),
            Self::Elevation => "Elevation".into(),
        }
    }

    pub fn help(self) -> &'static str {
        match self {
            _ if self.is_height() => {
                "A height channel, seen from above. Where it is a source, drag it inwards to raise the heights."
            }
            Self::Speaker(Role::Center) => "Drag to set the distance of the front speakers.",
            Self::Speaker(_) => {
                "Drag to where the speaker really stands. The image is widest when this is true."
            }
            Self::Listed(_) => "Drag to where the speaker really stands. Right-click to remove it.",
            Self::Source(Role::Left(Pair::Front) | Role::Right(Pair::Front)) => {
                "Drag to widen the front sources, or to bring all sources closer."
            }
            Self::Source(_) => "Drag to turn all sources around you, or to bring them closer.",
            Self::Seat => "Your head. Over speakers, drag it to where you sit, and the sweet spot follows.",
            Self::Nose => "Drag to turn the head.",
            Self::Elevation => "The sources seen from the side. Drag to raise or lower them.",
        }
    }

    pub fn is_height(self) -> bool {
        matches!(self, Self::Speaker(role) | Self::Source(role) if is_height(role))
    }

    /// What a drag changes: the direction (or the first coordinate), then the distance.
    fn parameters(self, controls: &Controls) -> [Option<Parameter>; 2] {
        use Parameter::*;
        let both = match self {
            _ if self.is_height() => {
                return [None, controls.is_audible(HeightElevation).then_some(HeightElevation)];
            }
            Self::Speaker(Role::Left(pair) | Role::Right(pair)) => match pair {
                Pair::Front => [SpeakerAngle, SpeakerRadius],
                Pair::Surround => [SurroundAngle, SurroundRadius],
                Pair::Back => [BackAngle, SurroundRadius],
                _ => return [None, None],
            },
            Self::Speaker(_) => return [None, Some(SpeakerRadius)],
            // One speaker of many must not drag the whole circle with it.
            Self::Listed(_) => return [None, None],
            Self::Source(Role::Left(Pair::Front) | Role::Right(Pair::Front)) => [SourceAngle, SourceDistance],
            Self::Source(_) => [SourceAzimuth, SourceDistance],
            Self::Seat => [ListenerX, ListenerY],
            Self::Nose => return [Some(ListenerYaw), None],
            Self::Elevation => return [Some(SourceElevation), None],
        };
        both.map(|parameter| controls.is_audible(parameter).then_some(parameter))
    }

    /// Where a speaker stands from the origin, or a source from the seat.
    pub fn place(self, settings: &Settings) -> Option<Place> {
        match self {
            Self::Speaker(role) => role.speaker(settings),
            Self::Source(role) => role.source(settings),
            Self::Listed(index) => {
                let azimuth_deg = *settings.speakers?.azimuths_deg().get(index)?;
                Some(Place::level(azimuth_deg.into(), settings.speaker_radius.into()))
            }
            Self::Seat | Self::Nose | Self::Elevation => None,
        }
    }

    /// The unit vector from the middle of the room, or of the head, to this handle.
    pub fn direction(self, settings: &Settings) -> Vec2 {
        match self {
            Self::Elevation => Vec2::angled(-settings.source_elevation.to_radians()),
            _ => {
                towards(self.place(settings).map_or(settings.listener_yaw, |place| place.azimuth_deg as f32))
            }
        }
    }

    /// The point that `direction` starts from.
    pub fn pivot(self, view: View, settings: &Settings) -> Pos2 {
        match self {
            Self::Speaker(_) | Self::Listed(_) => view.origin,
            Self::Source(_) | Self::Seat | Self::Nose => view.point(seat_m(settings)),
            Self::Elevation => view.area.left_top() + vec2(20.0, SIDE_VIEW_POINTS + 16.0),
        }
    }

    /// The true position, which a drag starts from.
    pub fn position(self, view: View, controls: &Controls) -> Pos2 {
        let settings = &controls.settings;
        let distance = match self {
            Self::Nose => view.head_radius_points(settings) + NOSE_OFFSET_POINTS,
            Self::Elevation => SIDE_VIEW_POINTS,
            _ if self.is_height() => {
                self.reach_points(view, settings) * settings.height_elevation.to_radians().cos()
            }
            _ => self.reach_points(view, settings),
        };
        self.pivot(view, settings) + distance * self.direction(settings)
    }

    fn reach_points(self, view: View, settings: &Settings) -> f32 {
        self.place(settings).map_or(0.0, |place| place.distance_m as f32 * view.points_per_m)
    }

    pub fn drawn_at(self, view: View, controls: &Controls) -> Pos2 {
        let settings = &controls.settings;
        let (pivot, position) = (self.pivot(view, settings), self.position(view, controls));
        let clear_of_head = pivot.distance(position).max(view.head_radius_points(settings) + 24.0);
        match self {
            // Only in array mode does a source stand in its place.
            Self::Speaker(_) if self.is_height() && settings.mode != Mode::Array => position,
            Self::Speaker(_) | Self::Listed(_) => position + CABINET_OFFSET_POINTS * self.direction(settings),
            Self::Source(_) => pivot + clear_of_head * self.direction(settings),
            Self::Seat | Self::Nose | Self::Elevation => position,
        }
    }

    /// Of the area that takes the pointer.
    pub fn diameter(self, view: View, controls: &Controls) -> f32 {
        match self {
            Self::Speaker(_) | Self::Listed(_) => 30.0,
            Self::Source(_) => 20.0,
            Self::Seat => 2.0 * view.head_radius_points(&controls.settings),
            Self::Nose | Self::Elevation => 14.0,
        }
    }

    pub fn move_to(self, point: Pos2, view: View, controls: &mut Controls) {
        let settings = controls.settings;
        let pivot = self.pivot(view, &settings);
        let place = view.place_at(point, view.metres_at(pivot));
        let (azimuth_deg, distance_m) = (place.azimuth_deg as f32, place.distance_m as f32);
        let side = if matches!(self, Self::Speaker(Role::Right(_)) | Self::Source(Role::Right(_))) {
            -1.0
        } else {
            1.0
        };
        let values = match self {
            _ if self.is_height() => {
                let along =
                    (point - pivot).dot(self.direction(&settings)) / self.reach_points(view, &settings);
                [0.0, along.clamp(0.0, 1.0).acos().to_degrees()]
            }
            // Past the centre line a speaker stops; behind the head it must not jump to the front.
            Self::Speaker(_) => [wrapped_deg(side * azimuth_deg - 90.0) + 90.0, distance_m],
            Self::Source(Role::Left(Pair::Front) | Role::Right(Pair::Front)) => {
                [wrapped_deg(side * (azimuth_deg - settings.source_azimuth) - 45.0) + 45.0, distance_m]
            }
            Self::Source(_) => {
                let before_deg = self.place(&settings).map_or(0.0, |place| place.azimuth_deg as f32);
                [wrapped_deg(settings.source_azimuth + azimuth_deg - before_deg), distance_m]
            }
            Self::Seat => (view.metres_at(point) * 100.0).into(),
            Self::Nose => [azimuth_deg, 0.0],
            Self::Elevation => [-(point - pivot).angle().to_degrees(), 0.0],
            Self::Listed(index) => {
                let mut azimuths_deg = array_azimuths_deg(controls);
                if let Some(listed) = azimuths_deg.get_mut(index) {
                    *listed = (azimuth_deg * 10.0).round() / 10.0 + 0.0;
                }
                return set_list(controls, &azimuths_deg);
            }
        };
        for (parameter, value) in self.parameters(controls).into_iter().zip(values) {
            if let Some(parameter) = parameter
                && let Kind::Number(number) = parameter.spec().kind
            {
                let step = display_step(parameter);
                controls.set(parameter, number.nearest((value / step).round() * step));
            }
        }
    }

    pub fn reset(self, controls: &mut Controls) {
        for parameter in self.parameters(controls).into_iter().flatten() {
            controls.reset(parameter);
        }
    }

    /// The values that a drag is changing, which may be on another page of controls.
    pub fn readout(self, controls: &Controls) -> String {
        let settings = &controls.settings;
        if let (Self::Listed(_), Some(place)) = (self, self.place(settings)) {
            return format!("{} {:.1}°", self.name(), place.azimuth_deg);
        }
        let line = |id| format!("{} {}", parameter_name(id), display_value(id, settings.get(id)));
        self.parameters(controls).into_iter().flatten().map(line).collect::<Vec<_>>().join("\n")
    }
}

/// The same direction, from -180 to 180.
pub fn wrapped_deg(azimuth_deg: f32) -> f32 {
    180.0 - (180.0 - azimuth_deg).rem_euclid(360.0)
}
