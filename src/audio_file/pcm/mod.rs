//! Plain samples, and the files that hold nothing else. Renders spend much of their time here, which is one
//! reason not to leave it to Symphonia; its readers also refuse harmless flaws, and know few labels.

pub(super) mod aiff;
mod frames;
mod sample;
pub(super) mod wav;
mod wav_chunks;
pub(crate) mod wave_format;

use std::io::{self, Read};

pub(crate) use frames::interleave;
pub(super) use sample::{Coding, Sample};

use super::{Error, Info, Opened, Result, Source};

/// Tags and padding that follow the last chunk are shorter than this.
const MAX_UNREMARKED_BYTES: u64 = 4096;

const NO_LENGTH: &str = "the header gives no length, so the audio is read to the end of the file";

/// Without `data_bytes`, the audio ends where `data` does.
pub(super) fn open(
    mut info: Info,
    sample: Sample,
    data: impl Read + 'static,
    data_bytes: Option<u64>,
) -> Opened {
    let frame_bytes = (sample.bytes * info.channels).max(1) as u64;
    info.frames = data_bytes.map(|bytes| bytes / frame_bytes);
    let stated_bytes = info.frames.map(|frames| frames * frame_bytes);
    (info, Box::new(Reader { data, sample, stated_bytes, read_bytes: 0, bytes: Vec::new() }))
}

pub(super) fn cut_short(stated_bytes: u64, present_bytes: u64) -> Error {
    format!("the file is cut short: it should hold {stated_bytes} bytes of audio, and has {present_bytes}")
        .into()
}

fn stray_note(bytes: u64) -> Option<String> {
    (bytes > MAX_UNREMARKED_BYTES)
        .then(|| format!("the header does not account for the last {bytes} bytes, which are left out"))
}

struct Reader<R> {
    data: R,
    sample: Sample,
    stated_bytes: Option<u64>,
    read_bytes: u64,
    bytes: Vec<u8>,
}

impl<R: Read> Source for Reader<R> {
    fn read(&mut self, planes: &mut [&mut [f32]]) -> Result<usize> {
        let frame_bytes = self.sample.bytes * planes.len();
        let left_bytes = self.stated_bytes.map_or(u64::MAX, |stated| stated - self.read_bytes);
        self.bytes.resize(left_bytes.min((planes[0].len() * frame_bytes) as u64) as usize, 0);
        let filled = fill(&mut self.data, &mut self.bytes)?;
        self.read_bytes += filled as u64;
        if let Some(stated) = self.stated_bytes.filter(|_| filled < self.bytes.len()) {
            return Err(cut_short(stated, self.read_bytes));
        }
        let frames = filled / frame_bytes;
        self.sample.decode(&mut self.bytes[..frames * frame_bytes], planes);
        Ok(frames)
    }

    /// It also lets whatever writes to a pipe finish in peace.
    fn finish(&mut self) -> Result<Option<String>> {
        Ok(stray_note(io::copy(&mut self.data, &mut io::sink())?))
    }
}

/// Only the end of the data leaves the buffer short.
fn fill(data: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match data.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}
