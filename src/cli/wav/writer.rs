//! Writes a WAV file, which becomes RF64 if it outgrows 4 GB.

use std::io::{Seek, Write};
use std::ops::Range;
use std::path::Path;

use super::pages::Pages;
use super::quantise::Quantiser;
use super::{GUID_AFTER_TAG, Metadata, TAG_EXTENSIBLE, TAG_FLOAT, TAG_INTEGER};
use crate::cli::output::OutputFile;
use crate::cli::{Result, in_file};

/// The loudness figures in a bext chunk of version 2, which processing makes untrue.
const BEXT_LOUDNESS: Range<usize> = 412..422;
const BEXT_LOUDNESS_UNKNOWN: i16 = 0x7FFF;
const BEXT_VERSION: usize = 346;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(in crate::cli) enum Encoding {
    #[value(name = "16")]
    I16,
    #[value(name = "24")]
    I24,
    #[value(name = "32", aliases = ["32f", "f32", "float"])]
    F32,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::cli) struct Format {
    pub rate_hz: u32,
    pub channels: usize,
    /// 0 names no speakers.
    pub mask: u32,
    pub encoding: Encoding,
}

/// The audio does not fit an integer file.
#[derive(Debug, thiserror::Error)]
#[error("the output would clip: it peaks {over_db:.2} dB above full scale")]
pub(in crate::cli) struct Clipping {
    pub over_db: f32,
}

pub(in crate::cli) struct Writer {
    file: OutputFile,
    format: Format,
    metadata: Metadata,
    frames: u64,
    quantiser: Quantiser,
    pages: Pages,
}

impl Writer {
    pub fn create(path: &Path, format: Format, metadata: Option<Metadata>) -> Result<Self> {
        let mut metadata = metadata.unwrap_or_default();
        if let Some(bext) = &mut metadata.bext
            && bext.len() >= BEXT_LOUDNESS.end
            && bext[BEXT_VERSION] >= 2
        {
            bext[BEXT_LOUDNESS].as_chunks_mut().0.fill(BEXT_LOUDNESS_UNKNOWN.to_le_bytes());
        }
        let mut file = OutputFile::create(path)?;
        file.rewind().map_err(|_| in_file(path, "a WAV file cannot be written to a pipe or a terminal"))?;
        let (pages, quantiser) =
            (Pages::after(header(format, &metadata, 0)), Quantiser::new(format.channels));
        Ok(Self { file, format, metadata, frames: 0, quantiser, pages })
    }

    /// Takes one slice for each channel, all of one length.
    pub fn write(&mut self, planes: &[&[f32]]) -> Result<()> {
        assert_eq!(planes.len(), self.format.channels);
        self.frames += planes[0].len() as u64;
        let Self { file, quantiser, pages, .. } = self;
        match self.format.encoding {
            Encoding::F32 => pages.write(file, planes, f32::to_le_bytes),
            Encoding::I16 => pages.write(file, &quantiser.quantise(planes, 16), low_bytes::<2>),
            Encoding::I24 => pages.write(file, &quantiser.quantise(planes, 24), low_bytes::<3>),
        }
        .map_err(|error| in_file(file.path(), error))
    }

    /// Fails with [`Clipping`], and leaves no file, if any sample was too large.
    pub fn finish(mut self) -> Result<()> {
        if self.quantiser.peak > 1.0 {
            return Err(Clipping { over_db: 20.0 * self.quantiser.peak.log10() }.into());
        }
        let pad_bytes = self.frames * u64::from(self.format.frame_bytes()) % 2;
        self.file
            .write_all(self.pages.rest())
            .and_then(|()| self.file.write_all(&[0][..pad_bytes as usize]))
            .and_then(|()| self.file.rewind())
            .and_then(|()| self.file.write_all(&header(self.format, &self.metadata, self.frames)))
            .map_err(|error| in_file(self.file.path(), error))?;
        self.file.commit()
    }
}

