//! Helps Symphonia over the harmless flaws of FLAC files.

use symphonia::core::checksum::Crc16Ansi;
use symphonia::core::io::Monitor;
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::Hints;
use crate::audio_file::bytes::{Bytes, big};
use crate::audio_file::{CUT_SHORT, Info, Opened, Result};

const COMMENTS_BLOCK: u8 = 4;
const LAST_BLOCK: u8 = 0x80;
/// Where the smallest and largest sizes of a block and then of a frame stand.
const SIZES_OFFSET: u64 = 8;
const MIN_BLOCK_FRAMES: u64 = 16;

pub(in crate::audio_file) fn open(file: &Bytes) -> Result<Opened> {
    let mut info = Info::default();
    let frames = read_blocks(file, &mut info)?;
    // The sizes are only advice, and encoders get them wrong. But Symphonia holds the frames to them, and
    // takes equal sizes to mean that blocks are numbered, which the first frame's header says for sure.
    let largest = big(&file.get(SIZES_OFFSET, 4)?, 2, 2).filter(|&frames| frames > MIN_BLOCK_FRAMES);
    let largest = largest.unwrap_or(u16::MAX.into());
    let smallest = if frames.get(0, 2)? == [0xFF, 0xF9] { MIN_BLOCK_FRAMES } else { largest };
    let sizes = [smallest, largest, 0, 0, 0].map(|size| (size as u16).to_be_bytes()).concat();
    let flac_frames = frames.get(0, 1)?.starts_with(&[0xFF]).then_some(frames);
    super::open(&file.clone().patched(SIZES_OFFSET, sizes), Hints { info, flac_frames, ..Hints::default() })
}

/// Takes the tags and the mask from the blocks that start a stream, and returns what follows them.
pub(super) fn read_blocks(stream: &Bytes, info: &mut Info) -> Result<Bytes> {
    let mut rest = stream.after(4);
    loop {
        let header = rest.get(0, 4)?;
        let size = big(&header, 1, 3).ok_or(CUT_SHORT)?;
        if header[0] & !LAST_BLOCK == COMMENTS_BLOCK {
            info.mask = info.metadata.add_comments(&rest.get(4, size)?);
        }
        rest = rest.after(4 + size);
        if header[0] & LAST_BLOCK != 0 {
            return Ok(rest);
        }
    }
}

/// Symphonia finds a frame's end by the start of the next, so it loses the last one if a tag or anything
/// else follows. These are the first few starts of `bytes` that end in their own checksum.
pub(super) fn possible_frames(bytes: &[u8]) -> impl Iterator<Item = Packet> {
    let mut checksum = Crc16Ansi::new(0);
    let ends = (1..).zip(bytes).filter(move |&(_, &byte)| {
        checksum.process_byte(byte);
        checksum.crc() == 0
    });
    let ends = ends.filter(|_| matches!(bytes, [0xFF, 0xF8 | 0xF9, ..])).take(16);
    ends.map(|(end, _)| Packet::new(0, Timestamp::ZERO, Duration::ZERO, &bytes[..end]))
}
