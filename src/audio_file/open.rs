//! Opens an audio file or a pipe by its content, whatever its name.

use std::fs::{self, File};
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;

use super::bytes::Bytes;
use super::compressed::Hints;
use super::encoded::Watched;
use super::pcm::{aiff, wav};
use super::{Foreign, Opened, Result, caf, compressed, damaged, foreign, metadata, mp4};

/// How much of a pipe is looked at to tell its format. A WAV header that is longer cannot be streamed.
const HEAD_BYTES: u64 = 64 * 1024;

#[derive(Clone, Copy, PartialEq)]
enum Container {
    Wav,
    Wave64,
    Aiff,
    Caf,
    Mp4,
    Matroska,
    Flac,
    /// Ogg, MP3 and ADTS, which Symphonia reads unaided.
    Packets,
}

impl Container {
    fn of(head: &[u8]) -> Option<Self> {
        Some(match (head.get(..4)?, head.get(4..8).unwrap_or_default()) {
            (b"RIFF" | b"RF64" | b"BW64", _) => Self::Wav,
            (b"riff", _) => Self::Wave64,
            (b"FORM", _) => Self::Aiff,
            (b"caff", _) => Self::Caf,
            (b"\x1A\x45\xDF\xA3", _) => Self::Matroska,
            (b"fLaC", _) => Self::Flac,
            (b"OggS" | [b'I', b'D', b'3', _] | [0xFF, 0xE0..=0xFF, ..], _) => Self::Packets,
            (_, b"ftyp" | b"moov" | b"mdat" | b"wide" | b"free") => Self::Mp4,
            _ => return None,
        })
    }
}

/// Whether the path stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// There is at least one channel, and the rate is not zero.
pub(crate) fn open(path: &Path) -> Result<Opened> {
    if is_standard_stream(path) {
        if io::stdin().is_terminal() {
            return Err("this is a terminal; pipe audio in, or name a file".into());
        }
        return from_pipe(io::stdin()).and_then(checked);
    }
    let found = fs::metadata(path)?;
    if found.is_dir() {
        return Err("this is a folder, not an audio file".into());
    }
    let file = File::open(path)?;
    if found.is_file() { from_file(Bytes::new(file)?) } else { from_pipe(file) }.and_then(checked)
}

/// For the fuzzers, which have no files.
#[cfg(all(feature = "cli", feature = "internals"))]
pub(crate) fn open_bytes(bytes: &[u8]) -> Result<Opened> {
    from_pipe_or(Cursor::new(bytes.to_vec()), |_| Bytes::in_memory(bytes)).and_then(checked)
}

fn checked((info, source): Opened) -> Result<Opened> {
    if info.channels == 0 || info.rate_hz == 0 {
        return Err(damaged(format_args!(
            "its header gives {} channels at {} Hz",
            info.channels, info.rate_hz
        )));
    }
    Ok((info, Box::new(Watched::new(source))))
}

fn from_file(whole: Bytes) -> Result<Opened> {
    if whole.len() == 0 {
        return Err("the file is empty".into());
    }
    // Taggers put ID3 in front of files of any kind.
    let file = whole.after(metadata::id3_bytes(&whole.get(0, 10)?));
    let head = file.get(0, 1024)?;
    foreign::refuse_by_signature(&head)?;
    let (mut info, source) = match Container::of(&head) {
        Some(Container::Wav) => wav::open(&file),
        Some(Container::Wave64) => wav::open_wave64(&file),
        Some(Container::Aiff) => aiff::open(&file),
        Some(Container::Caf) => caf::open(&file),
        Some(Container::Mp4) => mp4::open(&file),
        Some(Container::Matroska) => compressed::open_matroska(&file),
        Some(Container::Flac) => compressed::open_flac(&file),
        Some(Container::Packets) => return compressed::open(&whole, Hints::default()),
        // An MP3 may start with anything.
        None => {
            return compressed::open(&whole, Hints { foreign: Some(Foreign::Unknown), ..Hints::default() });
        }
    }?;
    info.metadata.add_id3(&whole.part(0..whole.len() - file.len()), info.rate_hz);
    Ok((info, source))
}

fn from_pipe(pipe: impl Read + 'static) -> Result<Opened> {
    from_pipe_or(pipe, |pipe| {
        let mut file = tempfile::tempfile()?;
        io::copy(pipe, &mut file)?;
        Bytes::new(file)
    })
}

/// A WAV that ends with its audio is read as it arrives. Any other file may say at its end what its channels
/// are or where they lie, so `store` takes it in first.
fn from_pipe_or(
    mut pipe: impl Read + 'static,
    store: impl FnOnce(&mut dyn Read) -> io::Result<Bytes>,
) -> Result<Opened> {
    let mut head = Vec::new();
    pipe.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    if head.is_empty() {
        return Err("it is empty: nothing came through the pipe".into());
    }
    foreign::refuse_by_signature(&head)?;
    let header = match Container::of(&head).ok_or(Foreign::Unknown)? {
        Container::Wav => wav::streamed(&Bytes::in_memory(&head)?)?,
        _ => None,
    };
    match header {
        Some(header) => {
            head.drain(..header.data_start as usize);
            Ok(header.read_from(Cursor::new(head).chain(pipe)))
        }
        None => from_file(
            store(&mut Cursor::new(head).chain(pipe))
                .map_err(|error| format!("it cannot be copied to a temporary file: {error}"))?,
        ),
    }
}
