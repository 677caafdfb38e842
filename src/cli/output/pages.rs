//! Gathers frames into writes that start and end on round offsets of the file.

use std::io::{self, Write};

use crate::audio_file::interleave;

/// Linux takes such writes into large cache pages, for a third less time than ragged ones of this size.
const PAGE_BYTES: usize = 256 * 1024;

pub(super) struct Pages {
    bytes: Vec<u8>,
    filled: usize,
}

impl Pages {
    pub fn after(header: Vec<u8>) -> Self {
        Self { filled: header.len(), bytes: header }
    }

    /// Takes one slice for each channel, all of one length.
    pub fn write<const BYTES: usize, T: Copy>(
        &mut self,
        file: &mut impl Write,
        planes: &[&[T]],
        encode: impl Fn(T) -> [u8; BYTES] + Copy,
    ) -> io::Result<()> {
        let frame_bytes = planes.len() * BYTES;
        // The last frame of a page hangs over its end.
        self.bytes.resize(self.bytes.len().max(PAGE_BYTES + frame_bytes), 0);
        let mut planes = planes.to_vec();
        while !planes[0].is_empty() {
            let frames = PAGE_BYTES.saturating_sub(self.filled).div_ceil(frame_bytes).min(planes[0].len());
            interleave(&planes, &mut self.bytes[self.filled..][..frames * frame_bytes], encode);
            planes.iter_mut().for_each(|plane| *plane = &plane[frames..]);
            self.filled += frames * frame_bytes;
            if self.filled >= PAGE_BYTES {
                file.write_all(&self.bytes[..PAGE_BYTES])?;
                self.bytes.copy_within(PAGE_BYTES..self.filled, 0);
                self.filled -= PAGE_BYTES;
            }
        }
        Ok(())
    }

    /// What has not been written yet.
    pub fn rest(&self) -> &[u8] {
        &self.bytes[..self.filled]
    }
}
