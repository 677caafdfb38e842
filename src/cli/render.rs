//! `uncross render`: its flags, and the files that it is to write.

use std::collections::HashMap;
use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::automation::{self, Curve};
use super::job::Job;
use super::settings::{SettingsArgs, elevation_note, flag_name};
use super::wav::Encoding;
use super::{Result, channels, in_file, note, tell};
use crate::settings::{EngineKind, Mode, Parameter};

/// A WAV file under one of these names would mislead, or replace a second input.
const OTHER_AUDIO_EXTENSIONS: [&str; 12] =
    ["flac", "ogg", "oga", "opus", "mp3", "aif", "aiff", "aifc", "m4a", "aac", "caf", "w64"];

#[derive(clap::Args)]
#[command(
    override_usage = "uncross render [OPTIONS] IN OUT\n       uncross render [OPTIONS] --out-dir DIR IN..."
)]
pub(super) struct Args {
    /// A WAV, AIFF, FLAC, Ogg Vorbis or MP3 file, and the WAV file to write; with --out-dir, only inputs
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Render every input into this folder, several at once
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out_dir: Option<PathBuf>,

    /// Move a parameter along straight lines, as in speaker-angle=0:10,2.5:45. Repeat it for others
    #[arg(long, value_name = "NAME=SECONDS:VALUE,...")]
    automate: Vec<Curve>,

    /// Keep the filters' ring-out after the end of the input
    #[arg(long)]
    tail: bool,

    /// 32 is float. 16 and 24 are dithered, and refuse to clip
    #[arg(long, default_value = "32", ignore_case = true)]
    bits: Encoding,

    /// The input's channel order: wav, smpte, film or dts; a layout such as 5.1 or 7.1-film; or a list
    /// such as L,C,R,Ls,Rs,LFE
    #[arg(long, value_name = "ORDER")]
    layout: Option<channels::Choice>,

    #[command(flatten)]
    settings: SettingsArgs,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let files = match (&args.out_dir, &args.files[..]) {
        (Some(folder), inputs) => {
            inputs.iter().map(|input| (input.as_path(), output_in(folder, input))).collect()
        }
        (None, [input, output]) => vec![(input.as_path(), output.clone())],
        (None, _) => {
            return Err("give one input and one output, or any number of inputs and --out-dir".into());
        }
    };
    check_outputs(&files)?;
    let curves = &args.automate[..];
    for (index, curve) in curves.iter().enumerate() {
        if curves[..index].iter().any(|earlier| earlier.parameter == curve.parameter) {
            return Err(format!(
                "{} is automated twice; give all its points at once",
                flag_name(curve.parameter)
            )
            .into());
        }
    }

    let setup = args.settings.resolve()?;
    let in_array_mode = || automation::corners(curves, setup.settings).map(|it| it.mode == Mode::Array);
    if setup.settings.engine == EngineKind::Live && in_array_mode().min() != in_array_mode().max() {
        return Err(
            "with the live engine, mode cannot be automated to or from array, which has latency".into()
        );
    }
    if curves.iter().any(|curve| matches!(curve.parameter, Parameter::SourceElevation | Parameter::Mode))
        && let Some(text) =
            automation::corners(curves, setup.settings).find_map(|it| elevation_note(&setup.head, &it))
    {
        note(text);
    }
    if let Some(folder) = &args.out_dir {
        fs::create_dir_all(folder).map_err(|error| in_file(folder, error))?;
    }
    let job = Job { setup, curves, layout: args.layout.as_ref(), encoding: args.bits, keeps_tail: args.tail };
    match &files[..] {
        [(input, output)] => job.render(input, output),
        _ => render_all(&job, &files),
    }
}

fn output_in(folder: &Path, input: &Path) -> PathBuf {
    folder.join(input.file_name().unwrap_or("output".as_ref())).with_extension("wav")
}

/// Refuses, before any work, an output that would take the place of an input or of another output.
fn check_outputs(files: &[(&Path, PathBuf)]) -> Result<()> {
    let inputs: Vec<PathBuf> = files.iter().filter_map(|(input, _)| fs::canonicalize(input).ok()).collect();
    let mut input_of_output = HashMap::new();
    for (input, output) in files {
        if fs::canonicalize(output).is_ok_and(|output| inputs.contains(&output)) {
            return Err(in_file(output, "the output would replace an input; choose another name or folder"));
        }
        let extension = output.extension().unwrap_or_default();
        if OTHER_AUDIO_EXTENSIONS.iter().any(|other| extension.eq_ignore_ascii_case(other)) {
            return Err(in_file(output, "the output is always a WAV file; end its name with .wav"));
        }
        // Most disks outside Linux do not tell letter cases apart.
        if let Some(other) = input_of_output.insert(output.as_os_str().to_ascii_lowercase(), input) {
            let clash = format!("both {} and {} would be written to it", other.display(), input.display());
            return Err(in_file(output, clash));
        }
    }
    Ok(())
}

/// A file that fails does not stop the others.
fn render_all(job: &Job, files: &[(&Path, PathBuf)]) -> Result<()> {
    let (next, failures) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        while let Some((input, output)) = files.get(next.fetch_add(1, Ordering::Relaxed)) {
            if let Err(error) = job.render(input, output) {
                tell("error", error);
                failures.fetch_add(1, Ordering::Relaxed);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, NonZero::get).min(files.len()) {
            scope.spawn(work);
        }
    });
    match failures.into_inner() {
        0 => Ok(()),
        failures => Err(format!("{failures} of {} files could not be rendered", files.len()).into()),
    }
}
