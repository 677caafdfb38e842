//! What Symphonia leaves out of a Matroska file: the title, chapters, a FLAC track's mask, and the encoder's delay and
//! padding.

use std::iter;

use super::{Hints, flac, tracks_note};
use crate::audio_file::bytes::{Bytes, big, text};
use crate::audio_file::{CUT_SHORT, Foreign, Metadata, Opened, Result};

const SEGMENT: u64 = 0x1853_8067;
const INFO: u64 = 0x1549_A966;
const TITLE: u64 = 0x7BA9;
const TRACKS: u64 = 0x1654_AE6B;
const TRACK_NUMBER: u64 = 0xD7;
const TRACK_TYPE: u64 = 0x83;
const CODEC_ID: u64 = 0x86;
const CODEC_PRIVATE: u64 = 0x63A2;
const CODEC_DELAY: u64 = 0x56AA;
const CHAPTERS: u64 = 0x1043_A770;
const EDITION: u64 = 0x45B9;
const CHAPTER_START: u64 = 0x91;
const CHAPTER_DISPLAY: u64 = 0x80;
const CHAPTER_NAME: u64 = 0x85;
const VOID: u8 = 0xEC;
const CLUSTER: u64 = 0x1F43_B675;
const BLOCK: u64 = 0xA1;
const DISCARD_PADDING: u64 = 0x75A2;
const BLOCK_GROUP: u64 = 0xA0;
const AUDIO_TYPE: u64 = 2;

pub(in crate::audio_file) fn open(file: &Bytes) -> Result<Opened> {
    let segment = find(file, SEGMENT).ok_or(CUT_SHORT)?;
    let tracks = find(&segment, TRACKS).ok_or(CUT_SHORT)?;
    let mut tracks = children(&tracks).filter(|track| number(&track.body, TRACK_TYPE) == Some(AUDIO_TYPE));
    let track = tracks.next().ok_or("it has no audio track")?.body;
    let (track_number, codec) = (number(&track, TRACK_NUMBER), string(&track, CODEC_ID));

    let mut hints = Hints { track_id: track_number.map(|it| it as u32), ..Hints::default() };
    hints.foreign = Some(Foreign::codec("Matroska", &codec));
    hints.info.notes.extend(tracks_note(1 + tracks.count()));
    hints
        .info
        .metadata
        .add_tag("TITLE", &find(&segment, INFO).map(|it| string(&it, TITLE)).unwrap_or_default());
    if let Some(stream) = find(&track, CODEC_PRIVATE).filter(|_| codec == "A_FLAC") {
        // Symphonia needs only the first block, and says so if that is damaged.
        let _ = flac::read_blocks(&stream, &mut hints.info);
    }
    // Vorbis gives nothing for its first packet, which is the delay.
    if codec != "A_VORBIS" {
        hints.start_s = number(&track, CODEC_DELAY).unwrap_or_default() as f64 * 1e-9;
    }

    let (mut last_cluster, mut bytes, mut shown) = (None, 0, file.clone());
    for element in children(&segment) {
        // Symphonia refuses a file whose chapters lack an optional id, as ffmpeg's do. It gets padding instead.
        if let Some(size) = element.bytes.checked_sub(9).filter(|_| element.id == CHAPTERS) {
            add_chapters(&element.body, &mut hints.info.metadata);
            let padding = [&[VOID][..], &(size | 1 << 56).to_be_bytes()].concat();
            shown = shown.patched(segment.start_in(file) + bytes, padding);
        }
        bytes += element.bytes;
        last_cluster = (element.id == CLUSTER).then_some(element.body).or(last_cluster);
    }
    hints.is_whole = bytes == segment.len() && children(file).map(|it| it.bytes).sum::<u64>() <= file.len();
    let is_ours = |group: &Element| {
        let start = find(&group.body, BLOCK).and_then(|block| block.get(0, 1).ok());
        group.id == BLOCK_GROUP
            && start.and_then(|start| big(&start, 0, 1)) == track_number.map(|it| it | 0x80)
    };
    let last_group = last_cluster.iter().flat_map(children).filter(is_ours).last();
    let padding_ns = last_group.and_then(|group| number(&group.body, DISCARD_PADDING));
    hints.padding_s = padding_ns.filter(|&ns| ns < 1_000_000_000).unwrap_or_default() as f64 * 1e-9;
    super::open(&shown, hints)
}

/// As the tags that stand for chapters, since the rate is not known yet.
fn add_chapters(chapters: &Bytes, metadata: &mut Metadata) {
    for (index, chapter) in find(chapters, EDITION).iter().flat_map(children).enumerate() {
        let Some(start_ns) = number(&chapter.body, CHAPTER_START) else { continue };
        let name = find(&chapter.body, CHAPTER_DISPLAY).map(|display| string(&display, CHAPTER_NAME));
        metadata.add_tag(&format!("CHAPTER{index}"), &(start_ns as f64 * 1e-9).to_string());
        metadata.add_tag(&format!("CHAPTER{index}NAME"), &name.unwrap_or_default());
    }
}

struct Element {
    id: u64,
    body: Bytes,
    /// What it claims, with its header.
    bytes: u64,
}

/// An id and a size each tell their length by their leading zeros. A size of all ones lasts to the end.
fn children(parent: &Bytes) -> impl Iterator<Item = Element> + use<> {
    let mut rest = parent.clone();
    iter::from_fn(move || {
        let header = rest.get(0, 12).ok()?;
        let length_at = |offset: usize| header.get(offset)?.checked_ilog2().map(|top| 8 - top as usize);
        let id_bytes = length_at(0)?;
        let size_bytes = length_at(id_bytes)?;
        let all_ones = (1 << (7 * size_bytes)) - 1;
        let (start, size) = ((id_bytes + size_bytes) as u64, big(&header, id_bytes, size_bytes)? & all_ones);
        let bytes = if size == all_ones { rest.len() } else { start + size };
        let element = Element { id: big(&header, 0, id_bytes)?, body: rest.part(start..bytes), bytes };
        rest = rest.after(bytes);
        Some(element)
    })
}

fn find(parent: &Bytes, id: u64) -> Option<Bytes> {
    children(parent).find(|element| element.id == id).map(|element| element.body)
}

fn number(parent: &Bytes, id: u64) -> Option<u64> {
    let bytes = find(parent, id)?.get(0, 8).ok()?;
    big(&bytes, 0, bytes.len())
}

fn string(parent: &Bytes, id: u64) -> String {
    text(&find(parent, id).and_then(|body| body.all().ok()).unwrap_or_default())
}
