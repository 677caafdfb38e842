//! The text of a field.

use serde::Serialize;

pub(super) fn json(value: &impl Serialize) -> String {
    // Only a map with keys that are not strings can fail, and there is none here.
    serde_json::to_string(value).unwrap_or_default()
}

pub(super) fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_str(text)
        .map_err(|error| if error.is_eof() { "it is cut short".into() } else { error.to_string() })
}
