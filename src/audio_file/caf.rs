//! Apple's Core Audio Format. Its compressed packets are left to Symphonia.

use std::collections::HashMap;

use super::bytes::{Bytes, big, chunk_id, field, text};
use super::compressed::{self, Hints};
use super::labels::{AMBISONICS, apple};
use super::pcm::{self, Coding, Sample};
use super::{Foreign, Info, Metadata, Opened, Result, damaged};

/// The size of a data chunk that goes on to the end of the file.
const OPEN_ENDED: u64 = u64::MAX;
/// How the UUIDs of AmbiX start.
const AMBIX: [&[u8]; 2] = [b"\x1A\xD3\x18\xC3", b"IEM.AT/AMBIX"];
const MARKER_BYTES: usize = 28;

pub(super) fn open(file: &Bytes) -> Result<Opened> {
    let mut info = Info::default();
    let (mut bodies, mut data, mut position) = (HashMap::new(), None, 8);
    while let header = file.get(position, 12)?
        && let Some((id, size)) = chunk_id(&header).zip(big(&header, 4, 8))
    {
        let body = file.after(position + 12).part(0..size);
        match &id {
            b"data" if size != OPEN_ENDED && body.len() < size => {
                return Err(pcm::cut_short(size, body.len()));
            }
            // A count of edits comes first.
            b"data" => data = Some(body.after(4)),
            b"desc" | b"chan" | b"info" | b"mark" | b"regn" | b"strg" => _ = bodies.insert(id, body.all()?),
            b"pakt" => _ = bodies.insert(id, body.get(0, 24)?),
            b"uuid" if body.get(0, 16).is_ok_and(|id| AMBIX.iter().any(|start| id.starts_with(start))) => {
                return Err(AMBISONICS.into());
            }
            b"kuki" | b"free" | b"peak" | b"ovvw" => {}
            _ => info.metadata.add_other_chunk(&id),
        }
        position += 12 + body.len();
    }

    let data = data.ok_or("the file is cut short or damaged: it has no data chunk")?;
    let body = |id: &[u8; 4]| bodies.get(id).map_or(&[][..], Vec::as_slice);
    let number = |offset, count| {
        big(body(b"desc"), offset, count).ok_or_else(|| damaged("it has no whole desc chunk"))
    };
    let (rate_hz, flags, frame_bytes) = (f64::from_bits(number(0, 8)?), number(12, 4)?, number(16, 4)?);
    (info.rate_hz, info.channels) = (rate_hz.round() as u32, number(24, 4)? as u16 as usize);
    let is_from_ffmpeg = add_tags(body(b"info"), &mut info.metadata);
    add_markers(body(b"mark"), body(b"regn"), body(b"strg"), &mut info.metadata);

    let code: [u8; 4] = field(body(b"desc"), 8).unwrap_or_default();
    let foreign = Foreign::codec("CAF", &text(&code));
    let sample = match &code {
        b"lpcm" => {
            let coding = if flags & 1 == 0 { Coding::Signed } else { Coding::Float };
            Sample::new(coding, frame_bytes as usize / info.channels.max(1), flags & 2 == 0)
        }
        b"alac" | b"aac " | b".mp1" | b".mp2" | b".mp3" => {
            // The codec has an order of its own, so only a refusal counts.
            apple::apply(body(b"chan"), false, &mut Info { channels: info.channels, ..Info::default() })?;
            let [valid, priming] = [(8, 8), (16, 4)].map(|(offset, count)| big(body(b"pakt"), offset, count));
            let start_s = priming.unwrap_or_default() as f64 / rate_hz;
            let length_s = valid.filter(|&frames| frames > 0).map(|frames| frames as f64 / rate_hz);
            return compressed::open(
                file,
                Hints { info, start_s, length_s, foreign: Some(foreign), ..Hints::default() },
            );
        }
        _ => Sample::of_apple_code(&code, number(28, 4)?),
    };
    let sample = sample.ok_or(foreign)?;
    apple::apply(body(b"chan"), is_from_ffmpeg, &mut info)?;
    Ok(pcm::open(info, sample, data.clone(), Some(data.len())))
}

/// Returns whether they name ffmpeg as the writer.
fn add_tags(chunk: &[u8], metadata: &mut Metadata) -> bool {
    let mut strings = chunk.get(4..).unwrap_or_default().split(|&byte| byte == 0).map(text);
    let mut is_from_ffmpeg = false;
    while let Some((name, value)) = strings.next().zip(strings.next()) {
        is_from_ffmpeg |= name == "encoder" && value.starts_with("Lavf");
        let name = match &*name {
            "comments" => "COMMENT",
            "year" | "recorded date" => "DATE",
            "track number" | "track" => "TRACKNUMBER",
            "encoding application" => "ENCODER",
            other => other,
        };
        metadata.add_tag(name, &value);
    }
    is_from_ffmpeg
}

fn add_markers(markers: &[u8], regions: &[u8], strings: &[u8], metadata: &mut Metadata) {
    // A count, a table of ids and offsets, and the text.
    let table_bytes = big(strings, 0, 4).unwrap_or_default().saturating_mul(12) as usize;
    let (table, texts) = strings.get(4..).and_then(|it| it.split_at_checked(table_bytes)).unwrap_or_default();
    let offsets: HashMap<_, _> = table.chunks(12).map(|entry| (big(entry, 0, 4), big(entry, 4, 8))).collect();
    let name = |marker: &[u8]| {
        let rest = texts.get((*offsets.get(&big(marker, 12, 4))?)? as usize..)?;
        Some(text(&rest[..rest.len().min(1024)]))
    };
    let frame = |marker: &[u8]| f64::from_bits(big(marker, 4, 8).unwrap_or_default()).round() as u64;
    for marker in markers.get(8..).unwrap_or_default().chunks_exact(MARKER_BYTES) {
        metadata.add_marker(frame(marker), 0, name(marker).unwrap_or_default());
    }
    // A region has an id, flags, of which the lowest makes it a loop, and its markers.
    let mut rest = regions.get(8..).unwrap_or_default();
    while let Some(count) = big(rest, 8, 4)
        && let Some((own, after)) = rest[12..].split_at_checked(count as usize * MARKER_BYTES)
    {
        if let Some((first, last)) = own.chunks(MARKER_BYTES).next().zip(own.rchunks(MARKER_BYTES).next()) {
            let length = frame(last).saturating_sub(frame(first));
            metadata.add_marker(frame(first), length, name(first).unwrap_or_default());
            if rest[7] & 1 == 1 {
                metadata.add_loop(frame(first)..frame(last));
            }
        }
        rest = after;
    }
}
