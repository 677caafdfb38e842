//! Positions in the room and as the head sees them.

use crate::settings::{Settings, Turn};

pub(crate) const SPEED_OF_SOUND_M_S: f64 = 343.0;

/// The default distance of speakers and sources. Sets are measured at 1.2 to 2 m, where distance hardly
/// matters, and whoever leaves the default must get the responses of their file exactly.
pub(super) const USUAL_DISTANCE_M: f64 = 1.7f32 as f64;

/// The `head_radius` that leaves a measured head as it is.
pub(super) const USUAL_RADIUS_M: f64 = 8.75 / 100.0;

/// A seat can be moved onto a near speaker. The head models hold only outside the head, whose radius is
/// at most 12 cm.
const NEAREST_M: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ear {
    Left,
    Right,
}

impl Ear {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];
}

/// A point in spherical coordinates. Azimuth is positive to the left and may be any number of turns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
    pub distance_m: f64,
}

impl Place {
    /// A point at the height of the ears.
    pub fn level(azimuth_deg: f64, distance_m: f64) -> Self {
        Self { azimuth_deg, elevation_deg: 0.0, distance_m }
    }

    /// Metres forward, to the left and up.
    pub fn to_cartesian(self) -> [f64; 3] {
        let (azimuth, elevation) = (self.azimuth_deg.to_radians(), self.elevation_deg.to_radians());
        let flat_m = self.distance_m * elevation.cos();
        [flat_m * azimuth.cos(), flat_m * azimuth.sin(), self.distance_m * elevation.sin()]
    }

    /// A virtual source as the head sees it. Sources surround the seat wherever it is, so only turns count.
    pub fn faced(self, settings: &Settings) -> Self {
        let Turn { yaw_deg, pitch_deg, roll_deg } = settings.turn;
        let azimuth_deg = self.azimuth_deg - f64::from(settings.listener_yaw) - f64::from(yaw_deg);
        let level = Self { azimuth_deg, ..self };
        if (pitch_deg, roll_deg) == (0.0, 0.0) {
            return level;
        }
        // The coordinates along two axes, after the first has turned towards the second.
        let turned = |first: f64, second: f64, angle_deg: f32| {
            let (sine, cosine) = f64::from(angle_deg).to_radians().sin_cos();
            (first * cosine + second * sine, second * cosine - first * sine)
        };
        let [forward_m, left_m, up_m] = level.to_cartesian();
        let (forward_m, up_m) = turned(forward_m, up_m, pitch_deg);
        let (left_m, up_m) = turned(left_m, up_m, roll_deg);
        Self { distance_m: self.distance_m, ..Self::from_cartesian([forward_m, left_m, up_m]) }
    }

    pub fn from_cartesian([forward_m, left_m, up_m]: [f64; 3]) -> Self {
        let flat_m = forward_m.hypot(left_m);
        Self {
            azimuth_deg: left_m.atan2(forward_m).to_degrees(),
            elevation_deg: up_m.atan2(flat_m).to_degrees(),
            distance_m: flat_m.hypot(up_m),
        }
    }
}

/// Where the head is, from the point that the speakers were measured from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Seat {
    pub right_m: f64,
    pub forward_m: f64,
    /// Positive when the head is turned to the left.
    pub yaw_deg: f64,
}

impl Seat {
    pub fn of(settings: &Settings) -> Self {
        Self {
            right_m: f64::from(settings.listener_x) / 100.0,
            forward_m: f64::from(settings.listener_y) / 100.0,
            yaw_deg: f64::from(settings.listener_yaw),
        }
    }

    /// A point of the room as this head sees it.
    pub fn sees(self, place: Place) -> Place {
        let [forward_m, left_m, up_m] = place.to_cartesian();
        let seen = Place::from_cartesian([forward_m - self.forward_m, left_m + self.right_m, up_m]);
        Place {
            azimuth_deg: seen.azimuth_deg - self.yaw_deg,
            distance_m: seen.distance_m.max(NEAREST_M),
            ..seen
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_stays_in_the_room_when_the_head_turns() {
        for (azimuth_deg, [yaw_deg, pitch_deg, roll_deg], expected) in [
            (0.0, [100.0, 0.0, 0.0], [-100.0, 0.0]),
            (0.0, [0.0, 30.0, 0.0], [0.0, -30.0]),
            (90.0, [0.0, 0.0, 20.0], [90.0, -20.0]),
            (90.0, [90.0, 40.0, 90.0], [-40.0, 0.0]),
        ] {
            let settings = Settings { turn: Turn { yaw_deg, pitch_deg, roll_deg }, ..Settings::default() };
            let seen = Place::level(azimuth_deg, 1.0).faced(&settings);
            assert!(
                (seen.azimuth_deg - expected[0]).hypot(seen.elevation_deg - expected[1]) < 1e-6,
                "{seen:?}"
            );
        }
    }

    #[test]
    fn a_seat_to_the_right_sees_the_centre_speaker_on_its_left() {
        let seen = Seat { right_m: 1.0, forward_m: 1.0, yaw_deg: 10.0 }.sees(Place::level(0.0, 2.0));
        assert!((seen.azimuth_deg - 35.0).abs() < 1e-9);
        assert!((seen.distance_m - 2f64.sqrt()).abs() < 1e-9);
    }
}
