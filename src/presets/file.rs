//! The preset format: flat TOML whose keys are the parameters' ids.

use toml::de::{DeTable, DeValue};

use super::{Fault, Preset, fold, nearest, parameter_named, parse_value, text};
use crate::settings::{Kind, Parameter, Settings, SpeakerList};

const VERSION: u32 = 2;
const OTHER_KEYS: [&str; 4] = ["version", "name", "description", "speakers"];

pub(super) fn parse(name: &str, bytes: &[u8]) -> Result<Preset, Fault> {
    let mut text = text::decode(bytes)?;
    if DeTable::parse(&text).is_err() {
        text = text::quote_bare_words(&text);
    }
    let fault_at = |offset: usize, cause: String| Fault {
        line: 1 + text.trim_end().bytes().take(offset).filter(|&byte| byte == b'\n').count(),
        cause,
    };
    let table = DeTable::parse(&text).map_err(|error| {
        let cause = format!("{}; a preset has one `key = value` on each line", error.message());
        fault_at(error.span().map_or(0, |span| span.start), cause)
    })?;

    if table.get_ref().is_empty() {
        return Err(fault_at(0, "the preset is empty".into()));
    }

    // The version goes first, since it sets the defaults, and a later one explains any key that is unknown.
    let mut entries: Vec<_> = table.get_ref().iter().collect();
    entries.sort_by_key(|(key, _)| (fold(key.get_ref()) != "version", key.span().start));

    let mut preset = Preset {
        name: name.into(),
        description: String::new(),
        settings: Settings::released_in_format_1(),
        title: None,
        stated: Vec::new(),
    };
    let mut seen = Vec::new();
    for (key, value) in entries {
        let (offset, key) = (key.span().start, key.get_ref());
        if seen.contains(&fold(key)) {
            return Err(fault_at(offset, format!("{key} is set twice")));
        }
        seen.push(fold(key));
        apply(&mut preset, key, value.get_ref()).map_err(|cause| fault_at(offset, cause))?;
    }
    Ok(preset)
}

fn apply(preset: &mut Preset, key: &str, value: &DeValue) -> Result<(), String> {
    let single = |value: &DeValue| {
        scalar_text(value)
            .ok_or_else(|| format!("{key} takes a number or a name, not a TOML {}", value.type_str()))
    };
    match (fold(key).as_str(), parameter_named(key)) {
        (_, Some(Parameter::Tracking)) => {
            return Err("tracking is no part of a preset; switch it on in the plugin".into());
        }
        (_, Some(parameter)) => {
            preset.stated.push(parameter);
            let number = parse_value(parameter, &single(value)?).map_err(|error| error.to_string())?;
            preset.settings.set(parameter, number);
        }
        ("version", _) => preset.settings = defaults_of_version(&single(value)?)?,
        ("name", _) => preset.title = Some(single(value)?),
        ("description", _) => preset.description = single(value)?,
        ("speakers", _) => {
            let list = match value {
                DeValue::Array(items) => {
                    items.iter().map(|item| single(item.get_ref())).collect::<Result<Vec<_>, _>>()?.join(",")
                }
                _ => single(value)?,
            };
            if !list.trim().is_empty() {
                preset.settings.speakers =
                    Some(list.parse::<SpeakerList>().map_err(|error| error.to_string())?);
            }
        }
        _ if value.is_table() => {
            return Err(format!("a preset has no sections or nested keys; remove {key:?}"));
        }
        _ => {
            let keys = Parameter::ALL.iter().map(|parameter| parameter.id()).chain(OTHER_KEYS);
            return Err(format!("unknown key {key:?}; the nearest is {}", nearest(key, keys)));
        }
    }
    Ok(())
}

fn scalar_text(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(integer) => Some(integer.to_string()),
        DeValue::Float(float) => Some(float.to_string()),
        DeValue::Boolean(switch) => Some(switch.to_string()),
        DeValue::Datetime(_) | DeValue::Array(_) | DeValue::Table(_) => None,
    }
}

fn defaults_of_version(text: &str) -> Result<Settings, String> {
    match text.trim().parse::<f64>() {
        Ok(1.0) => Ok(Settings::released_in_format_1()),
        Ok(version) if version == f64::from(VERSION) => Ok(Settings::default()),
        Ok(version) if version > f64::from(VERSION) => Err(format!(
            "this preset has format version {version}, and this Uncross reads up to {VERSION}; update Uncross"
        )),
        _ => Err(format!("version must be 1 or {VERSION}, not {text:?}")),
    }
}

/// States every parameter, so that the preset keeps its sound if a default changes. Bypass is left out:
/// a preset saved during a comparison should still do something. So is tracking, which opens a port.
pub(super) fn write(description: &str, settings: &Settings) -> String {
    let mut text = format!("version = {VERSION}\ndescription = {}\n\n", toml::Value::from(description));
    for &parameter in
        Parameter::ALL.iter().filter(|it| !matches!(it, Parameter::Bypass | Parameter::Tracking))
    {
        let (id, value) = (parameter.id(), settings.get(parameter));
        text += &match parameter.spec().kind {
            Kind::Number(number) => format!("{id} = {value} # {}\n", number.unit),
            Kind::Choice(ids) => format!("{id} = \"{}\"\n", ids[value as usize]),
            Kind::Toggle => format!("{id} = {}\n", value != 0.0),
        };
    }
    if let Some(list) = settings.speakers {
        text += &format!("speakers = {:?} # deg\n", list.azimuths_deg());
    }
    text
}
