//! One listener in one seat, as microphones in the ears found them.
//!
//! What is kept of a pair of speakers (`pair`) is each ear's crosstalk over its direct sound, from which
//! the microphones and the speakers' common tone cancel out. The typical head (`model`) gives the rest, and
//! carries the measurement to another seat (`seated`).

mod format;
mod model;
mod pair;
mod seated;
#[cfg(test)]
mod tests;

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub(crate) use model::{Balance, Model};
pub(crate) use pair::{Expectation, Measurement, Placement, Reach, TAP_RATE_HZ};
pub(crate) use seated::Seated;

use super::{Head, Pair};
use crate::settings::{HeadModel, Parameter, Settings};
use pair::CalibratedPair;

/// The pairs that can be measured, in the order that they are played and stored. Each needs those before it.
pub(crate) const PAIRS: [Pair; 3] = [Pair::Front, Pair::Surround, Pair::Back];

/// The parameter that holds the angle of one of `PAIRS`.
pub(crate) fn angle_parameter(pair: Pair) -> Parameter {
    match pair {
        Pair::Surround => Parameter::SurroundAngle,
        Pair::Back => Parameter::BackAngle,
        _ => Parameter::SpeakerAngle,
    }
}

/// What `uncross calibrate` learnt of a listener and a seat, independent of any sample rate.
/// [`Head::with_calibration`] brings it to an engine.
#[derive(Clone, PartialEq)]
pub struct Calibration {
    name: String,
    /// The defaults, but for `PARAMETERS`.
    made_with: Settings,
    /// The first one, two or three of `PAIRS`.
    pairs: Vec<CalibratedPair>,
}

/// Why a calibration could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrationError {
    /// A file cannot be read, or what it holds has one of the other faults.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    File { path: PathBuf, cause: String },
    /// The bytes are something else, such as the recording itself.
    #[error("not a calibration; `uncross calibrate` makes one from a recording")]
    NotCalibration,
    /// The bytes are not what `Calibration::to_bytes` wrote.
    #[error("the calibration is damaged: {cause}")]
    #[non_exhaustive]
    Damaged { cause: &'static str },
    /// The bytes were written by a later release.
    #[error("the calibration has format {found}, from a later Uncross; this one reads format {supported}")]
    #[non_exhaustive]
    LaterVersion { found: u16, supported: u16 },
}

impl Calibration {
    /// The geometry that a calibration remembers, in the order of its file.
    pub(crate) const PARAMETERS: &[Parameter] = &[
        Parameter::SpeakerAngle,
        Parameter::SpeakerRadius,
        Parameter::HeadRadius,
        Parameter::ListenerX,
        Parameter::ListenerY,
        Parameter::ListenerYaw,
        Parameter::SurroundAngle,
        Parameter::SurroundRadius,
        Parameter::BackAngle,
    ];

    /// `measurements` are of the first of `PAIRS`, taken at these settings.
    pub(crate) fn new(name: &str, settings: &Settings, measurements: Vec<Measurement>) -> Self {
        let mut name = name.replace(is_not_text, " ");
        name.truncate(name.floor_char_boundary(u8::MAX.into()));
        let made_with = Self::geometry_of(settings);
        let pairs = PAIRS.into_iter().zip(measurements);
        let pairs = pairs.map(|(pair, measurement)| CalibratedPair::new(pair, measurement, &made_with));
        Self { name, made_with, pairs: pairs.collect() }
    }

    /// The defaults, with these settings' speakers and seat.
    pub(crate) fn geometry_of(settings: &Settings) -> Settings {
        let mut geometry = Settings::default();
        Self::PARAMETERS.iter().for_each(|&parameter| geometry.set(parameter, settings.get(parameter)));
        geometry.sanitised()
    }

    /// Reads a file that `uncross calibrate` wrote. The error names the file and the cause.
    pub fn from_file(path: &Path) -> Result<Self, CalibrationError> {
        let in_file = |cause: String| CalibrationError::File { path: path.into(), cause };
        let read = || -> io::Result<Vec<u8>> {
            let mut bytes = Vec::new();
            File::open(path)?.take(format::MAX_BYTES).read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        let bytes = read().map_err(|error| in_file(format!("cannot be read: {error}")))?;
        Self::from_bytes(&bytes).map_err(|error| in_file(error.to_string()))
    }

    /// Reads what [`Calibration::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, CalibrationError> {
        format::read(bytes)
    }

    /// The form that files and plugin state hold. Read back, it gives the same samples as `self`.
    pub fn to_bytes(&self) -> Vec<u8> {
        format::write(self)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Chooses the `measured` model, and the speakers and seat that were set when the calibration was made.
    /// There it acts as measured; any change from there moves it.
    pub fn restore(&self, settings: &mut Settings) {
        settings.head_model = HeadModel::Measured;
        for &parameter in Self::PARAMETERS {
            let pair = match parameter {
                Parameter::SurroundAngle | Parameter::SurroundRadius => Pair::Surround,
                Parameter::BackAngle => Pair::Back,
                _ => Pair::Front,
            };
            if self.pair(pair).is_some() {
                settings.set(parameter, self.made_with.get(parameter));
            }
        }
    }

    fn pair(&self, pair: Pair) -> Option<&CalibratedPair> {
        self.pairs.iter().find(|calibrated| calibrated.pair == pair)
    }

    /// `None` if the pair was not measured. The front pair always was.
    pub(crate) fn expectation(&self, pair: Pair) -> Option<Expectation> {
        self.pair(pair).map(|calibrated| calibrated.measurement.expectation)
    }

    /// Gives each measured pair, in order, what scoring its filters found.
    pub(crate) fn set_expectations(&mut self, expectations: impl IntoIterator<Item = Expectation>) {
        for (calibrated, expectation) in self.pairs.iter_mut().zip(expectations) {
            calibrated.measurement.expectation = expectation;
        }
    }

    /// A measured pair as it is heard with these settings. Never allocates.
    pub(crate) fn seated<'a>(
        &'a self,
        pair: Pair,
        settings: &Settings,
        head: &'a Head,
    ) -> Option<Seated<'a>> {
        self.pair(pair).map(|calibrated| Seated::new(calibrated, &self.made_with, settings, head))
    }
}

/// Such letters would upset a terminal or an XML reader.
fn is_not_text(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}')
}

impl fmt::Debug for Calibration {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Calibration").field("name", &self.name).finish_non_exhaustive()
    }
}
