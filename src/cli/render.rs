//! `uncross render`: its flags, and the files that it is to write.

use std::collections::HashMap;
use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::automation::{self, Envelope};
use super::job::Job;
use super::output::{Container, Encoding};
use super::settings::{SettingsArgs, flag_name};
use super::{Result, channels, in_file, split, tell};
use crate::audio_file::is_standard_stream;
use crate::settings::{EngineKind, Mode};

#[derive(clap::Args)]
#[command(override_usage = "uncross render [OPTIONS] IN OUT
       uncross render [OPTIONS] MIX.L.wav MIX.R.wav... OUT
       uncross render [OPTIONS] --out-dir DIR IN...")]
pub(super) struct Args {
    /// An audio file, or the mono files of one mix, and then the WAV or FLAC file to write. A hyphen is
    /// standard input or output. With --out-dir, only inputs
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Render every input into this folder, several at once
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out_dir: Option<PathBuf>,

    /// Move a parameter along straight lines, as in speaker-angle=0:10,2.5:45. Repeat it for others
    #[arg(long, value_name = "NAME=SECONDS:VALUE,...")]
    automate: Vec<Envelope>,

    /// Keep the filters' ring-out after the end of the input
    #[arg(long)]
    tail: bool,

    /// 32 is float. 16 and 24 are dithered, and refuse to clip [default: 32, and 24 for FLAC]
    #[arg(long, ignore_case = true)]
    bits: Option<Encoding>,

    /// The input's channel order: wav, smpte, film or dts; a layout such as 7.1.4 or 5.1-film; or a list
    /// such as L,C,R,Ls,Rs,LFE
    #[arg(long, value_name = "ORDER")]
    layout: Option<channels::Choice>,

    #[command(flatten)]
    settings: SettingsArgs,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let files = pair_files(args)?;
    check_outputs(&files)?;
    let envelopes = &args.automate[..];
    for (index, envelope) in envelopes.iter().enumerate() {
        if envelopes[..index].iter().any(|earlier| earlier.parameter == envelope.parameter) {
            return Err(format!(
                "{} is automated twice; give all its points at once",
                flag_name(envelope.parameter)
            )
            .into());
        }
    }

    let setup = args.settings.resolve()?;
    let in_array_mode = || automation::corners(envelopes, setup.settings).map(|it| it.mode == Mode::Array);
    if setup.settings.engine == EngineKind::Live && in_array_mode().min() != in_array_mode().max() {
        return Err(
            "with the live engine, mode cannot be automated to or from array, which has latency".into()
        );
    }
    if let Some(folder) = &args.out_dir {
        fs::create_dir_all(folder).map_err(|error| in_file(folder, error))?;
    }
    let job = Job { setup, envelopes, layout: args.layout.as_ref(), bits: args.bits, keeps_tail: args.tail };
    match &files[..] {
        [(inputs, output)] => job.render(inputs, output),
        _ => render_all(&job, &files),
    }
}

/// The input, or the parts that make one, and the output.
type Files<'a> = (&'a [PathBuf], PathBuf);

fn pair_files(args: &Args) -> Result<Vec<Files<'_>>> {
    match (&args.out_dir, &args.files[..]) {
        (Some(_), inputs) if inputs.iter().any(|input| is_standard_stream(input)) => {
            Err("standard input has no name to give a file in --out-dir; name the output instead".into())
        }
        (Some(folder), inputs) => {
            Ok(inputs.chunks(1).map(|input| (input, output_in(folder, &input[0]))).collect())
        }
        // A pattern such as mix.*.wav with no output after it would overwrite its last file.
        (None, files @ [_, .., last]) if split::are_parts(files) && last.exists() => {
            Err(in_file(last, "it is named as one more part of the mix; add the name of the output"))
        }
        (None, [inputs @ .., output])
            if inputs.len() == 1 || inputs.len() > 1 && split::are_parts(inputs) =>
        {
            Ok(vec![(inputs, output.clone())])
        }
        (None, _) => Err("give one input and one output; or the parts of a mix, named like mix.L.wav, and \
                          one output; or any number of inputs and --out-dir"
            .into()),
    }
}

fn output_in(folder: &Path, input: &Path) -> PathBuf {
    folder.join(input.file_name().unwrap_or("output".as_ref())).with_extension("wav")
}

/// Refuses, before any work, an output that would take the place of an input or of another output.
fn check_outputs(files: &[Files]) -> Result<()> {
    let on_disk = |path: &PathBuf| fs::canonicalize(path).ok().filter(|_| !is_standard_stream(path));
    let inputs: Vec<PathBuf> = files.iter().flat_map(|(inputs, _)| *inputs).filter_map(on_disk).collect();
    let mut input_of_output = HashMap::new();
    for (parts, output) in files {
        if on_disk(output).is_some_and(|output| inputs.contains(&output)) {
            return Err(in_file(output, "the output would replace an input; choose another name or folder"));
        }
        Container::of(output)?;
        // Most disks outside Linux do not tell letter cases apart.
        if let Some(other) = input_of_output.insert(output.as_os_str().to_ascii_lowercase(), &parts[0]) {
            let clash = format!("both {} and {} would be written to it", other.display(), parts[0].display());
            return Err(in_file(output, clash));
        }
    }
    Ok(())
}

/// A file that fails does not stop the others.
fn render_all(job: &Job, files: &[Files]) -> Result<()> {
    let (next, failures) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        while let Some((inputs, output)) = files.get(next.fetch_add(1, Ordering::Relaxed)) {
            if let Err(error) = job.render(inputs, output) {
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
