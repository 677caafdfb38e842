//! Builds AIFF, CAF and QuickTime files of 16-bit samples at 48 kHz.

use crate::support::Audio;

pub fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_be_bytes()).collect()
}

pub fn tagged(tag: u32, channels: u32) -> Vec<u8> {
    words(&[tag << 16 | channels, 0, 0])
}

pub fn described(labels: &[u32]) -> Vec<u8> {
    let descriptions = labels.iter().flat_map(|&label| words(&[label, 0, 0, 0, 0]));
    words(&[0, 0, labels.len() as u32]).into_iter().chain(descriptions).collect()
}

fn samples(audio: &Audio) -> Vec<u8> {
    let samples = (0..audio[0].len()).flat_map(|frame| audio.iter().map(move |channel| channel[frame]));
    samples.flat_map(|sample| ((sample * 32_768.0) as i16).to_be_bytes()).collect()
}

pub fn aiff_chunk(id: &str, body: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &words(&[body.len() as u32]), body, &[0][..body.len() % 2]].concat()
}

pub fn aiff(audio: &Audio, chunks: &[u8]) -> Vec<u8> {
    let counts = [&[0, audio.len() as u8][..], &words(&[audio[0].len() as u32])].concat();
    let common = aiff_chunk("COMM", &[&counts[..], b"\0\x10\x40\x0E\xBB\x80\0\0\0\0\0\0"].concat());
    let sound = aiff_chunk("SSND", &[vec![0; 8], samples(audio)].concat());
    aiff_chunk("FORM", &[b"AIFF", &common[..], chunks, &sound].concat())
}

pub fn caf_chunk(id: &str, body: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &(body.len() as u64).to_be_bytes(), body].concat()
}

pub fn caf(audio: &Audio, chunks: &[u8]) -> Vec<u8> {
    let channels = audio.len() as u32;
    let format =
        [&48_000f64.to_be_bytes()[..], b"lpcm", &words(&[0, 2 * channels, 1, channels, 16])].concat();
    let data = caf_chunk("data", &[vec![0; 4], samples(audio)].concat());
    [b"caff\0\x01\0\0", &caf_chunk("desc", &format)[..], chunks, &data].concat()
}

/// The samples lie in two runs, the second before the first.
pub fn mov(audio: &Audio, layout: &[u8]) -> Vec<u8> {
    let boxed = |kind: &str, parts: &[&[u8]]| {
        [&words(&[8 + parts.concat().len() as u32]), kind.as_bytes(), &parts.concat()].concat()
    };
    let (channels, frames, samples) = (audio.len() as u32, audio[0].len() as u32, samples(audio));
    let (first, second) = samples.split_at(100 * 2 * channels as usize);
    let fields = words(&[0, 1, 0, 0, channels << 16 | 16, 0, 48_000 << 16]);
    let table = [
        boxed("stsd", &[&words(&[0, 1]), &boxed("twos", &[&fields, &boxed("chan", &[&[0; 4], layout])])]),
        boxed("stts", &[&words(&[0, 1, frames, 1])]),
        boxed("stsc", &[&words(&[0, 2, 1, 100, 1, 2, frames - 100, 1])]),
        boxed("stco", &[&words(&[0, 2, 20 + second.len() as u32, 20])]),
    ];
    let media = [
        boxed("mdhd", &[&words(&[0, 0, 0, 48_000, frames, 0])]),
        boxed("hdlr", &[b"\0\0\0\0mhlrsoun"]),
        boxed("minf", &[&boxed("stbl", &[&table.concat()])]),
    ];
    let movie = boxed("moov", &[&boxed("trak", &[&boxed("mdia", &[&media.concat()])])]);
    [boxed("ftyp", &[b"qt  "]), boxed("mdat", &[second, first]), movie].concat()
}

/// One file of each kind with this channel layout.
pub fn with_layout(audio: &Audio, layout: &[u8]) -> [Vec<u8>; 3] {
    [aiff(audio, &aiff_chunk("CHAN", layout)), caf(audio, &caf_chunk("chan", layout)), mov(audio, layout)]
}
