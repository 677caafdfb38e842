//! The guided steps that find a tracker's scale and signs.

use super::pose::{Axis, Flips, Pose};

/// The move that `Step::Right` asks for.
const MOVE_CM: f64 = 10.0;
/// Less could be jitter, or a sway that was not meant.
const LEAST_CM: f64 = 2.0;
const LEAST_DEG: f64 = 8.0;

/// In order. The user may leave after any of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Seat,
    Right,
    Forward,
    Turn,
    Nod,
    Tilt,
}

/// What a step has found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Taken {
    pub flips: Flips,
    /// The new value of `tracking_scale`.
    pub scale_percent: Option<f32>,
    pub next: Option<Step>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum StepError {
    #[error("No tracker is sending.")]
    NoTracker,
    #[error("The tracker saw too little of that movement. Go back to the seat and try again.")]
    TooLittle,
    #[error("The tracker saw more movement along another axis. Go back to the seat and try again.")]
    OtherAxis,
    #[error(
        "The tracker took those 10 cm for {seen_cm:.1}, and only 5 to 100 can be scaled. Check its settings."
    )]
    OutOfScale { seen_cm: f64 },
}

impl Step {
    pub fn instruction(self) -> &'static str {
        match self {
            Self::Seat => "Sit in your seat and face forward.",
            Self::Right => "Move 10 cm to your right, still facing forward.",
            Self::Forward => "From the seat, lean forward.",
            Self::Turn => "From the seat, turn your head to the left.",
            Self::Nod => "Face forward and look up.",
            Self::Tilt => "Face forward and tilt your head towards your right shoulder.",
        }
    }

    /// `pose` is centred, and flipped by `flips`. Each step moves the head along its axis in the positive sense.
    pub(super) fn take(self, pose: Pose, mut flips: Flips, has_position: bool) -> Result<Taken, StepError> {
        let (axis, next) = match self {
            Self::Seat => {
                let next = Some(if has_position { Self::Right } else { Self::Turn });
                return Ok(Taken { flips, scale_percent: None, next });
            }
            Self::Right => (Axis::X, Some(Self::Forward)),
            Self::Forward => (Axis::Y, Some(Self::Turn)),
            Self::Turn => (Axis::Yaw, Some(Self::Nod)),
            Self::Nod => (Axis::Pitch, Some(Self::Tilt)),
            Self::Tilt => (Axis::Roll, None),
        };
        let (moves, turns) = Axis::ALL.split_at(2);
        let (rivals, least) = if moves.contains(&axis) { (moves, LEAST_CM) } else { (turns, LEAST_DEG) };
        let seen = pose[axis].abs();
        if rivals.iter().any(|&rival| pose[rival].abs() > seen.max(least)) {
            return Err(StepError::OtherAxis);
        }
        if seen < least {
            return Err(StepError::TooLittle);
        }
        let scale_percent = (self == Self::Right).then_some((100.0 * MOVE_CM / seen).round() as f32);
        if scale_percent.is_some_and(|percent| !(10.0..=200.0).contains(&percent)) {
            return Err(StepError::OutOfScale { seen_cm: seen });
        }
        // Left for right is nearly always a mirrored camera. The later steps put it right if not.
        let wrong: &[Axis] = if self == Self::Right { &[Axis::X, Axis::Yaw, Axis::Roll] } else { &[axis] };
        wrong.iter().for_each(|&other| flips[other] ^= pose[axis] < 0.0);
        Ok(Taken { flips, scale_percent, next })
    }
}
