//! What kind of audio file to write.

use std::path::Path;

use crate::cli::channels::Labelling;
use crate::cli::{Result, in_file};

/// A WAV file under one of these names would mislead, or replace a second input.
const OTHER_AUDIO_EXTENSIONS: [&str; 19] = [
    "ogg", "oga", "opus", "mp2", "mp3", "aif", "aiff", "aifc", "m4a", "mp4", "mov", "aac", "caf", "w64",
    "mka", "mkv", "webm", "ac3", "wv",
];

#[derive(Clone, Debug)]
pub(in crate::cli) struct Format {
    pub container: Container,
    pub encoding: Encoding,
    pub rate_hz: u32,
    pub channels: usize,
    /// If it is known beforehand, which only a pipe needs.
    pub frames: Option<u64>,
    pub labelling: Labelling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::cli) enum Container {
    Wav,
    Flac,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(in crate::cli) enum Encoding {
    #[value(name = "16")]
    I16,
    #[value(name = "24")]
    I24,
    #[value(name = "32", aliases = ["32f", "f32", "float"])]
    F32,
}

impl Container {
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        if OTHER_AUDIO_EXTENSIONS.iter().any(|other| extension.eq_ignore_ascii_case(other)) {
            return Err(in_file(
                path,
                "the output is always a WAV file or FLAC; end its name with .wav or .flac",
            ));
        }
        Ok(if extension.eq_ignore_ascii_case("flac") { Self::Flac } else { Self::Wav })
    }

    /// The one that `--bits` asks for, or the best that there is.
    pub fn encoding(self, chosen: Option<Encoding>) -> Result<Encoding> {
        match (self, chosen) {
            (Self::Flac, Some(Encoding::F32)) => Err("FLAC holds no floats; give --bits 16 or 24".into()),
            (_, Some(chosen)) => Ok(chosen),
            (Self::Flac, None) => Ok(Encoding::I24),
            (Self::Wav, None) => Ok(Encoding::F32),
        }
    }
}

impl Encoding {
    pub(super) fn bits(self) -> u16 {
        match self {
            Self::I16 => 16,
            Self::I24 => 24,
            Self::F32 => 32,
        }
    }
}
