//! The saved values of the parameters.

use std::collections::BTreeMap;

use nice_plug::plugin::{ParamValue, PluginState};

use super::json::{from_json, json};
use super::{FOREIGN, FORMAT};
use crate::settings::{Kind, Parameter, Settings};

pub(super) type ParamValues = BTreeMap<String, ParamValue>;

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

pub(super) fn as_number(value: &ParamValue, kind: Kind) -> Option<f32> {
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
