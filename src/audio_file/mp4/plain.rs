//! A track's description, and where its samples lie if they are plain ones.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::Range;

use super::boxes::{body, entries, find};
use crate::audio_file::bytes::{Bytes, big};
use crate::audio_file::pcm::{Coding, Sample};
use crate::audio_file::{CUT_SHORT, Info, Result, damaged};

/// Sets the rate and the channels. Returns the kind of sample, unless the audio is compressed, and the boxes
/// that follow the fixed fields.
pub(super) fn describe(
    code: &[u8; 4],
    entry: &Bytes,
    ticks_per_s: u64,
    info: &mut Info,
) -> Result<(Option<Sample>, Bytes)> {
    let fields = entry.get(0, 64)?;
    let number = |offset, count| {
        big(&fields, offset, count).ok_or_else(|| damaged("its audio's description is too short"))
    };
    let version = number(8, 2)?;
    if version == 2 {
        (info.rate_hz, info.channels) =
            (f64::from_bits(number(32, 8)?).round() as u32, number(42, 2)? as usize);
        let (bits, flags) = (number(48, 4)?, number(52, 4)?);
        let coding = match (flags & 1 != 0, flags & 4 != 0) {
            (true, _) => Coding::Float,
            (_, true) => Coding::Signed,
            _ => Coding::Unsigned,
        };
        let sample = match code {
            b"lpcm" => Sample::new(coding, number(56, 4)? as usize / info.channels.max(1), flags & 2 != 0),
            _ => Sample::of_apple_code(code, bits),
        };
        return Ok((sample, entry.after(64)));
    }
    info.channels = number(16, 2)? as usize;
    // The field has 16 bits. A higher rate leaves nothing there, or its remainder.
    let rate_hz = number(24, 2)?;
    info.rate_hz = if rate_hz == 0 || rate_hz == ticks_per_s % 65_536 { ticks_per_s } else { rate_hz } as u32;
    let is_iso = matches!(code, b"ipcm" | b"fpcm");
    let extras = entry.after(if version == 1 && !is_iso { 44 } else { 28 });
    let sample = if let [_, _, _, _, flags, bits, ..] = body(&extras, "pcmC")[..] {
        let coding = if code == b"fpcm" { Coding::Float } else { Coding::Signed };
        Sample::new(coding, usize::from(bits / 8), flags & 1 == 0)
    } else {
        let is_little_endian = body(&extras, "wave/enda").ends_with(&[1]);
        let sample = Sample::of_apple_code(code, number(18, 2)?);
        sample.map(|sample| if is_little_endian { sample.little_endian() } else { sample })
    };
    Ok((sample, extras))
}

/// The stretches of the file that hold a track's samples, read as one.
pub(super) struct Runs {
    file: Bytes,
    ranges: VecDeque<Range<u64>>,
}

impl Runs {
    /// Leaves out the first `skipped` bytes, and all but the next `kept`.
    pub fn new(
        file: &Bytes,
        table: &Bytes,
        frame_bytes: u64,
        mut skipped: u64,
        kept: Option<u64>,
    ) -> Result<Self> {
        let (name, width) = if find(table, "co64").is_some() { ("co64", 8) } else { ("stco", 4) };
        let (starts, sizes) = (body(table, name), body(table, "stsc"));
        // Each gives the number of frames in every run from its own on.
        let mut sizes =
            entries(&sizes, 12).filter_map(|entry| big(entry, 0, 4).zip(big(entry, 4, 4))).peekable();
        let (mut ranges, mut frames, mut left) = (VecDeque::new(), 0, kept.unwrap_or(u64::MAX));
        for (number, start) in (1..).zip(entries(&starts, width).filter_map(|entry| big(entry, 0, width))) {
            while let Some((_, count)) = sizes.next_if(|&(first, _)| first <= number) {
                frames = count;
            }
            let bytes = frames * frame_bytes;
            if start.saturating_add(bytes) > file.len() {
                return Err(CUT_SHORT.into());
            }
            let before = skipped.min(bytes);
            let taken = left.min(bytes - before);
            (skipped, left) = (skipped - before, left - taken);
            ranges.extend(Some(start + before..start + before + taken).filter(|range| !range.is_empty()));
        }
        let runs = Self { file: file.clone(), ranges };
        if runs.total_bytes() > file.len() { Err(damaged("its runs of samples overlap")) } else { Ok(runs) }
    }

    pub fn total_bytes(&self) -> u64 {
        self.ranges.iter().map(|range| range.end - range.start).sum()
    }
}

impl Read for Runs {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(range) = self.ranges.front_mut() else { return Ok(0) };
        let count = self.file.part(range.clone()).read(buffer)?;
        range.start += count as u64;
        if range.is_empty() {
            self.ranges.pop_front();
        }
        Ok(count)
    }
}
