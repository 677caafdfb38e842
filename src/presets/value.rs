//! Text to a parameter's value, for flags, curves and presets alike.

use super::{fold, nearest};
use crate::settings::{Kind, Number, Parameter, SettingsError, parse_quantity};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ValueError {
    #[error(transparent)]
    Range(#[from] SettingsError),
    #[error("{id} takes a number from {min} to {max} {unit}, not {text:?}{hint}")]
    Number { id: &'static str, text: String, min: f32, max: f32, unit: &'static str, hint: &'static str },
    #[error("{id} cannot be {text:?}; the nearest is {nearest} (of {})", ids.join(", "))]
    Choice { id: &'static str, text: String, nearest: &'static str, ids: &'static [&'static str] },
    #[error("{id} is on or off (true or false), not {text:?}")]
    Toggle { id: &'static str, text: String },
}

/// The number that `Settings::set` takes for this text. A number may carry a unit, and must be in range.
pub(crate) fn parse_value(parameter: Parameter, text: &str) -> Result<f32, ValueError> {
    let (id, text) = (parameter.id(), text.trim());
    match parameter.spec().kind {
        Kind::Number(Number { min, max, unit, .. }) => match parse_quantity(text, unit) {
            Some(value) if (min..=max).contains(&value) => Ok(value),
            Some(value) => Err(SettingsError::OutOfRange { id, value, min, max, unit }.into()),
            None => {
                // "1,000" could be one or a thousand.
                let hint =
                    if text.contains(',') { "; write decimals with a point, and no commas" } else { "" };
                Err(ValueError::Number { id, text: text.into(), min, max, unit, hint })
            }
        },
        Kind::Choice(ids) => match ids.iter().position(|choice| fold(choice) == fold(text)) {
            Some(index) => Ok(index as f32),
            None => {
                let nearest = nearest(text, ids.iter().copied());
                Err(ValueError::Choice { id, text: text.into(), nearest, ids })
            }
        },
        Kind::Toggle => match text.to_lowercase().as_str() {
            "on" | "true" | "yes" | "1" => Ok(1.0),
            "off" | "false" | "no" | "0" => Ok(0.0),
            _ => Err(ValueError::Toggle { id, text: text.into() }),
        },
    }
}
