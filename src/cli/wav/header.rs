//! Finds the format, the audio and the metadata among a WAV file's chunks.

use std::io::{Read, Seek, SeekFrom};

use super::{GUID_AFTER_TAG, TAG_A_LAW, TAG_EXTENSIBLE, TAG_FLOAT, TAG_INTEGER, TAG_MU_LAW};
use crate::cli::Result;
use crate::cli::input::Info;

/// Real bext and iXML chunks have a few kilobytes.
const MAX_METADATA_BYTES: u64 = 1 << 20;
/// Tags and padding that follow the last chunk are shorter than this.
const MAX_UNREMARKED_BYTES: u64 = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) enum Sample {
    U8,
    I16,
    I24,
    I32,
    F32,
    F64,
    ALaw,
    MuLaw,
}

pub(super) struct Header {
    pub info: Info,
    pub sample: Sample,
    pub frame_bytes: usize,
    pub data_start: u64,
}

pub(super) fn read(file: &mut (impl Read + Seek)) -> Result<Header> {
    let length = file.seek(SeekFrom::End(0))?;
    let mut walk = Walk { file, length, info: Info::default() };
    if walk.bytes(8, 4)? != b"WAVE" {
        return Err(
            if length < 12 { "the file is cut short" } else { "this RIFF file is not WAV audio" }.into()
        );
    }
    let (mut format, mut data, mut long_data_bytes) = (None, None, None);
    let mut position = 12;
    while let Some((id, stated_bytes)) = walk.chunk_at(position)? {
        let (start, mut size) = (position + 8, u64::from(stated_bytes));
        match &id {
            b"ds64" => long_data_bytes = field(&walk.bytes(start, size.min(16))?, 8).map(u64::from_le_bytes),
            b"fmt " if format.is_none() => format = Some(walk.bytes(start, size.min(40))?),
            b"data" if data.is_none() => {
                size = walk.data_bytes(start, stated_bytes, long_data_bytes)?;
                data = Some((start, size));
            }
            b"bext" => walk.info.metadata.bext = walk.metadata("bext", start, size)?,
            b"iXML" => walk.info.metadata.ixml = walk.metadata("iXML", start, size)?,
            _ => {}
        }
        position = start + size;
        // A chunk of odd size is followed by a pad byte, which some programs leave out.
        if size % 2 == 1 && !walk.has_whole_chunk_at(position)? {
            position += 1;
        }
    }

    let (data_start, data_bytes) = data.ok_or("the file is cut short or damaged: it has no data chunk")?;
    let format = format.ok_or("the file is damaged: it has no fmt chunk")?;
    let mut info = walk.info;
    let (sample, frame_bytes) = read_format(&format, &mut info)?;
    info.frames = Some(data_bytes / frame_bytes as u64);
    let stray_bytes = length.saturating_sub(position);
    if stray_bytes > MAX_UNREMARKED_BYTES {
        info.notes.push(format!(
            "the header does not account for the last {stray_bytes} bytes, which are left out"
        ));
    }
    Ok(Header { info, sample, frame_bytes, data_start })
}

struct Walk<'a, R> {
    file: &'a mut R,
    length: u64,
    info: Info,
}

