//! Builds and reads WAV files, with no code in common with the product.

use std::path::Path;

use crate::support::Audio;

pub const INTEGER: u16 = 1;
pub const FLOAT: u16 = 3;

pub fn chunk(id: &str, body: &[u8]) -> Vec<u8> {
    let mut bytes = [id.as_bytes(), &(body.len() as u32).to_le_bytes(), body].concat();
    bytes.resize(bytes.len().next_multiple_of(2), 0);
    bytes
}

pub fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

/// A fmt chunk for 48 kHz, which is extensible if it has a mask.
pub fn fmt(tag: u16, bits: u16, channels: usize, mask: Option<u32>) -> Vec<u8> {
    let frame_bytes = channels as u16 * bits / 8;
    let mut body = Vec::new();
    body.extend(mask.map_or(tag, |_| 0xFFFE).to_le_bytes());
    body.extend((channels as u16).to_le_bytes());
    body.extend(48_000u32.to_le_bytes());
    body.extend((48_000 * u32::from(frame_bytes)).to_le_bytes());
    body.extend(frame_bytes.to_le_bytes());
    body.extend(bits.to_le_bytes());
    if let Some(mask) = mask {
        body.extend([22, 0, bits as u8, 0]);
        body.extend(mask.to_le_bytes());
        body.extend(tag.to_le_bytes());
        body.extend(b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71");
    }
    chunk("fmt ", &body)
}

pub fn data(audio: &Audio, tag: u16, bits: u16) -> Vec<u8> {
    let encode = |sample: f32| match (tag, bits) {
        (FLOAT, 32) => sample.to_le_bytes().to_vec(),
        (FLOAT, _) => f64::from(sample).to_le_bytes().to_vec(),
        (_, 8) => vec![(sample * 128.0 + 128.0) as u8],
        _ => ((sample * 2f32.powi(31)) as i32).to_le_bytes()[4 - usize::from(bits / 8)..].to_vec(),
    };
    let samples = (0..audio[0].len()).flat_map(|frame| audio.iter().map(move |channel| channel[frame]));
    chunk("data", &samples.flat_map(encode).collect::<Vec<u8>>())
}

pub fn float(audio: &Audio, mask: Option<u32>) -> Vec<u8> {
    with_chunks(audio, mask, &[])
}

/// The chunks follow the audio.
pub fn with_chunks(audio: &Audio, mask: Option<u32>, chunks: &[u8]) -> Vec<u8> {
    riff(&[&fmt(FLOAT, 32, audio.len(), mask), &data(audio, FLOAT, 32), chunks])
}

pub struct Wav {
    pub audio: Audio,
    pub rate_hz: u32,
    pub bits: usize,
    pub mask: Option<u32>,
    chunks: Vec<(Vec<u8>, Vec<u8>)>,
}

impl Wav {
    /// Fails unless every size in the file is exact.
    pub fn read(path: &Path) -> Self {
        let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte));
        let bytes = std::fs::read(path).unwrap();
        assert_eq!((&bytes[..4], number(&bytes[4..8]) as usize), (&b"RIFF"[..], bytes.len() - 8));
        let (mut rest, mut chunks) = (&bytes[12..], Vec::new());
        while !rest.is_empty() {
            let size = number(&rest[4..8]) as usize;
            chunks.push((rest[..4].to_vec(), rest[8..][..size].to_vec()));
            rest = &rest[8 + size + size % 2..];
        }
        let body = |id: &[u8]| &chunks.iter().find(|chunk| chunk.0 == id).unwrap().1;
        let format = body(b"fmt ");
        let (channels, bits) = (number(&format[2..4]) as usize, number(&format[14..16]) as usize);
        let mask = (number(&format[..2]) == 0xFFFE).then(|| number(&format[20..24]));
        let is_float = format[if mask.is_some() { 24 } else { 0 }] == FLOAT as u8;
        let mut audio = vec![Vec::new(); channels];
        for (index, sample) in body(b"data").chunks(bits / 8).map(number).enumerate() {
            let integer = (sample << (32 - bits)) as i32;
            audio[index % channels].push(if is_float {
                f32::from_bits(sample)
            } else {
                integer as f32 / 2f32.powi(31)
            });
        }
        Self { audio, rate_hz: number(&format[4..8]), bits, mask, chunks }
    }

    pub fn chunk(&self, id: &str) -> Option<&[u8]> {
        self.chunks.iter().find(|chunk| chunk.0 == id.as_bytes()).map(|chunk| &chunk.1[..])
    }
}
