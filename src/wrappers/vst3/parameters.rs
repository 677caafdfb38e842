//! The parameters by their VST3 ids.

use std::sync::Arc;

use nice_plug::params::{InternalParamMut, Param};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamFlags, ParamPtr, Params};
use vst3::Steinberg::Vst::ParameterInfo;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass};

use super::text::wide;
use crate::plugin::Instance;

pub(super) struct Parameters {
    pub entries: Vec<Entry>,
    /// In alphabetical order. Each is the unit after its index, since unit 0 is the root.
    pub groups: Vec<String>,
}

pub(super) struct Entry {
    pub id: u32,
    /// Its name in the saved state.
    pub key: String,
    pub pointer: ParamPtr,
    unit: i32,
    /// Keeps `pointer` valid, which is all that the unsafe blocks in this file need.
    instance: Arc<Instance>,
}

impl Parameters {
    pub fn new(instance: Arc<Instance>) -> Self {
        let map = instance.param_map();
        let mut groups: Vec<String> = map.iter().map(|(.., group)| group.clone()).collect();
        groups.sort();
        groups.dedup();
        let entry = |(key, pointer, group): (String, ParamPtr, String)| Entry {
            id: id_of(&key),
            key,
            pointer,
            unit: groups.partition_point(|earlier| *earlier <= group) as i32,
            instance: instance.clone(),
        };
        Self { entries: map.into_iter().map(entry).collect(), groups }
    }

    pub fn find(&self, id: u32) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.id == id)
    }
}

/// Projects store their automation under this number, which is also the parameter's id in CLAP: the
/// key as digits to the base 31, modulo 2^31.
fn id_of(key: &str) -> u32 {
    key.bytes().fold(0, |id, digit| (id * 31 + u64::from(digit)) % (1 << 31)) as u32
}

/// Travel is VST3's normalised value, from 0 to 1.
fn bounded(travel: f64) -> f32 {
    if travel.is_nan() { 0.0 } else { travel.clamp(0.0, 1.0) as f32 }
}

impl Entry {
    pub fn info(&self) -> ParameterInfo {
        unsafe {
            let flags = self.pointer.flags();
            let automatable = if flags.contains(ParamFlags::NON_AUTOMATABLE) { 0 } else { kCanAutomate };
            ParameterInfo {
                id: self.id,
                title: wide(self.pointer.name()),
                shortTitle: wide(self.pointer.name()),
                units: wide(self.pointer.unit()),
                stepCount: self.pointer.step_count().unwrap_or(0) as i32,
                defaultNormalizedValue: self.pointer.default_normalized_value().into(),
                unitId: self.unit,
                flags: automatable | if flags.contains(ParamFlags::BYPASS) { kIsBypass } else { 0 },
            }
        }
    }

    pub fn travel(&self) -> f64 {
        unsafe { self.pointer.unmodulated_normalized_value() }.into()
    }

    /// Neither waits nor allocates.
    pub fn set(&self, travel: f64) {
        if travel.is_finite() && unsafe { self.pointer._internal_set_normalized_value(bounded(travel)) } {
            self.instance.request_repaint();
        }
    }

    pub fn value_at(&self, travel: f64) -> f64 {
        unsafe { self.pointer.preview_plain(bounded(travel)) }.into()
    }

    pub fn travel_of(&self, value: f64) -> f64 {
        unsafe { self.pointer.preview_normalized(value as f32) }.into()
    }

    pub fn text_at(&self, travel: f64) -> String {
        unsafe { self.pointer.normalized_value_to_string(bounded(travel), false) }
    }

    pub fn travel_of_text(&self, text: &str) -> Option<f64> {
        unsafe { self.pointer.string_to_normalized_value(text) }.map(f64::from)
    }

    pub fn saved(&self) -> ParamValue {
        unsafe {
            match self.pointer {
                ParamPtr::FloatParam(number) => ParamValue::F32((*number).unmodulated_plain_value()),
                ParamPtr::BoolParam(toggle) => ParamValue::Bool((*toggle).unmodulated_plain_value()),
                ParamPtr::IntParam(count) => ParamValue::I32((*count).unmodulated_plain_value()),
                ParamPtr::EnumParam(choice) => {
                    ParamValue::String((*choice).unmodulated_plain_id().unwrap_or_default().into())
                }
            }
        }
    }

    /// A number is set as it is: by way of its travel, it would come back rounded.
    pub fn restore(&self, saved: &ParamValue) {
        unsafe {
            match (self.pointer, saved) {
                (ParamPtr::FloatParam(number), ParamValue::F32(value)) => {
                    (*number)._internal_set_plain_value(*value);
                }
                (ParamPtr::EnumParam(choice), ParamValue::String(name)) => {
                    (*choice).set_from_id(name);
                }
                (_, ParamValue::Bool(on)) => self.set(u8::from(*on).into()),
                _ => {}
            }
        }
    }
}
