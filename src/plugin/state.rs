//! What a host saves beside the parameters, and how far it is trusted when it comes back.
//!
//! Each part has a field of its own, so that damage to one costs no other.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use nice_plug::plugin::{ParamValue, PluginState};
use serde::{Deserialize, Serialize};

use crate::acoustics::Head;
use crate::settings::{Kind, Parameter, Settings, SpeakerList};

pub(super) type Fields = BTreeMap<String, String>;

const VERSION: u32 = 2;

const FORMAT: &str = "format";
pub(super) const HEAD: &str = "head";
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

/// An imported head with its stored form. Hosts save at every undo step, so it is encoded once.
#[derive(Debug)]
pub(super) struct StoredHead {
    pub head: Arc<Head>,
    field: String,
}

#[derive(Serialize, Deserialize)]
struct HeadField {
    name: String,
    data: String,
}

impl StoredHead {
    pub fn new(head: Head) -> Arc<Self> {
        let field = json(&HeadField { name: head.name().into(), data: BASE64.encode(head.to_bytes()) });
        Arc::new(Self { head: Arc::new(head), field })
    }

    /// Instances that restore the same head get the same one, and so share its tables.
    fn read(field: &str) -> Result<Arc<Self>, String> {
        static IN_USE: Mutex<Vec<Weak<StoredHead>>> = Mutex::new(Vec::new());
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|stored| stored.strong_count() > 0);
        if let Some(stored) = in_use.iter().filter_map(Weak::upgrade).find(|stored| stored.field == field) {
            return Ok(stored);
        }
        let HeadField { name, data } = from_json(field)?;
        let bytes = BASE64.decode(data).map_err(|error| format!("{name}: {error}"))?;
        let head = Head::from_bytes(&bytes).map_err(|error| format!("{name}: {error}"))?;
        let stored = Arc::new(Self { head: Arc::new(head), field: field.into() });
        in_use.push(Arc::downgrade(&stored));
        Ok(stored)
    }
}

/// Everything that is saved but the parameters.
#[derive(Clone, Debug, Default)]
pub(super) struct Saved {
    pub head: Option<Arc<StoredHead>>,
    pub speakers: Option<SpeakerList>,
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
        (Self { head, speakers, preferences: preferences.unwrap_or_default(), kept }, problems)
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

type ParamValues = BTreeMap<String, ParamValue>;

/// Gives every parameter a valid value before the framework, which checks nothing, applies them. One that
/// the state lacks gets its default, so that the result does not depend on what was set before; in format 1
/// that is the value that leaves the project's sound alone.
pub(crate) fn repair_parameters(state: &mut PluginState) {
    let is_format_1 = state.fields.get(FORMAT).is_some_and(|text| from_json(text) == Ok(1));
    let defaults = if is_format_1 { Settings::released_in_format_1() } else { Settings::default() };
    let mut given = std::mem::take(&mut state.params);
    // An earlier Uncross puts here what it does not know, and this one may.
    let set_aside = state.fields.get(FOREIGN).and_then(|text| from_json::<ParamValues>(text).ok());
    let mut foreign = set_aside.inspect(|_| drop(state.fields.remove(FOREIGN))).unwrap_or_default();
    for &parameter in Parameter::ALL {
        let spec = parameter.spec();
        let take = |values: &mut ParamValues| {
            as_number(values.get(spec.id)?, spec.kind).inspect(|_| drop(values.remove(spec.id)))
        };
        let number = take(&mut given).or_else(|| take(&mut foreign)).unwrap_or(defaults.get(parameter));
        let value = match spec.kind {
            Kind::Number(range) => ParamValue::F32(number.clamp(range.min, range.max)),
            Kind::Choice(ids) => ParamValue::String(ids[(number as usize).min(ids.len() - 1)].into()),
            Kind::Toggle => ParamValue::Bool(number >= 0.5),
        };
        state.params.insert(spec.id.into(), value);
    }
    foreign.append(&mut given);
    if !foreign.is_empty() {
        state.fields.insert(FOREIGN.into(), json(&foreign));
    }
}

fn as_number(value: &ParamValue, kind: Kind) -> Option<f32> {
    match (value, kind) {
        (ParamValue::F32(number), _) => Some(*number).filter(|number| !number.is_nan()),
        (ParamValue::I32(number), _) => Some(*number as f32),
        (ParamValue::Bool(on), Kind::Toggle) => Some(u8::from(*on).into()),
        (ParamValue::String(id), Kind::Choice(ids)) => {
            ids.iter().position(|known| known == id).map(|at| at as f32)
        }
        _ => None,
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

fn json(value: &impl Serialize) -> String {
    // Only a map with keys that are not strings can fail, and there is none here.
    serde_json::to_string(value).unwrap_or_default()
}

fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_str(text)
        .map_err(|error| if error.is_eof() { "it is cut short".into() } else { error.to_string() })
}
