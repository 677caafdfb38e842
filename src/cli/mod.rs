//! The command line.

mod analyze;
mod automation;
mod calibrate;
mod channels;
mod demo;
mod export;
mod input;
mod job;
mod output;
mod presets;
mod render;
mod settings;
mod split;
mod sweep;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::LazyLock;

use clap::{CommandFactory, Parser, Subcommand};
use indicatif::MultiProgress;

use crate::audio_file::is_standard_stream;

/// Every error here ends as a line for the user, so none needs a type of its own.
type Error = Box<dyn std::error::Error + Send + Sync>;
type Result<T> = std::result::Result<T, Error>;

/// Crosstalk cancellation and virtual surround for loudspeakers
#[derive(Parser)]
#[command(name = "uncross", version, args_override_self = true, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Process audio files
    Render(render::Args),
    /// Write ten seconds of sound, plain and then processed, to try your set-up by
    Demo(demo::Args),
    /// Show what the ears get from these settings
    Analyze(analyze::Args),
    /// Write the filters as a WAV file for another convolver
    Export(export::Args),
    /// Write the test signal for a calibration
    Sweep(sweep::Args),
    /// Make a calibration from a recording of the sweep at your ears
    Calibrate(calibrate::Args),
    /// List, show or save presets
    Presets(presets::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    fn run(&self) -> Result<()> {
        match self {
            Self::Render(args) => render::run(args),
            Self::Demo(args) => demo::run(args),
            Self::Analyze(args) => analyze::run(args),
            Self::Export(args) => export::run(args),
            Self::Sweep(args) => sweep::run(args),
            Self::Calibrate(args) => calibrate::run(args),
            Self::Presets(args) => presets::run(args),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "uncross", &mut script);
                print(String::from_utf8(script)?)
            }
        }
    }
}

/// Progress bars, which are drawn only on a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Writes to standard output. A reader that stops early, as `head` does, is no error.
fn print(text: impl Display) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Prints what there is to say of a file that was written, where it cannot get into the file.
fn report(written: &Path, text: impl Display) -> Result<()> {
    if is_standard_stream(written) { Ok(write!(io::stderr(), "{text}")?) } else { print(text) }
}

fn note(text: impl Display) {
    tell("note", text);
}

fn tell(kind: &str, text: impl Display) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = BARS.suspend(|| writeln!(io::stderr(), "{kind}: {text}"));
}

fn in_file(path: &Path, cause: impl Display) -> Error {
    format!("{}: {cause}", path.display()).into()
}

pub mod internals {
    use super::*;

    pub fn main() -> ExitCode {
        match Cli::parse_from(settings::join_switch_values(std::env::args_os())).command.run() {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => {
                tell("error", error);
                ExitCode::FAILURE
            }
        }
    }

    /// The settings that the text of an `--automate` flag gives at a time.
    #[cfg(feature = "internals")]
    pub fn automate(text: &str, time_s: f64) -> Option<crate::settings::Settings> {
        let envelope: automation::Envelope = text.parse().ok()?;
        Some(automation::settings_at(&[envelope], crate::settings::Settings::default(), time_s))
    }

    /// Reads the start of an audio file of any format, and returns each channel's place in its layout.
    #[cfg(feature = "internals")]
    pub fn read_audio(bytes: &[u8]) -> Result<Vec<usize>> {
        let (info, mut source) = crate::audio_file::open_bytes(bytes)?;
        let order = channels::input_order(&info, None, &mut Vec::new())?;
        channels::Labelling::of_render(&info, &order, false, false);
        let mut planes = vec![[0.0; 4096]; info.channels];
        for _ in 0..4 {
            source.read(&mut planes.iter_mut().map(|plane| &mut plane[..]).collect::<Vec<_>>())?;
        }
        Ok(order.slots)
    }
}
