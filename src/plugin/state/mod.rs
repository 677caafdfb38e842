//! What a host saves beside the parameters, and how far it is trusted when it comes back.
//!
//! Each part has a field of its own, so that damage to one costs no other.

mod json;
mod parameters;
mod stored;

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::plugin::PluginState;
use serde::{Deserialize, Serialize};

use crate::settings::{Parameter, Settings, SpeakerList};
use crate::tracking::Setup;
use json::{from_json, json};
pub(crate) use parameters::repair_parameters;
use parameters::{ParamValues, as_number};
pub(super) use stored::{StoredCalibration, StoredHead};

pub(super) type Fields = BTreeMap<String, String>;

const VERSION: u32 = 2;

const FORMAT: &str = "format";
pub(super) const HEAD: &str = "head";
pub(super) const CALIBRATION: &str = "calibration";
pub(super) const TRACKER: &str = "tracker";
pub(super) const SPEAKERS: &str = "speakers";
pub(super) const EDITOR: &str = "editor";
/// Parameters and values that this version does not know. The framework would drop them.
const FOREIGN: &str = "foreign_params";

/// How the editor was left. None of it changes the sound.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Preferences {
    /// Width and height in logical pixels.
    pub window_size: Option<[u16; 2]>,
    pub tape_measure: bool,
    pub inches: bool,
    /// The name of the preset last loaded or saved.
    pub preset: Option<String>,
}

/// Everything that is saved but the parameters.
#[derive(Clone, Debug, Default)]
pub(super) struct Saved {
    pub head: Option<Arc<StoredHead>>,
    pub calibration: Option<Arc<StoredCalibration>>,
    pub speakers: Option<SpeakerList>,
    pub tracker: Setup,
    pub preferences: Preferences,
    /// Fields that could not be understood. They are written back as they came until the user replaces
    /// them, so that opening and saving a project here destroys nothing.
    pub kept: Fields,
}

impl Saved {
    pub fn to_fields(&self) -> Fields {
        let mut fields =
            Fields::from([(FORMAT.into(), VERSION.to_string()), (EDITOR.into(), json(&self.preferences))]);
        fields.extend(self.head.as_ref().map(|stored| (HEAD.into(), stored.field.clone())));
        fields.extend(self.calibration.as_ref().map(|stored| (CALIBRATION.into(), stored.field.clone())));
        fields.extend((self.tracker != Setup::default()).then(|| (TRACKER.into(), json(&self.tracker))));
        fields.extend(self.speakers.as_ref().map(|list| (SPEAKERS.into(), json(list))));
        fields.extend(self.kept.clone());
        fields
    }

    /// Reads `fields`, and says in words what was wrong with them. A part that is absent is cleared; one
    /// that is unreadable stays as it is in `self`.
    pub fn restored(&self, fields: &Fields) -> (Self, Vec<String>) {
        let mut reader = Reader { fields, kept: fields.clone(), problems: Vec::new() };
        let version = reader.part(FORMAT, "format number", from_json::<u32>, None).unwrap_or(VERSION);
        let head = reader.part(HEAD, "head", StoredHead::read, self.head.clone());
        let calibration =
            reader.part(CALIBRATION, "calibration", StoredCalibration::read, self.calibration.clone());
        let own_tracker = Some(self.tracker).filter(|&setup| setup != Setup::default());
        let tracker = reader.part(TRACKER, "tracker setup", from_json, own_tracker).unwrap_or_default();
        let speakers = reader.part(SPEAKERS, "speaker list", from_json, self.speakers);
        let preferences = reader.part(EDITOR, "window layout", from_json, Some(self.preferences.clone()));
        let Reader { mut kept, mut problems, .. } = reader;
        if version > VERSION {
            kept.clone_from(fields);
            problems.push(format!(
                "This project was saved by a later Uncross (format {version}; this one reads {VERSION}) and \
                 may sound different. What is unknown here is kept when you save."
            ));
        }
        if let Some(Ok(foreign)) = fields.get(FOREIGN).map(|text| from_json::<ParamValues>(text)) {
            let ids = foreign.into_keys().collect::<Vec<_>>().join(", ");
            problems.push(format!("These saved settings are unknown here and have no effect: {ids}."));
        }
        (
            Self { head, calibration, speakers, tracker, preferences: preferences.unwrap_or_default(), kept },
            problems,
        )
    }
}

struct Reader<'a> {
    fields: &'a Fields,
    kept: Fields,
    problems: Vec<String>,
}

impl Reader<'_> {
    fn part<T>(
        &mut self,
        key: &str,
        what: &str,
        parse: impl FnOnce(&str) -> Result<T, String>,
        in_use: Option<T>,
    ) -> Option<T> {
        let value = parse(self.fields.get(key)?).map(Some).unwrap_or_else(|cause| {
            self.problems.push(format!("The saved {what} cannot be read ({cause}). The one in use stays."));
            in_use
        });
        if value.is_some() {
            self.kept.remove(key);
        }
        value
    }
}

/// Reads a state's JSON as a host's restore does, and returns the settings with the problems found.
pub fn parse_state(bytes: &[u8]) -> Result<(Settings, Vec<String>), String> {
    let mut state: PluginState = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
    repair_parameters(&mut state);
    let (saved, problems) = Saved::default().restored(&state.fields);
    let mut settings = Settings { speakers: saved.speakers, ..Settings::default() };
    for &parameter in Parameter::ALL {
        if let Some(number) = as_number(&state.params[parameter.id()], parameter.spec().kind) {
            settings.set(parameter, number);
        }
    }
    Ok((settings, problems))
}
