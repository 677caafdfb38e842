//! Writes a WAV file, which becomes RF64 if it outgrows 4 GB.

use std::io::{self, Write};

use super::chunks::chunk;
use super::file::OutputFile;
use super::format::{Encoding, Format};
use super::pages::Pages;
use crate::audio_file::wave_format::{GUID_AFTER_TAG, TAG_EXTENSIBLE, TAG_FLOAT, TAG_INTEGER};

pub(super) struct Encoder {
    format: Format,
    /// The metadata. It precedes the audio, so that a pipe carries it too.
    chunks: Vec<u8>,
    frames: u64,
    pages: Pages,
}

impl Encoder {
    pub fn new(format: &Format, chunks: Vec<u8>, is_pipe: bool) -> Self {
        let pages = Pages::after(header(format, &chunks, if is_pipe { format.frames } else { Some(0) }));
        Self { format: format.clone(), chunks, frames: 0, pages }
    }

    pub fn write<const BYTES: usize, T: Copy>(
        &mut self,
        file: &mut OutputFile,
        planes: &[&[T]],
        encode: impl Fn(T) -> [u8; BYTES] + Copy,
    ) -> io::Result<()> {
        assert_eq!(planes.len(), self.format.channels);
        self.frames += planes[0].len() as u64;
        self.pages.write(file, planes, encode)
    }

    pub fn finish(self, file: &mut OutputFile) -> io::Result<()> {
        file.write_all(self.pages.rest())?;
        let has_length = !file.is_pipe() || self.format.frames.is_some();
        if has_length && self.frames * u64::from(frame_bytes(&self.format)) % 2 == 1 {
            file.write_all(&[0])?;
        }
        if !file.is_pipe() {
            file.rewind()?;
            file.write_all(&header(&self.format, &self.chunks, Some(self.frames)))?;
        }
        file.flush()
    }
}

fn frame_bytes(format: &Format) -> u16 {
    format.channels as u16 * (format.encoding.bits() / 8)
}

fn format_chunk(format: &Format) -> Vec<u8> {
    let (mask, bits, frame_bytes) = (format.labelling.mask, format.encoding.bits(), frame_bytes(format));
    let tag = if format.encoding == Encoding::F32 { TAG_FLOAT } else { TAG_INTEGER };
    // The plain form is the one that every program reads, so it is used where it says enough.
    let is_extensible = format.channels > 2 || mask != 0;
    let mut body = [if is_extensible { TAG_EXTENSIBLE } else { tag }, format.channels as u16]
        .map(u16::to_le_bytes)
        .concat();
    body.extend([format.rate_hz, format.rate_hz * u32::from(frame_bytes)].map(u32::to_le_bytes).concat());
    body.extend([frame_bytes, bits].map(u16::to_le_bytes).concat());
    if is_extensible {
        body.extend([22, bits].map(u16::to_le_bytes).concat());
        body.extend([&mask.to_le_bytes()[..], &tag.to_le_bytes(), &GUID_AFTER_TAG].concat());
    } else if tag == TAG_FLOAT {
        body.extend([0, 0]);
    }
    chunk(b"fmt ", &body)
}

/// All that precedes the samples. Its length does not depend on `frames`, since a JUNK chunk keeps the
/// place of the 64-bit sizes. Without them the sizes are all ones, which readers take as "to the end".
fn header(format: &Format, metadata: &[u8], frames: Option<u64>) -> Vec<u8> {
    let short =
        |number: Option<u64>| number.and_then(|it| u32::try_from(it).ok()).unwrap_or(u32::MAX).to_le_bytes();
    let mut chunks = format_chunk(format);
    if format.encoding == Encoding::F32 {
        chunks.extend(chunk(b"fact", &short(frames)));
    }
    chunks.extend(metadata);

    let junk = chunk(b"JUNK", &[0; 28]);
    let data_bytes = frames.map(|frames| frames.saturating_mul(frame_bytes(format).into()).min(1 << 62));
    let before_bytes = (b"WAVE".len() + junk.len() + chunks.len() + 8) as u64;
    let riff_bytes = data_bytes.map(|bytes| before_bytes + bytes.next_multiple_of(2));
    if riff_bytes.is_none_or(|bytes| bytes < u32::MAX.into()) {
        [&b"RIFF"[..], &short(riff_bytes), b"WAVE", &junk, &chunks, b"data", &short(data_bytes)].concat()
    } else {
        let sizes =
            [riff_bytes, data_bytes, frames].map(|size| size.unwrap_or_default().to_le_bytes()).concat();
        let ds64 = chunk(b"ds64", &[&sizes[..], &[0; 4]].concat());
        [&b"RF64"[..], &[0xFF; 4], b"WAVE", &ds64, &chunks, b"data", &[0xFF; 4]].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::super::Container;
    use super::*;

    #[test]
    fn past_4_gb_the_header_is_rf64_of_the_same_length() {
        let (container, encoding, labelling) = (Container::Wav, Encoding::F32, Default::default());
        let format = Format { container, encoding, rate_hz: 48_000, channels: 6, frames: None, labelling };
        let [short, long] = [178_000_000, 180_000_000].map(|frames| header(&format, &[], Some(frames)));
        assert_eq!((&short[..4], &long[..4], &long[12..16]), (&b"RIFF"[..], &b"RF64"[..], &b"ds64"[..]));
        assert_eq!(short.len(), long.len());
        let sizes: Vec<u64> = long[20..44].as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
        assert_eq!(sizes, [long.len() as u64 - 8 + 4_320_000_000, 4_320_000_000, 180_000_000]);
        assert!(long.ends_with(b"data\xFF\xFF\xFF\xFF"));
    }
}
