//! The flags that set the sound, shared by the commands.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgMatches, Command, ValueHint};

use super::{Result, note};
use crate::acoustics::{Calibration, Head, Layout};
use crate::presets::{self, parse_value};
use crate::settings::{Group, HeadModel, Kind, Mode, Parameter, Settings, SpeakerList, parse_quantity};

#[derive(clap::Args)]
pub(super) struct SettingsArgs {
    /// Start from a preset: a name that `uncross presets` lists, or a TOML file. Flags override it
    #[arg(long, value_name = "NAME|FILE", value_hint = ValueHint::FilePath, help_heading = heading(Group::Main))]
    preset: Option<String>,

    /// Use the head in this SOFA file. Implies --head-model measured, unless that flag is given
    #[arg(long, value_name = "FILE", help_heading = heading(Group::Main))]
    sofa: Option<PathBuf>,

    /// Use this file from `uncross calibrate`, and the angles and seat that it was made with. Implies
    /// --head-model measured, unless that flag is given
    #[arg(long, value_name = "FILE.cal", help_heading = heading(Group::Main))]
    calibration: Option<PathBuf>,

    #[command(flatten)]
    parameters: ParameterFlags,

    /// The distance between the front speakers, as in 1.2 or 60cm. With --speaker-radius, it sets their angle
    #[arg(long, value_name = "m", value_parser = parse_spacing, conflicts_with = Parameter::SpeakerAngle.id(), help_heading = heading(Group::Speakers))]
    speaker_spacing: Option<f32>,

    /// The azimuths of an array's 2 to 12 speakers in degrees, positive to the left, as in 0,45,90
    #[arg(long, value_name = "DEG,DEG,...", allow_hyphen_values = true, help_heading = heading(Group::Array))]
    speakers: Option<SpeakerList>,
}

pub(super) struct Setup {
    pub settings: Settings,
    pub head: Arc<Head>,
}

impl SettingsArgs {
    pub fn resolve(&self) -> Result<Setup> {
        let mut settings = match &self.preset {
            Some(name) => presets::find(name)?.settings,
            None => Settings::default(),
        };
        let mut head = match &self.sofa {
            Some(path) => {
                settings.head_model = HeadModel::Measured;
                Arc::new(Head::from_sofa(path)?)
            }
            None => Head::built_in(),
        };
        if let Some(path) = &self.calibration {
            let calibration = Calibration::from_file(path)?;
            calibration.restore(&mut settings);
            head = Arc::new(head.with_calibration(Some(Arc::new(calibration))));
        }
        for &(parameter, value) in &self.parameters.0 {
            settings.set(parameter, value);
        }
        if let Some(spacing_m) = self.speaker_spacing {
            settings.speaker_angle = angle_deg(spacing_m, settings.speaker_radius)?;
            if !self.parameters.0.iter().any(|&(parameter, _)| parameter == Parameter::SpeakerRadius) {
                let Settings { speaker_radius, speaker_angle, .. } = settings;
                note(format_args!(
                    "with the speakers {speaker_radius} m from you, their angle is {speaker_angle:.1} deg; \
                     give --speaker-radius if they are nearer or further"
                ));
            }
        }
        settings.speakers = self.speakers.or(settings.speakers);

        if self.speakers.is_some() && settings.mode != Mode::Array {
            note("--speakers has an effect only with --mode array");
        }
        if self.sofa.is_some() && settings.mode == Mode::Cancel && settings.head_model != HeadModel::Measured
        {
            note("in cancel mode, --sofa has an effect only with --head-model measured");
        }
        let is_calibrated = matches!(settings.mode, Mode::Cancel | Mode::Virtual)
            && settings.head_model == HeadModel::Measured;
        if self.calibration.is_some() && !is_calibrated {
            note("--calibration has an effect only in cancel and virtual modes, with --head-model measured");
        }
        Ok(Setup { settings, head })
    }

    /// What these flags give that a preset cannot hold, and the flag for it.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        let files = [(&self.sofa, "a head", "--sofa"), (&self.calibration, "a calibration", "--calibration")];
        files.into_iter().filter(|(path, ..)| path.is_some()).map(|(_, what, flag)| (what, flag))
    }
}

fn parse_spacing(text: &str) -> Result<f32> {
    let spacing_m = parse_quantity(text, "m").filter(|metres| metres.is_finite() && *metres > 0.0);
    Ok(spacing_m.ok_or("give a distance above zero, in metres or with a unit, as in 1.2 or 60cm")?)
}

