//! Everything that the user can set.

mod choices;
mod speakers;
#[cfg_attr(not(feature = "editor"), allow(dead_code, reason = "groups, tapers and help are for the shells"))]
mod spec;
mod table;
mod units;

pub use choices::{
    Center, ChannelOrder, Compensation, DistanceModel, EngineKind, HeadModel, HeadTone, Mode, SurroundOutside,
};
pub use speakers::SpeakerList;
#[cfg_attr(not(feature = "editor"), allow(unused_imports))]
pub(crate) use spec::{Group, Kind, Number, Taper};
pub use table::{Parameter, Settings};
pub(crate) use units::parse_quantity;
#[cfg(feature = "plugin")]
pub(crate) use units::parse_typed_quantity;

/// How a tracked head is turned beyond `listener_yaw`. The turns apply in this order, each about the
/// head's own axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Turn {
    /// Positive to the left.
    pub yaw_deg: f32,
    /// Positive when the nose rises.
    pub pitch_deg: f32,
    /// Positive when the right ear sinks.
    pub roll_deg: f32,
}

/// A value that a setting cannot take.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    #[error("{id} must be from {min} to {max} {unit}, not {value}")]
    OutOfRange { id: &'static str, value: f32, min: f32, max: f32, unit: &'static str },
    #[error("speakers takes {} to {} azimuths, not {count}", SpeakerList::MIN, SpeakerList::MAX)]
    SpeakerCount { count: usize },
    #[error("a speaker's azimuth must be from -360 to 360 degrees, not {value}")]
    SpeakerAzimuth { value: f32 },
    #[error("{text:?} is not an azimuth; write degrees with commas between them, as in 30,-30,110,-110")]
    SpeakerSyntax { text: String },
}

impl Settings {
    /// The defaults for a preset or a project of format 1: parameters that came later leave its sound alone.
    pub(crate) fn released_in_format_1() -> Self {
        Self { center_tone: 0.0, head_tone: HeadTone::AsMeasured, ..Self::default() }
    }

    /// Reports the first number that is outside its range.
    pub fn check(&self) -> Result<(), SettingsError> {
        for &parameter in Parameter::ALL {
            let (spec, value) = (parameter.spec(), self.get(parameter));
            if let Kind::Number(Number { min, max, unit, .. }) = spec.kind
                && !(min..=max).contains(&value)
            {
                return Err(SettingsError::OutOfRange { id: spec.id, value, min, max, unit });
            }
        }
        Ok(())
    }

    /// These settings as the engine runs them: numbers clamped and rounded to their resolution, and NaN
    /// replaced by the default.
    #[must_use]
    pub fn sanitised(mut self) -> Self {
        for &parameter in Parameter::ALL {
            let spec = parameter.spec();
            if let Kind::Number(number) = spec.kind {
                let value = self.get(parameter);
                let value = if value.is_nan() { Self::default().get(parameter) } else { value };
                self.set(parameter, number.nearest(value));
            }
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn defaults_are_in_range_and_on_their_grid() {
        assert_eq!(Settings::default().check(), Ok(()));
        assert_eq!(Settings::default().sanitised(), Settings::default());
    }

    #[test]
    fn settings_serialised_before_a_parameter_existed_keep_their_sound() {
        let old: Settings = serde_json::from_str(r#"{"speaker_angle": 20}"#).unwrap();
        assert_eq!((old.speaker_angle, old.center_tone, old.head_tone), (20.0, 0.0, HeadTone::AsMeasured));
        let new = serde_json::to_string(&Settings::default()).unwrap();
        assert_eq!(serde_json::from_str::<Settings>(&new).unwrap(), Settings::default());
    }

    #[test]
    fn an_out_of_range_error_gives_the_range() {
        let settings = Settings { speaker_angle: 95.0, ..Settings::default() };
        let message = settings.check().unwrap_err().to_string();
        assert_eq!(message, "speaker_angle must be from 3 to 80 deg, not 95");
    }

    #[test]
    fn wild_values_are_clamped() {
        let wild = Settings {
            speaker_angle: f32::INFINITY,
            head_radius: f32::NAN,
            output_gain: -1e30,
            front_low: 250.002,
            ..Settings::default()
        };
        let tame = Settings { speaker_angle: 80.0, output_gain: -24.0, ..Settings::default() };
        assert_eq!(wild.sanitised(), tame);
    }
}
