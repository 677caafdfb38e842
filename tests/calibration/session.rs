//! A folder in which to write the sweep, record it and calibrate.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;

use uncross::{Calibration, Head, PreparedHead, Settings};

use crate::room::{Audio, Room};

/// Low, for quick tests, and high enough for every band that is scored.
pub const RATE_HZ: u32 = 20_000;

pub struct Session(tempfile::TempDir);

impl Session {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// What a command prints, or its error.
    pub fn run(&self, arguments: &str) -> Result<String, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_uncross"));
        let output = command.current_dir(self.0.path()).args(arguments.split_whitespace()).output().unwrap();
        let [printed, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        match output.status.code() {
            Some(0) => Ok(printed),
            Some(1 | 2) => Err(error),
            _ => panic!("uncross {arguments}: {}: {error}", output.status),
        }
    }

    /// Also left in `sweep.wav`.
    pub fn sweep(&self, channels: usize) -> Audio {
        self.run(&format!("sweep sweep.wav --layout {channels} --rate {RATE_HZ}")).unwrap();
        let bytes = fs::read(self.path("sweep.wav")).unwrap();
        let data = bytes.windows(4).position(|id| id == b"data").unwrap() + 8;
        let samples: Vec<f32> = bytes[data..].as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        (0..channels).map(|channel| samples[channel..].iter().step_by(channels).copied().collect()).collect()
    }

    /// The sweep at the ears, with noise about 45 dB under it.
    pub fn record(&self, room: &Room) -> Audio {
        with_noise(room.hear(&self.sweep(room.gains.len()), RATE_HZ.into()), 0.0005)
    }

    /// A rate that is not quite `RATE_HZ` makes a recorder whose clock drifts.
    pub fn put(&self, name: &str, audio: &Audio, rate_hz: u32) {
        let (channels, frames) = (audio.len() as u32, audio[0].len());
        let data_bytes = 4 * channels * frames as u32;
        let format = [16, 3 | channels << 16, rate_hz, 4 * channels * rate_hz, (4 * channels) | 32 << 16];
        let mut bytes = [b"RIFF", &(36 + data_bytes).to_le_bytes(), b"WAVE", b"fmt "].map(|it| *it).concat();
        bytes.extend(
            format.into_iter().flat_map(u32::to_le_bytes).chain(*b"data").chain(data_bytes.to_le_bytes()),
        );
        bytes.extend((0..frames).flat_map(|frame| audio.iter().flat_map(move |it| it[frame].to_le_bytes())));
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Writes `seat.cal`, and returns the report or the error.
    pub fn calibrate(&self, recording: &Audio, rate_hz: u32, flags: &str) -> Result<String, String> {
        self.put("ears.wav", recording, rate_hz);
        self.run(&format!("calibrate ears.wav seat.cal {flags}"))
    }

    /// What `--calibration seat.cal` gives an engine.
    pub fn calibrated(&self, rate_hz: f64) -> (Arc<PreparedHead>, Settings) {
        prepared(Calibration::from_file(&self.path("seat.cal")).unwrap(), rate_hz)
    }
}

pub fn prepared(calibration: Calibration, rate_hz: f64) -> (Arc<PreparedHead>, Settings) {
    let mut settings = Settings::default();
    calibration.restore(&mut settings);
    let head = Head::built_in().with_calibration(Some(Arc::new(calibration)));
    (PreparedHead::new(Arc::new(head), rate_hz).unwrap(), settings)
}

pub fn with_noise(mut audio: Audio, peak: f32) -> Audio {
    let mut random = fastrand::Rng::with_seed(12);
    audio.iter_mut().flatten().for_each(|sample| *sample += peak * (2.0 * random.f32() - 1.0));
    audio
}

pub fn changed(base: &Settings, change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = *base;
    change(&mut settings);
    settings
}

/// The last number before some words of a report.
#[track_caller]
pub fn number_before(report: &str, words: &str) -> f64 {
    let (before, _) = report.split_once(words).unwrap_or_else(|| panic!("no {words:?} in\n{report}"));
    before.split_whitespace().rev().find_map(|word| word.parse().ok()).unwrap()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} for {expected}");
}