fn angle_deg(spacing_m: f32, radius_m: f32) -> Result<f32> {
    let angle_deg = (f64::from(spacing_m) / f64::from(2.0 * radius_m)).min(1.0).asin().to_degrees() as f32;
    match Parameter::SpeakerAngle.spec().kind {
        Kind::Number(range) if !(range.min..=range.max).contains(&angle_deg) => {
            let [least, most] = [range.min, range.max].map(|it| 2.0 * radius_m * it.to_radians().sin());
            Err(format!(
                "--speaker-spacing is {spacing_m} m, but speakers that are {radius_m} m from you \
                 (--speaker-radius) must be from {least:.2} to {most:.2} m apart"
            )
            .into())
        }
        _ => Ok(angle_deg),
    }
}

/// Says where the head falls short of what is asked of it. A batch or a curve would repeat much of that.
pub(super) fn tell_notices(head: &Head, layout: Layout, settings: &Settings) {
    const MOST_TOLD: usize = 12;
    static TOLD: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let mut told = TOLD.lock().unwrap_or_else(PoisonError::into_inner);
    for notice in head.notices(layout, settings) {
        if told.len() < MOST_TOLD && !told.contains(&notice) {
            note(&notice);
            told.push(notice);
        }
    }
}

/// One flag for each parameter; holds those that were given.
struct ParameterFlags(Vec<(Parameter, f32)>);

impl clap::Args for ParameterFlags {
    fn augment_args(command: Command) -> Command {
        command.args(with_flags().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for ParameterFlags {
    fn from_arg_matches(matches: &ArgMatches) -> clap::error::Result<Self> {
        let given = |parameter: Parameter| Some((parameter, *matches.get_one(parameter.id())?));
        Ok(Self(with_flags().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> clap::error::Result<()> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

pub(super) fn with_flags() -> impl Iterator<Item = Parameter> {
    Parameter::ALL.iter().copied().filter(|parameter| !parameter.is_plugin_only())
}

pub(super) fn flag_name(parameter: Parameter) -> String {
    parameter.id().replace('_', "-")
}

fn flag(parameter: Parameter) -> Arg {
    let (spec, default) = (parameter.spec(), Settings::default().get(parameter));
    let flag = Arg::new(spec.id)
        .long(flag_name(parameter))
        .help_heading(heading(spec.group))
        .value_parser(Text(parameter));
    match spec.kind {
        Kind::Number(number) => {
            flag.value_name(number.unit).value_hint(ValueHint::Other).allow_hyphen_values(true).help(format!(
                "{} [{} to {} {}; default: {default}]",
                spec.help, number.min, number.max, number.unit
            ))
        }
        Kind::Choice(ids) => {
            flag.value_name("NAME").help(format!("{} [default: {}]", spec.help, ids[default as usize]))
        }
        Kind::Toggle => flag
            .value_name("on|off")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("on")
            .help(spec.help),
    }
}

fn heading(group: Group) -> &'static str {
    match group {
        Group::Main => "Main",
        Group::Speakers => "Speakers",
        Group::Seat => "Seat",
        Group::Front => "Front pair",
        Group::Surround => "Surround pairs",
        Group::Tone => "Tone",
        Group::Sources => "Virtual sources",
        Group::Array => "Array",
        Group::Output => "Output",
    }
}

/// Reads a flag's value as a preset's is read, and offers its choices to help and completions.
#[derive(Clone)]
struct Text(Parameter);

impl TypedValueParser for Text {
    type Value = f32;

    fn parse_ref(&self, command: &Command, flag: Option<&Arg>, text: &OsStr) -> clap::error::Result<f32> {
        let parameter = self.0;
        StringValueParser::new()
            .try_map(move |text| parse_value(parameter, &text))
            .parse_ref(command, flag, text)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let Kind::Choice(ids) = self.0.spec().kind else { return None };
        Some(Box::new(ids.iter().map(PossibleValue::new)))
    }
}

/// Turns `--bypass off` into `--bypass=off`. Left to itself, the parser would either refuse that form or
/// take the file in `--bypass in.wav` for a value.
pub(super) fn join_switch_values(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments = arguments.peekable();
    let mut joined = Vec::new();
    while let Some(mut argument) = arguments.next() {
        let is_value = |next: &OsString| parse_value(Parameter::Bypass, &next.to_string_lossy()).is_ok();
        if argument == "--bypass"
            && let Some(value) = arguments.next_if(is_value)
        {
            argument.push("=");
            argument.push(value);
        }
        joined.push(argument);
    }
    joined
}
