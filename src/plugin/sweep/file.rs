//! The sweep as a WAV file, for another player than the host.

use std::io::{self, Write};

use crate::acoustics::{Layout, Pair, Role};
use crate::audio_file::interleave;
use crate::audio_file::wave_format::{GUID_AFTER_TAG, TAG_EXTENSIBLE, TAG_FLOAT};
use crate::calibration::Sweep;

const RATE_HZ: u32 = 48_000;
const SAMPLE_BITS: u16 = 32;
const BLOCK_FRAMES: usize = 1 << 14;

/// The smallest usual layout that has all of these speakers' pairs, and its WAV mask. Heights are not swept.
fn carrier(speakers: Layout) -> (Layout, u32) {
    match [Pair::Surround, Pair::Back].map(|pair| speakers.channel_of(Role::Left(pair)).is_some()) {
        [true, true] => (Layout::Surround71, 0x63F),
        [true, false] => (Layout::Surround51, 0x3F),
        _ => (Layout::Stereo, 0x3),
    }
}

/// Writes the samples of `uncross sweep`.
pub(in crate::plugin) fn write_wav(file: &mut impl Write, speakers: Layout) -> io::Result<()> {
    let (layout, mask) = carrier(speakers);
    let sweep = Sweep::new(layout, RATE_HZ.into()).ok_or(io::ErrorKind::InvalidInput)?;
    let frame_bytes = layout.channels() * size_of::<f32>();
    let data_bytes = (sweep.frames() * frame_bytes) as u32;
    let format = [
        [TAG_EXTENSIBLE, layout.channels() as u16].map(u16::to_le_bytes).as_flattened(),
        [RATE_HZ, RATE_HZ * frame_bytes as u32].map(u32::to_le_bytes).as_flattened(),
        // 22 bytes follow: the bits in use, the mask and the kind of sample.
        [frame_bytes as u16, SAMPLE_BITS, 22, SAMPLE_BITS].map(u16::to_le_bytes).as_flattened(),
        &mask.to_le_bytes(),
        &TAG_FLOAT.to_le_bytes(),
        &GUID_AFTER_TAG,
    ]
    .concat();
    let format_bytes = (format.len() as u32).to_le_bytes();
    let header = [&b"WAVEfmt "[..], &format_bytes, &format, b"data", &data_bytes.to_le_bytes()].concat();
    file.write_all(&[&b"RIFF"[..], &(header.len() as u32 + data_bytes).to_le_bytes(), &header].concat())?;

    for first in (0..sweep.frames()).step_by(BLOCK_FRAMES) {
        let frames = BLOCK_FRAMES.min(sweep.frames() - first);
        let (mut samples, mut bytes) = (vec![0.0; frames * layout.channels()], vec![0; frames * frame_bytes]);
        sweep.write(first, &mut samples.chunks_mut(frames).collect::<Vec<_>>());
        interleave(&samples.chunks(frames).collect::<Vec<_>>(), &mut bytes, f32::to_le_bytes);
        file.write_all(&bytes)?;
    }
    Ok(())
}
