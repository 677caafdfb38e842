//! Writes a FLAC file, with the input's metadata as comments.

use std::fs::File;
use std::io::{self, BufWriter};

use flac_codec::encode::{FlacChannelWriter, Options};
use flac_codec::metadata::VorbisComment;

use super::file::OutputFile;
use super::format::Format;
use crate::audio_file::Metadata;
use crate::cli::Result;
use crate::cli::channels::Tracks;

const MAX_CHANNELS: usize = 8;
/// Where a bext chunk gives the place of the first sample on a timeline.
const BEXT_TIME_REFERENCE: usize = 338;

pub(super) struct Encoder(FlacChannelWriter<BufWriter<File>>);

impl Encoder {
    /// What has no place in the file goes into `lost`.
    pub fn new(
        file: &OutputFile,
        format: &Format,
        metadata: &Metadata,
        lost: &mut Vec<String>,
    ) -> Result<Self> {
        let (channels, labelling) = (format.channels, &format.labelling);
        if channels > MAX_CHANNELS {
            return Err(
                format!("FLAC holds at most {MAX_CHANNELS} channels, not {channels}; write a .wav").into()
            );
        } else if labelling.mask == 0 && matches!(labelling.tracks, Tracks::Named(_)) {
            return Err("FLAC has no labels for these speakers; write a .wav".into());
        }
        let handle = file.handle()?.ok_or("FLAC cannot be written to a pipe")?;
        let mut fields = comments(metadata, format.rate_hz, lost);
        if channels > 2 {
            fields.push(format!("WAVEFORMATEXTENSIBLE_CHANNEL_MASK={:#06x}", labelling.mask));
        }
        let options = Options::default().comment(VorbisComment { fields, ..VorbisComment::default() });
        let (sink, bits) = (BufWriter::new(handle), format.encoding.bits().into());
        Ok(Self(FlacChannelWriter::new(sink, options, format.rate_hz, bits, channels as u8, None)?))
    }

    pub fn write(&mut self, planes: &[&[i32]]) -> io::Result<()> {
        self.0.write(planes).map_err(io::Error::other)
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.finalize().map_err(io::Error::other)
    }
}

fn comments(metadata: &Metadata, rate_hz: u32, lost: &mut Vec<String>) -> Vec<String> {
    let mut fields = Vec::new();
    lost.extend(metadata.only_in_chunks.iter().cloned());
    for (name, value) in &metadata.tags {
        if !name.is_empty() && name.bytes().all(|byte| (b' '..=b'}').contains(&byte) && byte != b'=') {
            fields.push(format!("{name}={value}"));
        } else {
            lost.push(format!("the tag {name}"));
        }
    }
    for (index, marker) in metadata.markers.iter().enumerate() {
        let milliseconds = (marker.frames.start as f64 * 1000.0 / f64::from(rate_hz)).round() as u64;
        let (minutes, seconds) = (milliseconds / 60_000, (milliseconds % 60_000) as f64 / 1000.0);
        fields.push(format!("CHAPTER{index:03}={:02}:{:02}:{seconds:06.3}", minutes / 60, minutes % 60));
        fields.push(format!("CHAPTER{index:03}NAME={}", marker.name));
        if !marker.frames.is_empty() {
            lost.push("the ends of regions".into());
        }
    }
    if let [first, others @ ..] = &metadata.loops[..] {
        fields.extend([
            format!("LOOPSTART={}", first.start),
            format!("LOOPLENGTH={}", first.end - first.start),
        ]);
        lost.extend(others.first().map(|_| "all loops but the first".into()));
    }
    for chunk in &metadata.chunks {
        match (&chunk.id, chunk.body.get(BEXT_TIME_REFERENCE..).and_then(<[u8]>::first_chunk)) {
            (b"cue " | b"LIST" | b"smpl" | b"id3 " | b"ID3 ", _) => {}
            (b"bext", Some(&frame)) => {
                fields.push(format!("TIME_REFERENCE={}", u64::from_le_bytes(frame)));
                lost.push("the bext chunk but for its time reference".into());
            }
            (id, _) => lost.push(format!("the {} chunk", id.trim_ascii_end().escape_ascii())),
        }
    }
    fields
}
