//! Opens an audio file by its content, whatever its name.

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::Path;

use super::{Result, compressed, wav};

/// What a file says about its audio.
#[derive(Debug, Default)]
pub(super) struct Info {
    pub rate_hz: u32,
    pub channels: usize,
    /// For the progress bar; compressed files may only estimate it.
    pub frames: Option<u64>,
    /// The channels' speakers as a WAV mask, if the file has a place for one.
    pub mask: Option<u32>,
    pub metadata: wav::Metadata,
    /// Oddities that the user should hear of.
    pub notes: Vec<String>,
}

pub(super) trait Source {
    /// Fills one slice for each channel, all of one length, and returns the number of frames. Only the
    /// end of the audio leaves them short.
    fn read(&mut self, planes: &mut [&mut [f32]]) -> Result<usize>;
}

pub(super) fn open(path: &Path) -> Result<(Info, Box<dyn Source>)> {
    let found = fs::metadata(path)?;
    if found.is_dir() {
        return Err("this is a folder, not an audio file".into());
    } else if !found.is_file() {
        return Err("this is a pipe or a device; save the audio as a file first".into());
    } else if found.len() == 0 {
        return Err("the file is empty".into());
    }
    let mut file = File::open(path)?;
    let mut start = Vec::new();
    file.by_ref().take(4).read_to_end(&mut start)?;
    file.rewind()?;
    if wav::SIGNATURES.iter().any(|signature| start == *signature) {
        let (info, reader) = wav::Reader::new(file)?;
        Ok((info, Box::new(reader)))
    } else {
        let (info, reader) = compressed::Reader::new(file)?;
        Ok((info, Box::new(reader)))
    }
}
