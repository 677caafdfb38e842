//! Adds a pose to the settings, as far as the filters reach.

use super::pose::Pose;
use crate::settings::{Mode, Settings, Turn};

/// The ranges of `listener_x`, `listener_y` and `listener_yaw`. The speakers' filters know nothing of pitch
/// and roll, and are trusted as far in those as in yaw.
const REACH_CM: f64 = 50.0;
const REACH_DEG: f64 = 45.0;

/// Over this much more, the speakers ease into plain playback.
const MARGIN_CM: f64 = 10.0;
const MARGIN_DEG: f64 = 15.0;

impl Pose {
    /// The settings for a listener who has moved so from their seat. At the seat they are unchanged.
    pub fn applied_to(self, settings: &Settings) -> Settings {
        let scale = f64::from(settings.tracking_scale) / 100.0;
        let x_cm = f64::from(settings.listener_x) + scale * self.right_cm;
        let y_cm = f64::from(settings.listener_y) + scale * self.forward_cm;
        let yaw_deg = f64::from(settings.listener_yaw) + self.yaw_deg;
        if settings.mode == Mode::Headphones {
            let within_deg = yaw_deg.clamp(-REACH_DEG, REACH_DEG);
            let [yaw_deg, pitch_deg, roll_deg] =
                [yaw_deg - within_deg, self.pitch_deg, self.roll_deg].map(rounded);
            let turn = Turn { yaw_deg, pitch_deg, roll_deg };
            return Settings { listener_yaw: within_deg as f32, turn, ..*settings };
        }

        let moves = [x_cm, y_cm].map(|cm| (cm.abs() - REACH_CM) / MARGIN_CM);
        let turns = [yaw_deg, self.pitch_deg, self.roll_deg].map(|deg| (deg.abs() - REACH_DEG) / MARGIN_DEG);
        let margins = moves.into_iter().chain(turns).fold(0.0, f64::max);
        let plain_share = rounded(eased(margins));
        // Panning still depends on the seat. Over a second margin it becomes that of the untracked one.
        let seat = |tracked: f64, reach: f64, own: f32| {
            let homeward = eased(margins - 1.0);
            ((1.0 - homeward) * tracked.clamp(-reach, reach) + homeward * f64::from(own)) as f32
        };
        Settings {
            listener_x: seat(x_cm, REACH_CM, settings.listener_x),
            listener_y: seat(y_cm, REACH_CM, settings.listener_y),
            listener_yaw: seat(yaw_deg, REACH_DEG, settings.listener_yaw),
            front_amount: settings.front_amount * (1.0 - plain_share),
            surround_amount: settings.surround_amount * (1.0 - plain_share),
            plain_share,
            ..*settings
        }
    }
}

fn eased(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// As the engine rounds its parameters, so that rounding errors start no design.
fn rounded(value: f64) -> f32 {
    ((1e3 * value).round() / 1e3) as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tracking::Axis;

    #[test]
    fn any_pose_gives_valid_settings_and_no_small_move_makes_them_leap() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..2000 {
            let settings = Settings { listener_x: 100.0 * random.f32() - 50.0, ..Settings::default() };
            assert_eq!(Pose::default().applied_to(&settings), settings);
            let pose = Pose::from_axes(|_| 180.0 * (random.f64() - 0.5) * random.f64());
            let mut near = pose;
            near[Axis::ALL[random.usize(..5)]] += 0.01;
            let (one, other) = (pose.applied_to(&settings), near.applied_to(&settings));
            assert_eq!(one.check(), Ok(()));
            for &parameter in crate::settings::Parameter::ALL {
                assert!((one.get(parameter) - other.get(parameter)).abs() < 0.3, "{parameter:?} at {pose:?}");
            }
        }
    }

    #[test]
    fn the_reach_is_the_range_of_the_parameters() {
        let wild = Settings { listener_x: 1e3, listener_y: 1e3, listener_yaw: 1e3, ..Settings::default() };
        let most = wild.sanitised();
        assert_eq!(
            [most.listener_x, most.listener_y, most.listener_yaw].map(f64::from),
            [REACH_CM, REACH_CM, REACH_DEG]
        );
    }
}
