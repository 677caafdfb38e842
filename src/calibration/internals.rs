//! For the tool that draws the manual's figures.

use std::error::Error;
use std::path::Path;

use super::{Job, calibrate};
use crate::acoustics::Calibration;
use crate::audio_file::read_whole;
use crate::settings::Settings;

/// As `uncross calibrate --sweep`.
pub fn calibrate_files(
    recording: &Path,
    sweep: &Path,
    settings: &Settings,
) -> Result<Calibration, Box<dyn Error + Send + Sync>> {
    let (recording, sweep) = (&read_whole(recording)?, Some(&read_whole(sweep)?));
    Ok(calibrate(Job { recording, sweep, name: "", settings, is_cancelled: &|| false })?.0)
}
