//! FLAC, Ogg Vorbis and MP3, and AIFF too, through Symphonia.

mod stream;
mod vorbis;

use std::fmt::Display;
use std::fs::File;
use std::io::ErrorKind;

use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::meta::MetadataOptions;

use super::input::{Info, Source};
use super::{Error, Result};
use stream::Stream;

const FORMATS: &str = "Uncross reads WAV, AIFF, FLAC, Ogg Vorbis and MP3";
const FORMAT_CHANGE: &str = "the sample rate or the channels change part-way through the file";

pub(super) struct Reader {
    format: Box<dyn FormatReader>,
    stream: Stream,
    /// The last packet's audio, and how many of its frames were handed on.
    decoded: Vec<Vec<f32>>,
    taken: usize,
    ended: bool,
}

impl Reader {
    pub fn new(file: File) -> Result<(Info, Self)> {
        let source = MediaSourceStream::new(Box::new(file), Default::default());
        let mut format = symphonia::default::get_probe()
            .probe(&Hint::new(), source, FormatOptions::default(), MetadataOptions::default())
            .map_err(|fault| match fault {
                Fault::Unsupported(_) => format!("this is not audio of a known format; {FORMATS}").into(),
                Fault::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    format!("the file is cut short, or is not audio of a known format; {FORMATS}").into()
                }
                fault => explain(fault),
            })?;
        let stream = Stream::new(format.as_ref())?;
        let (channels, mask) = (stream.channels, tagged_mask(format.as_mut()).or(stream.implied_mask));
        let info =
            Info { rate_hz: stream.rate_hz, channels, frames: stream.stated_frames, mask, ..Info::default() };
        Ok((info, Self { format, stream, decoded: vec![Vec::new(); channels], taken: 0, ended: false }))
    }

    fn decode_packet(&mut self) -> Result<()> {
        match self.format.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.stream.track_id => {
                self.stream.decode(&packet, &mut self.decoded)?;
                self.taken = 0;
            }
            Ok(Some(_)) => {}
            Ok(None) => {
                self.stream.check_length()?;
                self.ended = true;
            }
            Err(Fault::ResetRequired) => {
                let next = Stream::new(self.format.as_ref())?;
                if (next.rate_hz, next.channels) != (self.stream.rate_hz, self.stream.channels) {
                    return Err(FORMAT_CHANGE.into());
                }
                self.stream = next;
            }
            Err(fault) => return Err(explain(fault)),
        }
        Ok(())
    }
}

impl Source for Reader {
    fn read(&mut self, planes: &mut [&mut [f32]]) -> Result<usize> {
        let (wanted, mut filled) = (planes[0].len(), 0);
        while filled < wanted && !self.ended {
            let count = (self.decoded[0].len() - self.taken).min(wanted - filled);
            for (plane, decoded) in planes.iter_mut().zip(&self.decoded) {
                plane[filled..][..count].copy_from_slice(&decoded[self.taken..][..count]);
            }
            filled += count;
            self.taken += count;
            if count == 0 {
                self.decode_packet()?;
            }
        }
        Ok(filled)
    }
}

/// FLAC names speakers other than its usual ones in a comment.
fn tagged_mask(format: &mut dyn FormatReader) -> Option<u32> {
    let mut metadata = format.metadata();
    let tags = &metadata.skip_to_latest()?.media.tags;
    let tag =
        tags.iter().find(|tag| tag.raw.key.eq_ignore_ascii_case("WAVEFORMATEXTENSIBLE_CHANNEL_MASK"))?;
    u32::from_str_radix(tag.raw.value.to_string().to_lowercase().strip_prefix("0x")?, 16).ok()
}

fn damaged(cause: impl Display) -> Error {
    format!("the file is damaged ({cause})").into()
}

fn explain(fault: Fault) -> Error {
    match fault {
        Fault::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => "the file is cut short".into(),
        Fault::IoError(error) => error.into(),
        Fault::DecodeError(cause) => damaged(cause),
        other => other.into(),
    }
}
