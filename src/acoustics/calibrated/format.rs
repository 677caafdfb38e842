//! The bytes of a calibration. docs/calibration.md gives the layout.

use std::ops::RangeInclusive;

use super::{Calibration, CalibrationError, Expectation, Measurement, PAIRS, Placement, Reach, is_not_text};
use crate::settings::Settings;

const MAGIC: &[u8; 4] = b"UXCL";
const VERSION: u16 = 1;

/// Twice what three pairs take.
pub(super) const MAX_BYTES: u64 = 1 << 16;

/// Each is wider than what `calibrate` can find.
const LEFT_LATER_S: RangeInclusive<f32> = -0.005..=0.005;
const LEFT_GAIN: RangeInclusive<f32> = 0.1..=10.0;
const HEAD_SCALE: RangeInclusive<f32> = 0.5..=2.0;
const TAP: RangeInclusive<f32> = -16.0..=16.0;

pub(super) fn write(calibration: &Calibration) -> Vec<u8> {
    let Calibration { name, made_with, pairs } = calibration;
    let mut bytes = [&MAGIC[..], &VERSION.to_le_bytes(), &[name.len() as u8], name.as_bytes()].concat();
    bytes
        .extend(Calibration::PARAMETERS.iter().flat_map(|&parameter| made_with.get(parameter).to_le_bytes()));
    bytes.push(pairs.len() as u8);
    for Measurement { placement, expectation, ratios } in pairs.iter().map(|pair| &pair.measurement) {
        let Placement { angle_deg, head_scale, left_later_s, left_gain, is_inverted } = *placement;
        let Expectation { plain_db, typical_db, calibrated_db, still_db, early_db } = *expectation;
        bytes.push(is_inverted.into());
        let place = [angle_deg, head_scale, left_later_s, left_gain];
        let figures = [plain_db, typical_db, calibrated_db, still_db, early_db];
        let numbers = place.iter().chain(&figures).chain(ratios.iter().flatten().flatten());
        bytes.extend(numbers.flat_map(|number| number.to_le_bytes()));
    }
    bytes.extend(checksum(&bytes));
    bytes
}

pub(super) fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

pub(super) fn read(bytes: &[u8]) -> Result<Calibration, CalibrationError> {
    let mut fields = Fields(bytes.strip_prefix(MAGIC).ok_or(CalibrationError::NotCalibration)?);
    let found = u16::from_le_bytes(fields.next()?);
    if found > VERSION {
        return Err(CalibrationError::LaterVersion { found, supported: VERSION });
    }
    if found != VERSION {
        return Err(damaged("its format is unknown"));
    }
    let (checked, sum) = bytes.split_at(bytes.len() - 4);
    if checksum(checked) != sum {
        return Err(damaged("it is cut short or fails its checksum"));
    }
    let name = fields.name()?;
    let made_with = fields.settings()?;
    let count = usize::from(fields.byte(1..=PAIRS.len() as u8, "it has no pair of speakers, or too many")?);
    let measurements = (0..count).map(|_| fields.measurement()).collect::<Result<_, _>>()?;
    if fields.0.len() != sum.len() {
        return Err(damaged("it has the wrong length"));
    }
    Ok(Calibration::new(name, &made_with, measurements))
}

fn damaged(cause: &'static str) -> CalibrationError {
    CalibrationError::Damaged { cause }
}

struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn next<const N: usize>(&mut self) -> Result<[u8; N], CalibrationError> {
        let (first, rest) = self.0.split_first_chunk().ok_or(damaged("it is cut short"))?;
        self.0 = rest;
        Ok(*first)
    }

    fn byte(&mut self, range: RangeInclusive<u8>, cause: &'static str) -> Result<u8, CalibrationError> {
        Some(self.next::<1>()?[0]).filter(|byte| range.contains(byte)).ok_or(damaged(cause))
    }

    fn number(&mut self, range: RangeInclusive<f32>, cause: &'static str) -> Result<f32, CalibrationError> {
        Some(f32::from_le_bytes(self.next()?)).filter(|number| range.contains(number)).ok_or(damaged(cause))
    }

    fn name(&mut self) -> Result<&'a str, CalibrationError> {
        let [length] = self.next()?;
        let name = self.0.split_off(..usize::from(length)).and_then(|name| str::from_utf8(name).ok());
        name.filter(|name| !name.contains(is_not_text)).ok_or(damaged("its name is not text"))
    }

    fn settings(&mut self) -> Result<Settings, CalibrationError> {
        let mut settings = Settings::default();
        for &parameter in Calibration::PARAMETERS {
            settings.set(parameter, f32::from_le_bytes(self.next()?));
        }
        settings.check().map(|()| settings).map_err(|_| damaged("a setting is out of range"))
    }

    fn measurement(&mut self) -> Result<Measurement, CalibrationError> {
        let placement = Placement {
            is_inverted: self.byte(0..=1, "a polarity is unknown")? == 1,
            angle_deg: self.number(1.0..=179.0, "an angle is out of range")?,
            head_scale: self.number(HEAD_SCALE, "the size of the head is out of range")?,
            left_later_s: self.number(LEFT_LATER_S, "a delay is out of range")?,
            left_gain: self.number(LEFT_GAIN, "a level is out of range")?,
        };
        let mut figure = || self.number(-200.0..=200.0, "a separation is out of range");
        let expectation = Expectation {
            plain_db: figure()?,
            typical_db: figure()?,
            calibrated_db: figure()?,
            still_db: figure()?,
            early_db: figure()?,
        };
        let mut ratios: [[Vec<f32>; 2]; 2] = Default::default();
        for (ears, engine) in ratios.iter_mut().zip(Reach::ENGINES) {
            for taps in ears {
                let tap = |_| self.number(TAP, "a filter is too loud, or holds no numbers");
                *taps = (0..Reach::of(engine).taps()).map(tap).collect::<Result<_, _>>()?;
            }
        }
        Ok(Measurement { placement, expectation, ratios })
    }
}
