//! Everything that the user can set.

mod choices;
mod speakers;
#[cfg_attr(not(feature = "editor"), allow(dead_code, reason = "groups, tapers and help are for the shells"))]
mod spec;
mod table;

pub use choices::{Center, Compensation, DistanceModel, EngineKind, HeadModel, Mode, SurroundOutside};
pub use speakers::SpeakerList;
#[cfg_attr(not(feature = "editor"), allow(unused_imports))]
pub(crate) use spec::{Group, Kind, Number, Taper};
pub use table::{Parameter, Settings};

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
