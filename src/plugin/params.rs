//! The framework's parameter objects, made from the settings table.

use std::sync::Arc;

use nice_plug::prelude::*;

use super::text::{format_number, title_case, unit_suffix};
use crate::settings::{Kind, Number, Parameter, Settings, Taper, parse_typed_quantity};

/// Hosts cannot follow a change of latency or of the channel map during playback, and a tracker that
/// automation could switch on would find its way into a bounce.
const NOT_AUTOMATABLE: [Parameter; 3] = [Parameter::Engine, Parameter::ChannelOrder, Parameter::Tracking];

/// The index of a choice. The framework takes a choice's names from its type, so each has its own.
#[derive(PartialEq)]
pub(crate) struct Choice<const PARAMETER: usize>(usize);

impl<const PARAMETER: usize> Enum for Choice<PARAMETER> {
    fn variants() -> &'static [&'static str] {
        match Parameter::ALL[PARAMETER].spec().kind {
            Kind::Choice(ids) => ids,
            Kind::Number(_) | Kind::Toggle => &[],
        }
    }

    fn ids() -> Option<&'static [&'static str]> {
        Some(Self::variants())
    }

    fn to_index(self) -> usize {
        self.0
    }

    fn from_index(index: usize) -> Self {
        Self(index)
    }
}

macro_rules! host_param {
    ($($choice:ident),+) => {
        /// One parameter as the host sees it.
        pub(crate) enum HostParam {
            Number(FloatParam),
            Toggle(BoolParam),
            $($choice(EnumParam<Choice<{ Parameter::$choice as usize }>>),)+
        }

        impl HostParam {
            fn choice(parameter: Parameter, name: String, default: usize, changed: impl Fn() + Send + Sync + 'static) -> Self {
                match parameter {
                    $(Parameter::$choice => {
                        let param = EnumParam::new(name, Choice(default)).with_callback(calling(changed));
                        let fixed = NOT_AUTOMATABLE.contains(&parameter);
                        Self::$choice(if fixed { param.non_automatable() } else { param })
                    })+
                    _ => unreachable!("{} is missing from host_param!", parameter.id()),
                }
            }
        }

        /// Evaluates an expression on the framework's parameter, whichever type it has.
        macro_rules! on_param {
            ($host_param:expr, $param:ident => $body:expr) => {
                match $host_param {
                    HostParam::Number($param) => $body,
                    HostParam::Toggle($param) => $body,
                    $(HostParam::$choice($param) => $body,)+
                }
            };
        }
    };
}

host_param!(
    Mode,
    HeadModel,
    SurroundOutside,
    Compensation,
    Center,
    DistanceModel,
    Engine,
    HeadTone,
    ChannelOrder
);

impl HostParam {
    /// `changed` is called after every change of value, on whichever thread makes it.
    pub(super) fn new(parameter: Parameter, changed: impl Fn() + Send + Sync + 'static) -> Self {
        let name = title_case(parameter.id());
        let default = Settings::default().get(parameter);
        match parameter.spec().kind {
            // No smoother: the engine glides, so that the plugin and the command line agree.
            Kind::Number(number) => Self::Number(
                FloatParam::new(name, default, range(number))
                    .with_unit(unit_suffix(number.unit))
                    .with_value_to_string(Arc::new(move |value| format_number(value, number.unit)))
                    .with_string_to_value(Arc::new(move |text| parse_typed_quantity(text, number.unit)))
                    .with_callback(calling(changed)),
            ),
            Kind::Choice(_) => Self::choice(parameter, name, default as usize, changed),
            Kind::Toggle => {
                let param = BoolParam::new(name, default >= 0.5).with_callback(calling(changed));
                Self::Toggle(match parameter {
                    Parameter::Bypass => param.make_bypass(),
                    _ if NOT_AUTOMATABLE.contains(&parameter) => param.non_automatable(),
                    _ => param,
                })
            }
        }
    }

    pub fn as_ptr(&self) -> ParamPtr {
        on_param!(self, param => param.as_ptr())
    }

    pub fn add_to(&self, page: &mut impl RemoteControlsPage) {
        on_param!(self, param => page.add_param(param));
    }

    /// The number that `Settings::set` takes, with the host's modulation.
    pub fn value(&self) -> f32 {
        match self {
            Self::Number(param) => param.value(),
            _ => self.value_at(on_param!(self, param => param.modulated_normalized_value())),
        }
    }

    /// The value at a share of the control's travel.
    pub fn value_at(&self, travel: f32) -> f32 {
        match self {
            Self::Number(param) => param.preview_plain(travel),
            _ => (travel * self.steps()).round(),
        }
    }

    /// The reverse of `value_at`.
    pub fn travel_of(&self, value: f32) -> f32 {
        match self {
            Self::Number(param) => param.preview_normalized(value),
            _ => value / self.steps(),
        }
    }

    fn steps(&self) -> f32 {
        on_param!(self, param => param.step_count()).unwrap_or(1) as f32
    }

    pub fn begin_gesture(&self, setter: &ParamSetter) {
        on_param!(self, param => setter.begin_set_parameter(param));
    }

    pub fn set(&self, setter: &ParamSetter, value: f32) {
        on_param!(self, param => setter.set_parameter_normalized(param, self.travel_of(value)));
    }

    pub fn end_gesture(&self, setter: &ParamSetter) {
        on_param!(self, param => setter.end_set_parameter(param));
    }
}

fn calling<T>(changed: impl Fn() + Send + Sync + 'static) -> Arc<dyn Fn(T) + Send + Sync> {
    Arc::new(move |_| changed())
}

/// Hosts store automation as a share of this range, so its shape can never change.
fn range(Number { min, max, taper, .. }: Number) -> FloatRange {
    match taper {
        Taper::Linear => FloatRange::Linear { min, max },
        // The framework has only power laws. This one has the geometric mean at half travel.
        Taper::Logarithmic => {
            let middle = ((min * max).sqrt() - min) / (max - min);
            FloatRange::Skewed { min, max, factor: 0.5f32.log(middle) }
        }
    }
}
