//! A WAV file's samples, as floats.

use std::io::{Read, Seek, SeekFrom};

use super::header::{self, Header, Sample};
use super::interleave::deinterleave;
use crate::cli::Result;
use crate::cli::input::{Info, Source};

pub(in crate::cli) struct Reader<R> {
    file: R,
    sample: Sample,
    frame_bytes: usize,
    frames_left: u64,
    bytes: Vec<u8>,
}

impl<R: Read + Seek> Reader<R> {
    pub fn new(mut file: R) -> Result<(Info, Self)> {
        let Header { info, sample, frame_bytes, data_start } = header::read(&mut file)?;
        file.seek(SeekFrom::Start(data_start))?;
        let frames_left = info.frames.unwrap_or_default();
        Ok((info, Self { file, sample, frame_bytes, frames_left, bytes: Vec::new() }))
    }
}

impl<R: Read> Source for Reader<R> {
    fn read(&mut self, planes: &mut [&mut [f32]]) -> Result<usize> {
        let frames = self.frames_left.min(planes[0].len() as u64) as usize;
        self.frames_left -= frames as u64;
        self.bytes.resize(frames * self.frame_bytes, 0);
        self.file.read_exact(&mut self.bytes)?;

        let bytes = &self.bytes[..];
        let from_16 = |value: i16| f32::from(value) / 32_768.0;
        let from_32 = |value: i32| value as f32 / 2_147_483_648.0;
        match self.sample {
            Sample::U8 => deinterleave(bytes, planes, |[byte]| f32::from(byte) / 128.0 - 1.0),
            Sample::I16 => deinterleave(bytes, planes, |sample| from_16(i16::from_le_bytes(sample))),
            Sample::I24 => deinterleave(bytes, planes, |[a, b, c]| from_32(i32::from_le_bytes([0, a, b, c]))),
            Sample::I32 => deinterleave(bytes, planes, |sample| from_32(i32::from_le_bytes(sample))),
            Sample::F32 => deinterleave(bytes, planes, f32::from_le_bytes),
            Sample::F64 => deinterleave(bytes, planes, |sample| f64::from_le_bytes(sample) as f32),
            Sample::ALaw => deinterleave(bytes, planes, |[byte]| from_16(expand_a_law(byte))),
            Sample::MuLaw => deinterleave(bytes, planes, |[byte]| from_16(expand_mu_law(byte))),
        }
        Ok(frames)
    }
}

/// G.711 stores a sign, three bits of exponent and four of mantissa, with every other bit inverted.
fn expand_a_law(byte: u8) -> i16 {
    let code = i16::from(byte ^ 0x55);
    let (exponent, step) = (code >> 4 & 7, (code & 15) * 16 + 8);
    let magnitude = if exponent == 0 { step } else { (step + 256) << (exponent - 1) };
    if code >= 128 { magnitude } else { -magnitude }
}

/// The same fields with every bit inverted, and a bias of 132.
fn expand_mu_law(byte: u8) -> i16 {
    let code = i16::from(!byte);
    let magnitude = (((code & 15) * 8 + 132) << (code >> 4 & 7)) - 132;
    if code >= 128 { -magnitude } else { magnitude }
}
