//! The audio thread's end of a tracker. Its time is counted in samples.

use std::f64::consts::PI;
use std::sync::Arc;

use nalgebra::Quaternion;

use super::feed::Feed;
use super::pose::{Attitude, Pose};
use super::smoothing::Smoother;

/// What a webcam's tracker has at rest.
const JITTER_CM: f64 = 0.2;
const JITTER_DEG: f64 = 0.4;

/// How far ahead of the last packet the head is looked for. A position comes from a camera, which is at least
/// 50 ms late, and the filters take some more. Angles may come from a sensor that is hardly late at all.
const POSITION_LEAD_S: f64 = 0.085;
const ATTITUDE_LEAD_S: f64 = 0.04;

/// Back to the seat, once the tracker has fallen silent.
const GLIDE_S: f64 = 0.5;

pub(crate) struct Follower {
    feed: Arc<Feed>,
    latest: Option<Pose>,
    position: Smoother<2>,
    /// A quaternion has no seam behind the head or above it, as angles have.
    attitude: Smoother<4>,
    smoothed: Pose,
    /// 1 while packets come, and then falling to 0.
    presence: f64,
}

impl Follower {
    pub(super) fn new(feed: Arc<Feed>) -> Self {
        Self {
            feed,
            latest: None,
            position: Smoother::new(JITTER_CM, POSITION_LEAD_S),
            attitude: Smoother::new(0.5 * JITTER_DEG.to_radians(), ATTITUDE_LEAD_S),
            smoothed: Pose::default(),
            presence: 0.0,
        }
    }

    /// Forgets past poses: the next one is taken as it is.
    pub fn reset(&mut self) {
        (self.latest, self.presence) = (None, 0.0);
    }

    /// The pose for the next block, which lasts this long.
    pub fn advance(&mut self, seconds: f64) -> Pose {
        self.feed.read_into(&mut self.latest);
        let Some(latest) = self.latest else {
            self.presence = (self.presence - seconds / GLIDE_S).max(0.0);
            let share = 0.5 - 0.5 * (PI * self.presence).cos();
            return Pose::from_axes(|axis| share * self.smoothed[axis]);
        };
        let (position, attitude) = (latest.position_cm().into(), latest.attitude().coords);
        if std::mem::replace(&mut self.presence, 1.0) < 1.0 {
            self.position.jump(position);
            self.attitude.jump(attitude);
        }
        // A quaternion and its negative are the same turn.
        let attitude = attitude * self.attitude.last_input().dot(&attitude).signum();
        let attitude = Attitude::from_quaternion(Quaternion::from(self.attitude.advance(attitude, seconds)));
        self.smoothed = Pose::new(self.position.advance(position, seconds).into(), attitude);
        self.smoothed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_turn_passes_behind_the_head_without_a_swerve() {
        let feed = Arc::new(Feed::default());
        let mut follower = Follower::new(feed.clone());
        for step in 0..400 {
            let yaw_deg = (170.0 + 0.05 * f64::from(step) + 180.0).rem_euclid(360.0) - 180.0;
            let pose = Pose { yaw_deg, pitch_deg: 20.0, ..Pose::default() };
            feed.write(Some(pose));
            assert!(follower.advance(0.01).attitude().angle_to(&pose.attitude()).to_degrees() < 1.0);
        }
    }

    #[test]
    fn after_silence_the_pose_glides_to_the_seat_in_half_a_second() {
        let feed = Arc::new(Feed::default());
        let mut follower = Follower::new(feed.clone());
        feed.write(Some(Pose { right_cm: 20.0, ..Pose::default() }));
        assert_eq!(follower.advance(0.01).right_cm, 20.0);
        feed.write(None);
        let path_cm: Vec<f64> = (0..51).map(|_| follower.advance(0.01).right_cm).collect();
        assert!(path_cm.windows(2).all(|pair| (0.0..0.7).contains(&(pair[0] - pair[1]))), "{path_cm:?}");
        assert!(path_cm[0] > 19.9 && path_cm[50] == 0.0);
    }
}
