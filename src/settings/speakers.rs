//! The azimuths of an array's speakers.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::SettingsError;

/// Two to twelve azimuths in degrees, positive to the left, one for each output channel. The size is
/// fixed so that the audio thread can copy it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f32>", into = "Vec<f32>")]
pub struct SpeakerList {
    azimuths_deg: [f32; Self::MAX],
    count: usize,
}

impl SpeakerList {
    pub const MIN: usize = 2;
    pub const MAX: usize = 12;

    pub fn new(azimuths_deg: &[f32]) -> Result<Self, SettingsError> {
        let count = azimuths_deg.len();
        if !(Self::MIN..=Self::MAX).contains(&count) {
            return Err(SettingsError::SpeakerCount { count });
        }
        if let Some(&value) = azimuths_deg.iter().find(|azimuth| !(-360.0..=360.0).contains(*azimuth)) {
            return Err(SettingsError::SpeakerAzimuth { value });
        }
        let mut list = Self { azimuths_deg: [0.0; Self::MAX], count };
        list.azimuths_deg[..count].copy_from_slice(azimuths_deg);
        Ok(list)
    }

    pub fn azimuths_deg(&self) -> &[f32] {
        &self.azimuths_deg[..self.count]
    }
}

impl FromStr for SpeakerList {
    type Err = SettingsError;

    /// Reads azimuths with commas between them.
    fn from_str(text: &str) -> Result<Self, SettingsError> {
        let parse = |item: &str| item.parse().map_err(|_| SettingsError::SpeakerSyntax { text: item.into() });
        Self::new(&text.split(',').map(str::trim).map(parse).collect::<Result<Vec<f32>, _>>()?)
    }
}

impl TryFrom<Vec<f32>> for SpeakerList {
    type Error = SettingsError;

    fn try_from(azimuths_deg: Vec<f32>) -> Result<Self, SettingsError> {
        Self::new(&azimuths_deg)
    }
}

impl From<SpeakerList> for Vec<f32> {
    fn from(list: SpeakerList) -> Self {
        list.azimuths_deg().to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_read_or_refused_with_its_cause() {
        assert_eq!("30, -30,110".parse::<SpeakerList>().unwrap().azimuths_deg(), [30.0, -30.0, 110.0]);
        let error = |text: &str| text.parse::<SpeakerList>().unwrap_err().to_string();
        assert_eq!(error("30"), "speakers takes 2 to 12 azimuths, not 1");
        assert!(error("30,left").starts_with("\"left\" is not an azimuth"));
        assert!(error("30,nan").ends_with("not NaN"));
    }
}
