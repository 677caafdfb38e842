//! `uncross calibrate`.

use std::path::PathBuf;

use super::export::check_extension;
use super::settings::SettingsArgs;
use super::{Result, in_file, output, report};
use crate::audio_file::read_whole;
use crate::calibration::{Fault, Job, calibrate};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The sweep as microphones in the ears heard it: the left ear, then the right
    #[arg(value_name = "RECORDING")]
    recording: PathBuf,

    /// The calibration to write, for --calibration or the plugin
    #[arg(value_name = "OUT.cal")]
    file: PathBuf,

    /// The sweep that another program played, on the left speaker and then on the right
    #[arg(long, value_name = "SWEEP.wav")]
    sweep: Option<PathBuf>,

    /// Also draw the report to this file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    settings: SettingsArgs,
}

pub(super) fn run(args: &Args) -> Result<()> {
    check_extension(&args.file, "cal")?;
    if let Some(path) = &args.plot {
        check_extension(path, "svg")?;
    }
    let settings = args.settings.resolve()?.settings;
    let recording = read_whole(&args.recording)?;
    let sweep = args.sweep.as_deref().map(read_whole).transpose()?;
    let name = args.file.file_stem().unwrap_or_default().to_string_lossy();
    let job = Job {
        recording: &recording,
        sweep: sweep.as_ref(),
        name: &name,
        settings: &settings,
        is_cancelled: &|| false,
    };
    let (calibration, found) = calibrate(job).map_err(|fault| match (&fault, &args.sweep) {
        (Fault::Sweep(_), Some(path)) => in_file(path, fault),
        (Fault::NoSweep, None) => in_file(&args.recording, format_args!("{fault}, with --sweep")),
        (Fault::Short { found: 0, .. } | Fault::Noisy { .. }, None) => {
            in_file(&args.recording, format_args!("{fault}. Another program's sweep needs --sweep"))
        }
        _ => in_file(&args.recording, fault),
    })?;
    if let Some(path) = &args.plot {
        output::write(path, found.to_svg(&format!("Calibration: {}", calibration.name())))?;
    }
    output::write(&args.file, calibration.to_bytes())?;
    report(&args.file, found)
}
