//! A folder to run the binary in, and signals to give it.

use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use crate::wav::{self, Wav};

pub const BINARY: &str = env!("CARGO_BIN_EXE_uncross");

/// One vector for each channel.
pub type Audio = Vec<Vec<f32>>;

/// Another tone on each channel. The fourth is low, so that it survives as an LFE.
pub fn tones(channels: usize, frames: usize) -> Audio {
    let tone = |channel| {
        let hz = if channel == 3 { 60.0 } else { 300.0 + 200.0 * channel as f64 };
        (0..frames).map(|frame| (0.25 * (TAU * hz * frame as f64 / 48_000.0).sin()) as f32).collect()
    };
    (0..channels).map(tone).collect()
}

/// Noise on the steps of an 8-bit file, which every format holds exactly.
pub fn noise(channels: usize, frames: usize) -> Audio {
    let mut random = fastrand::Rng::with_seed(7);
    (0..channels).map(|_| (0..frames).map(|_| f32::from(random.i8(-16..=16)) / 128.0).collect()).collect()
}

pub fn pick(audio: &Audio, channels: &[usize]) -> Audio {
    channels.iter().map(|&channel| audio[channel].clone()).collect()
}

/// The largest difference between two signals of the same shape.
#[track_caller]
pub fn difference(a: &[Vec<f32>], b: &[Vec<f32>]) -> f32 {
    assert_eq!((a.len(), a[0].len()), (b.len(), b[0].len()), "channels and frames");
    let pairs = a.iter().flatten().zip(b.iter().flatten());
    pairs.map(|(a, b)| (a - b).abs()).max_by(f32::total_cmp).unwrap_or_default()
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/fixtures").join(name)).unwrap()
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "expected {part:?} in {text:?}");
    }
}

/// What the command reads from these bytes, whatever their format, and its notes.
#[track_caller]
pub fn decode(file: &[u8]) -> (Wav, String) {
    Folder::holding(file).render_with_notes("--bypass")
}

/// Starts a command, with its messages piped. Now and then Wine fails to, before any of the program has run.
pub fn spawn(command: &mut Command) -> Child {
    const INTERNAL_ERROR: i32 = 1359;
    match command.stderr(Stdio::piped()).spawn() {
        Err(error) if error.raw_os_error() == Some(INTERNAL_ERROR) => command.spawn(),
        started => started,
    }
    .unwrap()
}

pub struct Folder(tempfile::TempDir);

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with this audio in `in.wav`.
    pub fn with(audio: &Audio) -> Self {
        Self::holding(&wav::float(audio, None))
    }

    /// A folder with a file of any format as `in.wav`.
    pub fn holding(file: &[u8]) -> Self {
        let folder = Self::new();
        folder.put("in.wav", file);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("UNCROSS_PRESET_DIR", self.path("presets"));
        command
    }

    #[track_caller]
    pub fn exit_with(&self, statuses: &[i32], arguments: &str) -> Printed {
        let mut command = self.command(BINARY);
        command.args(arguments.split_whitespace()).stdin(Stdio::null());
        let output = spawn(command.stdout(Stdio::piped())).wait_with_output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let is_expected = output.status.code().is_some_and(|code| statuses.contains(&code));
        assert!(is_expected, "uncross {arguments}: {}: {stderr}", output.status);
        Printed { stdout, stderr }
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Printed {
        self.exit_with(&[0], arguments)
    }

    /// The message of a command that must fail, without a panic and without leaving a file.
    #[track_caller]
    pub fn error(&self, arguments: &str) -> String {
        let before = self.names();
        let message = self.exit_with(&[1, 2], arguments).stderr;
        assert_eq!(self.names(), before, "uncross {arguments}");
        message
    }

    /// Renders `in.wav` to `out.wav`.
    #[track_caller]
    pub fn render(&self, flags: &str) -> Wav {
        self.render_with_notes(flags).0
    }

    #[track_caller]
    pub fn render_with_notes(&self, flags: &str) -> (Wav, String) {
        let notes = self.run(&format!("render {flags} in.wav out.wav")).stderr;
        (Wav::read(&self.path("out.wav")), notes)
    }
}