impl<R: Read + Seek> Walk<'_, R> {
    /// Fewer than `count` at the end of the file.
    fn bytes(&mut self, position: u64, count: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(position.min(self.length)))?;
        self.file.by_ref().take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn chunk_at(&mut self, position: u64) -> Result<Option<([u8; 4], u32)>> {
        let bytes = self.bytes(position, 8)?;
        let id = field(&bytes, 0).filter(|id: &[u8; 4]| id.iter().all(|byte| (b' '..=b'~').contains(byte)));
        Ok(id.zip(field(&bytes, 4).map(u32::from_le_bytes)))
    }

    fn has_whole_chunk_at(&mut self, position: u64) -> Result<bool> {
        let Some((id, size)) = self.chunk_at(position)? else { return Ok(false) };
        Ok(id[0] != b' ' && (&id == b"data" || position + 8 + u64::from(size) <= self.length))
    }

    fn metadata(&mut self, name: &str, start: u64, size: u64) -> Result<Option<Vec<u8>>> {
        if size > MAX_METADATA_BYTES || start + size > self.length {
            self.info.notes.push(format!("its {name} chunk is cut short or too large, and is ignored"));
            return Ok(None);
        }
        self.bytes(start, size).map(Some)
    }

    fn data_bytes(&mut self, start: u64, stated: u32, long: Option<u64>) -> Result<u64> {
        let present = self.length - start;
        let size = long.filter(|&long| stated == u32::MAX || long > u32::MAX.into()).unwrap_or(stated.into());
        // A program that writes to a pipe, or that crashed, leaves zero or a size at the limit of its integer.
        let is_placeholder = match size {
            0 => present > 0 && !self.has_whole_chunk_at(start)?,
            0x7FFF_EF00..=0x7FFF_F000 | 0x7FFF_FF00..=0x8000_0000 => size > present,
            0xFFFF_FF00..=0xFFFF_FFFF => long.is_none() || size > present,
            _ => size >= i64::MAX as u64,
        };
        if is_placeholder {
            self.info
                .notes
                .push("the header gives no length, so the audio is read to the end of the file".into());
            Ok(present)
        } else if size > present {
            Err(format!("the file is cut short: it should hold {size} bytes of audio, and has {present}")
                .into())
        } else if long.is_none() {
            // Some programs write past 4 GB and let the size wrap around.
            Ok(size + ((present - size) >> 32 << 32))
        } else {
            Ok(size)
        }
    }
}

/// Returns the kind of sample and the bytes in a frame.
fn read_format(chunk: &[u8], info: &mut Info) -> Result<(Sample, usize)> {
    const SHORT: &str = "the file is damaged: its fmt chunk is too short";
    let word = |offset| field(chunk, offset).map(u16::from_le_bytes).ok_or(SHORT);
    let long = |offset| field(chunk, offset).map(u32::from_le_bytes).ok_or(SHORT);
    let (mut tag, frame_bytes, bits) = (word(0)?, usize::from(word(12)?), word(14)?);
    info.channels = word(2)?.into();
    info.rate_hz = long(4)?;
    if tag == TAG_EXTENSIBLE {
        info.mask = Some(long(20)?);
        tag = word(24)?;
        if field(chunk, 26).ok_or(SHORT)? != GUID_AFTER_TAG {
            return Err(
                "its header marks it as Ambisonic or specially encoded, not as speaker channels".into()
            );
        }
    }
    let sample_bytes = usize::from(bits.div_ceil(8));
    let sample = match (tag, sample_bytes) {
        (TAG_INTEGER, 1) => Sample::U8,
        (TAG_INTEGER, 2) => Sample::I16,
        (TAG_INTEGER, 3) => Sample::I24,
        (TAG_INTEGER, 4) => Sample::I32,
        (TAG_FLOAT, 4) => Sample::F32,
        (TAG_FLOAT, 8) => Sample::F64,
        (TAG_A_LAW, 1) => Sample::ALaw,
        (TAG_MU_LAW, 1) => Sample::MuLaw,
        _ => {
            let encoding = format!("WAV format {tag:#06x} with {bits} bits");
            return Err(
                format!("{encoding} is not supported; convert it to PCM of 8 to 32 bits, or float").into()
            );
        }
    };
    if info.channels == 0 || frame_bytes != info.channels * sample_bytes {
        let claim = format!("{} channels of {bits} bits in frames of {frame_bytes} bytes", info.channels);
        return Err(format!("the file is damaged: its header gives {claim}").into());
    }
    Ok((sample, frame_bytes))
}

fn field<const N: usize>(bytes: &[u8], offset: usize) -> Option<[u8; N]> {
    bytes.get(offset..)?.first_chunk().copied()
}
