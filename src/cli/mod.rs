//! The command line.

mod analyze;
mod automation;
mod channels;
mod compressed;
mod export;
mod input;
mod job;
mod output;
mod presets;
mod render;
mod settings;
mod wav;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::LazyLock;

use clap::{CommandFactory, Parser, Subcommand};
use indicatif::MultiProgress;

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
    /// Show what the ears get from these settings
    Analyze(analyze::Args),
    /// Write the filters as a WAV file for another convolver
    Export(export::Args),
    /// List, show or save presets
    Presets(presets::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    fn run(&self) -> Result<()> {
        match self {
            Self::Render(args) => render::run(args),
            Self::Analyze(args) => analyze::run(args),
            Self::Export(args) => export::run(args),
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
    pub fn automate(text: &str, time_s: f64) -> Option<crate::Settings> {
        let curve: automation::Curve = text.parse().ok()?;
        Some(automation::settings_at(&[curve], crate::Settings::default(), time_s))
    }

    /// Reads a WAV file to its end, and returns each channel's place in its layout.
    #[cfg(feature = "internals")]
    pub fn read_wav(bytes: &[u8]) -> Result<Vec<usize>> {
        use input::Source;
        let (info, mut reader) = wav::Reader::new(io::Cursor::new(bytes))?;
        let order = channels::Order::of_file(&info, &mut Vec::new())?;
        let mut planes = vec![[0.0; 64]; info.channels];
        while reader.read(&mut planes.iter_mut().map(|plane| &mut plane[..]).collect::<Vec<_>>())? > 0 {}
        Ok(order.slots)
    }
}
