//! Finds the chunks of a WAV file, with its RF64 and BW64 forms, and of a W64 file.

use std::io::Read;

use super::wav_chunks::Chunks;
use super::{NO_LENGTH, Sample, cut_short, stray_note};
use crate::audio_file::bytes::{Bytes, chunk_id, field, little};
use crate::audio_file::{CUT_SHORT, Info, Opened, Result};

const NO_DATA: &str = "the file is cut short or damaged: it has no data chunk";

pub(in crate::audio_file) struct Header {
    info: Info,
    sample: Sample,
    pub data_start: u64,
    data_bytes: Option<u64>,
}

impl Header {
    /// Takes the file from `data_start` on.
    pub fn read_from(self, data: impl Read + 'static) -> Opened {
        super::open(self.info, self.sample, data, self.data_bytes)
    }
}

pub(in crate::audio_file) fn open(file: &Bytes) -> Result<Opened> {
    let mut walk = Walk::new(file)?;
    let stated = walk.up_to_data()?.ok_or(NO_DATA)?;
    let start = walk.position;
    let size = walk.data_bytes(stated)?;
    walk.pass(size)?;
    while let Some(size) = walk.up_to_data()? {
        walk.pass(size)?;
    }
    walk.chunks.info.notes.extend(stray_note(file.len().saturating_sub(walk.position)));
    let (info, sample) = walk.chunks.interpret()?;
    Ok(super::open(info, sample, file.part(start..start + size), Some(size)))
}

/// The header of a WAV that starts with `head`, if it is all there and says that nothing follows the audio.
pub(in crate::audio_file) fn streamed(head: &Bytes) -> Result<Option<Header>> {
    let mut walk = Walk::new(head)?;
    let Some(stated) = walk.up_to_data()?.filter(|_| walk.chunks.has_format()) else { return Ok(None) };
    let data_bytes = Some(walk.long_data_bytes(stated)).filter(|&size| !is_placeholder(size));
    let data_end = walk.position + data_bytes.unwrap_or(stated);
    if !is_placeholder(walk.riff_bytes) && walk.riff_bytes >= data_end {
        return Ok(None);
    }
    let (info, sample) = walk.chunks.interpret()?;
    Ok(Some(Header { info, sample, data_start: walk.position, data_bytes }))
}

/// A program that writes to a pipe, or that crashed, leaves zero or a size at the limit of its integer.
fn is_placeholder(size: u64) -> bool {
    matches!(size, 0 | 0x7FFF_EF00..=0x7FFF_F000 | 0x7FFF_FF00..=0x8000_0000 | 0xFFFF_FF00..=0xFFFF_FFFF)
        || size >> 62 != 0
}

struct Walk<'a> {
    file: &'a Bytes,
    position: u64,
    riff_bytes: u64,
    /// From a ds64 chunk.
    long_data_bytes: Option<u64>,
    chunks: Chunks,
}

impl<'a> Walk<'a> {
    fn new(file: &'a Bytes) -> Result<Self> {
        let head = file.get(0, 12)?;
        if head.get(8..12).ok_or(CUT_SHORT)? != b"WAVE" {
            return Err("this RIFF file is not WAV audio".into());
        }
        let riff_bytes = little(&head, 4, 4).unwrap_or_default();
        Ok(Self { file, position: 12, riff_bytes, long_data_bytes: None, chunks: Chunks::default() })
    }

    /// Takes in chunks, and stops at the body of a data chunk, whose stated size it returns.
    fn up_to_data(&mut self) -> Result<Option<u64>> {
        while let Some((id, size)) = self.chunk_here()? {
            self.position += 8;
            match &id {
                b"data" => return Ok(Some(size)),
                b"ds64" => {
                    let sizes = self.file.get(self.position, size.min(16))?;
                    self.riff_bytes = little(&sizes, 0, 8).unwrap_or_default();
                    self.long_data_bytes = little(&sizes, 8, 8);
                }
                _ => self.chunks.take(self.file, id, self.position..self.position + size)?,
            }
            self.pass(size)?;
        }
        Ok(None)
    }

    /// A chunk of odd size is followed by a pad byte, which some programs leave out.
    fn pass(&mut self, size: u64) -> Result<()> {
        self.position += size;
        if size % 2 == 1 && !self.has_whole_chunk_here()? {
            self.position += 1;
        }
        Ok(())
    }

    fn chunk_here(&self) -> Result<Option<([u8; 4], u64)>> {
        let bytes = self.file.get(self.position, 8)?;
        Ok(chunk_id(&bytes).zip(little(&bytes, 4, 4)))
    }

    fn has_whole_chunk_here(&self) -> Result<bool> {
        let Some((id, size)) = self.chunk_here()? else { return Ok(false) };
        Ok(id[0] != b' ' && (&id == b"data" || self.position + 8 + size <= self.file.len()))
    }

    fn long_data_bytes(&self, stated: u64) -> u64 {
        let limit = u64::from(u32::MAX);
        self.long_data_bytes.filter(|&long| stated == limit || long > limit).unwrap_or(stated)
    }

    fn data_bytes(&mut self, stated: u64) -> Result<u64> {
        let (size, present) = (self.long_data_bytes(stated), self.file.len() - self.position);
        let is_unknown = match size {
            0 => present > 0 && !self.has_whole_chunk_here()?,
            0xFFFF_FF00..=0xFFFF_FFFF if self.long_data_bytes.is_none() => true,
            _ => is_placeholder(size) && size > present,
        };
        if is_unknown {
            self.chunks.info.notes.push(NO_LENGTH.into());
            Ok(present)
        } else if size > present {
            Err(cut_short(size, present))
        } else if self.long_data_bytes.is_none() {
            // Some programs write past 4 GB and let the size wrap around.
            Ok(size + ((present - size) >> 32 << 32))
        } else {
            Ok(size)
        }
    }
}

/// W64 names a chunk by a GUID that starts with WAV's four letters. A size has eight bytes and counts the
/// chunk's header, and chunks start at multiples of eight.
pub(in crate::audio_file) fn open_wave64(file: &Bytes) -> Result<Opened> {
    const HEADER_BYTES: u64 = 24;
    let (mut chunks, mut data, mut position) = (Chunks::default(), None, 40);
    while let header = file.get(position, HEADER_BYTES)?
        && let Some((id, size)) = field::<4>(&header, 0).zip(little(&header, 16, 8))
    {
        let (start, mut size) = (position + HEADER_BYTES, size.saturating_sub(HEADER_BYTES));
        let present = file.len() - start;
        match &id {
            b"data" if data.is_none() => {
                if is_placeholder(size) && (size > present || size == 0 && present > 0) {
                    chunks.info.notes.push(NO_LENGTH.into());
                    size = present;
                } else if size > present.next_multiple_of(8) {
                    return Err(cut_short(size, present));
                }
                data = Some(file.part(start..start + size));
            }
            _ if size > present => break,
            b"\x56\x62\xF7\xAB" => chunks.info.metadata.add_other("W64 markers"),
            b"\xBC\x94\x5F\x92" => chunks.info.metadata.add_other("W64 tags"),
            _ if chunk_id(&id).is_none() => break,
            _ => chunks.take(file, id, start..start + size)?,
        }
        position = (start + size).next_multiple_of(8);
    }
    let data = data.ok_or(NO_DATA)?;
    let (info, sample) = chunks.interpret()?;
    Ok(super::open(info, sample, data.clone(), Some(data.len())))
}
