//! Where a head is, and which way it faces.

use std::ops::{Index, IndexMut};

use nalgebra::UnitQuaternion;
use serde::{Deserialize, Serialize};

/// About axes that point forward, to the left and up.
pub(super) type Attitude = UnitQuaternion<f64>;

/// The turns apply in this order, each about the head's own axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    pub right_cm: f64,
    pub forward_cm: f64,
    /// Positive to the left.
    pub yaw_deg: f64,
    /// Positive when the nose rises.
    pub pitch_deg: f64,
    /// Positive when the right ear sinks.
    pub roll_deg: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    X,
    Y,
    Yaw,
    Pitch,
    Roll,
}

impl Axis {
    pub const ALL: [Self; 5] = [Self::X, Self::Y, Self::Yaw, Self::Pitch, Self::Roll];

    pub fn name(self) -> &'static str {
        ["X", "Y", "Yaw", "Pitch", "Roll"][self as usize]
    }
}

/// The axes on which a tracker counts the other way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Flips {
    pub x: bool,
    pub y: bool,
    pub yaw: bool,
    pub pitch: bool,
    pub roll: bool,
}

macro_rules! index_by_axis {
    ($type:ty, $value:ty, $($field:ident),+) => {
        impl Index<Axis> for $type {
            type Output = $value;

            fn index(&self, axis: Axis) -> &$value {
                [$(&self.$field),+][axis as usize]
            }
        }

        impl IndexMut<Axis> for $type {
            fn index_mut(&mut self, axis: Axis) -> &mut $value {
                [$(&mut self.$field),+][axis as usize]
            }
        }
    };
}

index_by_axis!(Pose, f64, right_cm, forward_cm, yaw_deg, pitch_deg, roll_deg);
index_by_axis!(Flips, bool, x, y, yaw, pitch, roll);

impl Pose {
    pub(super) fn from_axes(value: impl FnMut(Axis) -> f64) -> Self {
        let [right_cm, forward_cm, yaw_deg, pitch_deg, roll_deg] = Axis::ALL.map(value);
        Self { right_cm, forward_cm, yaw_deg, pitch_deg, roll_deg }
    }

    /// Yaw and roll come out within half a turn, and pitch within a quarter.
    pub(super) fn new([right_cm, forward_cm]: [f64; 2], attitude: Attitude) -> Self {
        let axes = attitude.to_rotation_matrix().into_inner();
        let level = axes.m11.hypot(axes.m21);
        // With the nose straight up or down, yaw and roll are the same turn, and apart they are only noise.
        let (yaw, roll) = if level < 1e-7 {
            ((-axes.m12).atan2(axes.m22), 0.0)
        } else {
            (axes.m21.atan2(axes.m11), axes.m32.atan2(axes.m33))
        };
        let [yaw_deg, pitch_deg, roll_deg] = [yaw, axes.m31.atan2(level), roll].map(f64::to_degrees);
        Self { right_cm, forward_cm, yaw_deg, pitch_deg, roll_deg }
    }

    pub(super) fn position_cm(self) -> [f64; 2] {
        [self.right_cm, self.forward_cm]
    }

    pub(super) fn attitude(self) -> Attitude {
        let [yaw, pitch, roll] = [self.yaw_deg, self.pitch_deg, self.roll_deg].map(f64::to_radians);
        Attitude::from_euler_angles(roll, -pitch, yaw)
    }

    pub(super) fn flipped(self, flips: Flips) -> Self {
        Self::from_axes(|axis| if flips[axis] { -self[axis] } else { self[axis] })
    }

    /// The centre's yaw is where the tracker takes the front to be, and its tilt is how the sensor sits on
    /// the head. Taken off apart, they leave a turn about the vertical as pure yaw.
    pub(super) fn seen_from(self, centre: Self) -> Self {
        let tilt = Self { yaw_deg: 0.0, ..centre }.attitude();
        let turned = Self { yaw_deg: self.yaw_deg - centre.yaw_deg, ..self }.attitude();
        Self::new([self.right_cm - centre.right_cm, self.forward_cm - centre.forward_cm], turned / tilt)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn facing(yaw_deg: f64, pitch_deg: f64, roll_deg: f64) -> Pose {
        Pose { yaw_deg, pitch_deg, roll_deg, ..Pose::default() }
    }

    #[test]
    fn angles_name_the_same_attitude_over_the_whole_sphere() {
        let mut random = fastrand::Rng::with_seed(13);
        let mut angle = || 720.0 * random.f64() - 360.0;
        for round in 0..3000 {
            let pitch_deg = [angle(), 90.0, -90.0][round % 3];
            let attitude = facing(angle(), pitch_deg, angle()).attitude();
            assert!(Pose::new([0.0; 2], attitude).attitude().angle_to(&attitude) < 1e-6);
        }
    }

    #[test]
    fn a_sensor_that_sits_askew_gives_true_angles_once_centred() {
        let sensed = |head: Pose| {
            let (heading, mounting) = (facing(130.0, 0.0, 0.0), facing(0.0, 25.0, -15.0));
            Pose::new([0.0; 2], heading.attitude() * head.attitude() * mounting.attitude())
        };
        for head in [facing(70.0, 0.0, 0.0), facing(-160.0, 40.0, 10.0)] {
            let found = sensed(head).seen_from(sensed(Pose::default()));
            assert!(Axis::ALL.iter().all(|&axis| (found[axis] - head[axis]).abs() < 1e-9), "{found:?}");
        }
    }
}