fn low_bytes<const BYTES: usize>(integer: i32) -> [u8; BYTES] {
    std::array::from_fn(|index| integer.to_le_bytes()[index])
}

impl Format {
    fn bits(self) -> u16 {
        match self.encoding {
            Encoding::I16 => 16,
            Encoding::I24 => 24,
            Encoding::F32 => 32,
        }
    }

    fn frame_bytes(self) -> u16 {
        self.channels as u16 * (self.bits() / 8)
    }

    fn chunk(self) -> Vec<u8> {
        let tag = if self.encoding == Encoding::F32 { TAG_FLOAT } else { TAG_INTEGER };
        // The plain form is the one that every program reads, so it is used where it says enough.
        let is_extensible = self.channels > 2 || self.mask != 0;
        let mut chunk = [if is_extensible { TAG_EXTENSIBLE } else { tag }, self.channels as u16]
            .map(u16::to_le_bytes)
            .concat();
        chunk.extend(
            [self.rate_hz, self.rate_hz * u32::from(self.frame_bytes())].map(u32::to_le_bytes).concat(),
        );
        chunk.extend([self.frame_bytes(), self.bits()].map(u16::to_le_bytes).concat());
        if is_extensible {
            chunk.extend([22, self.bits()].map(u16::to_le_bytes).concat());
            chunk.extend([&self.mask.to_le_bytes()[..], &tag.to_le_bytes(), &GUID_AFTER_TAG].concat());
        } else if tag == TAG_FLOAT {
            chunk.extend([0, 0]);
        }
        chunk
    }
}

/// All that precedes the samples. Its length does not depend on `frames`, since a JUNK chunk keeps the
/// place of the 64-bit sizes.
fn header(format: Format, metadata: &Metadata, frames: u64) -> Vec<u8> {
    let short = |number: u64| u32::try_from(number).unwrap_or(u32::MAX).to_le_bytes();
    let chunk =
        |id: &[u8; 4], body: &[u8]| [id, &short(body.len() as u64), body, &[0][..body.len() % 2]].concat();

    let mut chunks = chunk(b"fmt ", &format.chunk());
    if format.encoding == Encoding::F32 {
        chunks.extend(chunk(b"fact", &short(frames)));
    }
    chunks.extend(metadata.bext.iter().flat_map(|body| chunk(b"bext", body)));
    chunks.extend(metadata.ixml.iter().flat_map(|body| chunk(b"iXML", body)));

    let junk = chunk(b"JUNK", &[0; 28]);
    let data_bytes = frames * u64::from(format.frame_bytes());
    let riff_bytes = (b"WAVE".len() + junk.len() + chunks.len() + 8) as u64 + data_bytes.next_multiple_of(2);
    if riff_bytes < u32::MAX.into() {
        [&b"RIFF"[..], &short(riff_bytes), b"WAVE", &junk, &chunks, b"data", &short(data_bytes)].concat()
    } else {
        let sizes = [riff_bytes, data_bytes, frames].map(u64::to_le_bytes).concat();
        let ds64 = chunk(b"ds64", &[&sizes[..], &[0; 4]].concat());
        [&b"RF64"[..], &[0xFF; 4], b"WAVE", &ds64, &chunks, b"data", &[0xFF; 4]].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_4_gb_the_header_is_rf64_of_the_same_length() {
        let format = Format { rate_hz: 48_000, channels: 6, mask: 0x3F, encoding: Encoding::F32 };
        let [short, long] =
            [178_000_000, 180_000_000].map(|frames| header(format, &Metadata::default(), frames));
        assert_eq!((&short[..4], &long[..4], &long[12..16]), (&b"RIFF"[..], &b"RF64"[..], &b"ds64"[..]));
        assert_eq!(short.len(), long.len());
        let sizes: Vec<u64> = long[20..44].as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
        assert_eq!(sizes, [long.len() as u64 - 8 + 4_320_000_000, 4_320_000_000, 180_000_000]);
        assert!(long.ends_with(b"data\xFF\xFF\xFF\xFF"));
    }
}
