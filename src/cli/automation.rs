//! The envelopes of `--automate`.

use std::str::FromStr;

use super::settings::{flag_name, with_flags};
use super::{Error, Result};
use crate::presets::{nearest, parameter_named, parse_value};
use crate::settings::{Kind, Parameter, Settings};

#[derive(Clone, Debug)]
pub(super) struct Envelope {
    pub parameter: Parameter,
    /// Never empty, and in order of time.
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub time_s: f64,
    pub value: f32,
}

impl FromStr for Envelope {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, list) =
            text.split_once('=').ok_or("write NAME=SECONDS:VALUE,..., as in speaker-angle=0:10,2.5:45")?;
        let parameter = parameter_named(name).filter(|it| !it.is_plugin_only()).ok_or_else(|| {
            let names: Vec<String> = with_flags().map(flag_name).collect();
            format!(
                "there is no parameter {name:?}; the nearest is {}",
                nearest(name, names.iter().map(String::as_str))
            )
        })?;
        if parameter == Parameter::Engine {
            return Err("engine cannot be automated, since it sets the latency".into());
        }
        let points = list.split(',').map(|text| point(parameter, text)).collect::<Result<Vec<_>>>()?;
        if let Some([earlier, later]) = points.array_windows().find(|[a, b]| b.time_s < a.time_s) {
            return Err(format!(
                "times must be in order, but {} s follows {} s",
                later.time_s, earlier.time_s
            )
            .into());
        }
        Ok(Self { parameter, points })
    }
}

fn point(parameter: Parameter, text: &str) -> Result<Point> {
    let (time, value) =
        text.split_once(':').ok_or_else(|| format!("{text:?} is not a point; write SECONDS:VALUE"))?;
    let time_s = time.trim().parse().ok().filter(|time_s| (0.0..f64::INFINITY).contains(time_s));
    let time_s = time_s.ok_or_else(|| format!("{time:?} is not a time; write seconds from 0 up"))?;
    Ok(Point { time_s, value: parse_value(parameter, value)? })
}

impl Envelope {
    /// Numbers follow straight lines, and choices and switches change at their points. The first value
    /// holds before the envelope, and the last after it.
    fn value_at(&self, time_s: f64) -> f32 {
        let passed = self.points.partition_point(|point| point.time_s <= time_s);
        let from = self.points[passed.saturating_sub(1)];
        match (self.points.get(passed), self.parameter.spec().kind) {
            (Some(to), Kind::Number(_)) if passed > 0 => {
                let part = (time_s - from.time_s) / (to.time_s - from.time_s);
                (f64::from(from.value) + part * (f64::from(to.value) - f64::from(from.value))) as f32
            }
            _ => from.value,
        }
    }
}

pub(super) fn settings_at(envelopes: &[Envelope], mut settings: Settings, time_s: f64) -> Settings {
    for envelope in envelopes {
        settings.set(envelope.parameter, envelope.value_at(time_s));
    }
    settings
}

/// The settings at the start and at every point, which between them hold every mode and every extreme.
pub(super) fn corners(envelopes: &[Envelope], settings: Settings) -> impl Iterator<Item = Settings> {
    let times_s = envelopes.iter().flat_map(|envelope| &envelope.points).map(|point| point.time_s);
    [0.0].into_iter().chain(times_s).map(move |time_s| settings_at(envelopes, settings, time_s))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str, times_s: [f64; 4]) -> [f32; 4] {
        times_s.map(|time_s| text.parse::<Envelope>().unwrap().value_at(time_s))
    }

    #[test]
    fn numbers_glide_or_jump_and_switches_step() {
        assert_eq!(values("speaker-angle=1:10,3:50", [0.0, 1.0, 1.5, 9.0]), [10.0, 10.0, 20.0, 50.0]);
        assert_eq!(values("listener_x=0:-5, 1:-5, 1:5", [0.0, 0.99, 1.0, 2.0]), [-5.0, -5.0, 5.0, 5.0]);
        assert_eq!(values("bypass=0:off,1:on", [0.0, 0.99, 1.0, 2.0]), [0.0, 0.0, 1.0, 1.0]);
    }

    #[test]
    fn a_bad_envelope_names_its_fault() {
        for (text, cause) in [
            ("speaker-angle", "NAME=SECONDS:VALUE"),
            ("speakerangel=0:10", "the nearest is speaker-angle"),
            ("speaker-angle=", "not a point"),
            ("speaker-angle=0:10,1:95", "from 3 to 80 deg"),
            ("speaker-angle=2:10,1:20", "1 s follows 2 s"),
            ("speaker-angle=-1:10", "not a time"),
            ("speaker-angle=nan:10", "not a time"),
            ("engine=0:live", "latency"),
        ] {
            let message = text.parse::<Envelope>().unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
