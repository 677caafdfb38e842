//! The input's metadata as the chunks of a WAV file.

use std::ops::Range;

use super::format::Format;
use crate::audio_file::{Chunk, INFO_TAGS, Metadata, ixml};
use crate::cli::channels::Tracks;

/// The loudness figures in a bext chunk of version 2, which processing makes untrue.
const BEXT_LOUDNESS: Range<usize> = 412..422;
const BEXT_LOUDNESS_UNKNOWN: i16 = 0x7FFF;
const BEXT_VERSION: usize = 346;

const MIDDLE_C: u32 = 60;

pub(super) fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// What has no place among them goes into `lost`.
pub(super) fn for_wav(metadata: &Metadata, format: &Format, lost: &mut Vec<String>) -> Vec<u8> {
    let tracks = &format.labelling.tracks;
    let mut chunks = Vec::new();
    if metadata.chunks.is_empty() {
        chunks =
            [tags(metadata, lost), markers(metadata, lost), loops(metadata, format.rate_hz, lost)].concat();
    }
    for Chunk { id, body } in &metadata.chunks {
        match (id, tracks) {
            (b"iXML", Tracks::Named(_)) => {
                if ixml::place_of_track_list(body).is_some_and(|place| !place.is_empty()) {
                    lost.push("the old iXML track list".into());
                }
            }
            (b"iXML" | b"chna" | b"axml", Tracks::Dropped | Tracks::Named(_)) => {
                lost.push(format!("the {} chunk", id.escape_ascii()));
            }
            (b"bext", _) => chunks.extend(chunk(id, &without_loudness(body.clone()))),
            _ => chunks.extend(chunk(id, body)),
        }
    }
    if let Tracks::Named(names) = tracks {
        chunks.extend(chunk(b"iXML", &with_track_list(metadata.chunk(b"iXML").unwrap_or_default(), names)));
    }
    chunks
}

fn without_loudness(mut bext: Vec<u8>) -> Vec<u8> {
    if bext.len() >= BEXT_LOUDNESS.end && bext[BEXT_VERSION] >= 2 {
        bext[BEXT_LOUDNESS].as_chunks_mut().0.fill(BEXT_LOUDNESS_UNKNOWN.to_le_bytes());
    }
    bext
}

/// The rest of an older chunk stays as it is.
fn with_track_list(older: &[u8], names: &[&str]) -> Vec<u8> {
    let track = |(number, name): (usize, &&str)| {
        format!(
            "<TRACK><CHANNEL_INDEX>{number}</CHANNEL_INDEX><INTERLEAVE_INDEX>{number}</INTERLEAVE_INDEX>\
             <NAME>{name}</NAME></TRACK>"
        )
    };
    let tracks: String = (1..).zip(names).map(track).collect();
    let list = format!("<TRACK_LIST><TRACK_COUNT>{}</TRACK_COUNT>{tracks}</TRACK_LIST>", names.len());
    match ixml::place_of_track_list(older) {
        Some(place) => [&older[..place.start], list.as_bytes(), &older[place.end..]].concat(),
        None => format!(r#"<?xml version="1.0" encoding="UTF-8"?><BWFXML>{list}</BWFXML>"#).into(),
    }
}

fn list(kind: &[u8; 4], items: &[u8]) -> Vec<u8> {
    if items.is_empty() { Vec::new() } else { chunk(b"LIST", &[kind, items].concat()) }
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn tags(metadata: &Metadata, lost: &mut Vec<String>) -> Vec<u8> {
    let mut items: Vec<(&[u8; 4], String)> = Vec::new();
    for (name, value) in &metadata.tags {
        let Some(&(id, _)) = INFO_TAGS.iter().find(|(_, known)| known == name) else {
            lost.push(format!("the tag {name}"));
            continue;
        };
        match items.iter_mut().find(|item| item.0 == id) {
            Some((_, text)) => *text += &format!("; {value}"),
            None => items.push((id, value.clone())),
        }
    }
    let items = items.iter().flat_map(|(id, text)| chunk(id, &[text.as_bytes(), &[0]].concat()));
    list(b"INFO", &items.collect::<Vec<_>>())
}

/// The first frame and the length, if they fit the 32 bits that WAV has for them.
fn narrowed(frames: &Range<u64>, lost: &mut Vec<String>) -> Option<(u32, u32)> {
    if frames.end > u32::MAX.into() {
        lost.push("markers and loops past frame 4,294,967,295".into());
        return None;
    }
    Some((frames.start as u32, (frames.end - frames.start) as u32))
}

fn markers(metadata: &Metadata, lost: &mut Vec<String>) -> Vec<u8> {
    let (mut points, mut texts) = (Vec::new(), Vec::new());
    for (id, marker) in (1..).zip(&metadata.markers) {
        let Some((frame, length)) = narrowed(&marker.frames, lost) else { continue };
        points.push(words(&[id, frame, u32::from_le_bytes(*b"data"), 0, 0, frame]));
        if !marker.name.is_empty() {
            texts.extend(chunk(b"labl", &[&words(&[id]), marker.name.as_bytes(), &[0]].concat()));
        }
        if length > 0 {
            texts.extend(chunk(b"ltxt", &words(&[id, length, u32::from_le_bytes(*b"rgn "), 0, 0])));
        }
    }
    if points.is_empty() {
        return Vec::new();
    }
    [chunk(b"cue ", &[words(&[points.len() as u32]), points.concat()].concat()), list(b"adtl", &texts)]
        .concat()
}

fn loops(metadata: &Metadata, rate_hz: u32, lost: &mut Vec<String>) -> Vec<u8> {
    let spans = metadata.loops.iter().filter_map(|frames| narrowed(frames, lost));
    // A loop names its last frame, and plays forwards for ever.
    let loops: Vec<_> =
        spans.map(|(first, length)| words(&[0, 0, first, first + length - 1, 0, 0])).collect();
    if loops.is_empty() {
        return Vec::new();
    }
    let header = words(&[0, 0, 1_000_000_000 / rate_hz, MIDDLE_C, 0, 0, 0, loops.len() as u32, 0]);
    chunk(b"smpl", &[header, loops.concat()].concat())
}
