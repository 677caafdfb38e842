//! Reads audio files: their samples, the speakers that they name, and their tags and markers.

// The plugin needs only the samples.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod bytes;
mod caf;
mod compressed;
mod encoded;
mod foreign;
mod labels;
mod metadata;
mod mp4;
mod open;
mod pcm;
mod whole;

pub(crate) use foreign::{Foreign, shell_word};
pub(crate) use labels::{Label, Labels, Naming, Row, ixml};
pub(crate) use metadata::{Chunk, INFO_TAGS, Metadata};
#[cfg(all(feature = "cli", feature = "internals"))]
pub(crate) use open::open_bytes;
pub(crate) use open::{is_standard_stream, open};
pub(crate) use pcm::{interleave, wave_format};
#[cfg(feature = "plugin")]
pub(crate) use whole::read_whole_unless;
pub(crate) use whole::{Audio, read_whole};

/// Every error here ends as a line for the user. Only [`Foreign`] needs telling apart.
pub(crate) type Error = Box<dyn std::error::Error + Send + Sync>;
type Result<T> = std::result::Result<T, Error>;

/// A file's description, and its samples.
pub(crate) type Opened = (Info, Box<dyn Source>);

/// What a file says about its audio.
#[derive(Debug, Default)]
pub(crate) struct Info {
    pub rate_hz: u32,
    pub channels: usize,
    /// Exact, or else reading fails.
    pub frames: Option<u64>,
    /// What a compressed file leads one to expect.
    pub estimated_frames: Option<u64>,
    /// The channels' speakers as a WAV mask, if the file has a place for one or its codec implies one.
    pub mask: Option<u32>,
    /// The channels' speakers one by one, which need not be in a mask's order.
    pub labels: Option<Labels>,
    pub metadata: Metadata,
    /// Oddities that the user should hear of.
    pub notes: Vec<String>,
}

pub(crate) trait Source {
    /// Fills one slice for each channel, all of one length, and returns the number of frames. Only the
    /// end of the audio leaves them short.
    fn read(&mut self, planes: &mut [&mut [f32]]) -> Result<usize>;

    /// Called after the last frame, for an oddity that shows only then.
    fn finish(&mut self) -> Result<Option<String>> {
        Ok(None)
    }
}

const CUT_SHORT: &str = "the file is cut short";

fn damaged(cause: impl std::fmt::Display) -> Error {
    format!("the file is damaged: {cause}").into()
}
