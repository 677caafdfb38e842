//! The tags, markers and loops in a WAV file's chunks.

use std::collections::HashMap;
use std::iter;

use super::Metadata;
use crate::audio_file::bytes::{Bytes, field, little, text};

/// The items of an INFO list, with their names as tags.
pub(crate) const INFO_TAGS: [(&[u8; 4], &str); 17] = [
    (b"INAM", "TITLE"),
    (b"IART", "ARTIST"),
    (b"IPRD", "ALBUM"),
    (b"ICRD", "DATE"),
    (b"IGNR", "GENRE"),
    (b"ICMT", "COMMENT"),
    (b"ICMT", "DESCRIPTION"),
    (b"ICOP", "COPYRIGHT"),
    (b"ITRK", "TRACKNUMBER"),
    (b"IPRT", "TRACKNUMBER"),
    (b"IMUS", "COMPOSER"),
    (b"IENG", "ENGINEER"),
    (b"IKEY", "KEYWORDS"),
    (b"ISBJ", "SUBJECT"),
    (b"ILNG", "LANGUAGE"),
    (b"ITCH", "ENCODED_BY"),
    (b"ISFT", "ENCODER"),
];

const CUE_POINT_BYTES: usize = 24;
const SAMPLER_HEADER_BYTES: usize = 36;
const LOOP_BYTES: usize = 24;

impl Metadata {
    /// Fills the tags, markers and loops from the chunks.
    pub(in crate::audio_file) fn interpret_chunks(&mut self, rate_hz: u32) {
        let chunks = std::mem::take(&mut self.chunks);
        let others = std::mem::take(&mut self.others);
        let with_id = |id: &'static [u8]| {
            chunks.iter().filter(move |chunk| chunk.id.eq_ignore_ascii_case(id)).map(|chunk| &chunk.body[..])
        };
        let lists = |kind: &'static [u8]| with_id(b"LIST").filter_map(move |list| list.strip_prefix(kind));

        for (id, body) in lists(b"INFO").flat_map(items) {
            let name = INFO_TAGS.iter().find(|(known, _)| **known == id);
            self.add_tag(&name.map_or(text(&id), |(_, name)| name.to_string()), &text(body));
        }
        for tag in with_id(b"id3 ").filter_map(|body| Bytes::in_memory(body).ok()) {
            self.add_id3(&tag, rate_hz);
        }

        // By the item's kind, and the id of the cue point that it is about.
        let about: HashMap<_, _> = lists(b"adtl")
            .flat_map(items)
            .filter_map(|(kind, body)| Some(((kind, field::<4>(body, 0)?), &body[4..])))
            .collect();
        let points = with_id(b"cue ").filter_map(|body| body.get(4..));
        for point in points.flat_map(|points| points.as_chunks::<CUE_POINT_BYTES>().0) {
            let item = |kind: &[u8; 4]| about.get(&(*kind, field(point, 0)?)).copied();
            let name = item(b"labl").or(item(b"note")).map(text).unwrap_or_default();
            let length = item(b"ltxt").and_then(|region| little(region, 0, 4));
            self.add_marker(little(point, 20, 4).unwrap_or_default(), length.unwrap_or_default(), name);
        }

        for sampler in with_id(b"smpl") {
            let loops = sampler.get(SAMPLER_HEADER_BYTES..).unwrap_or_default().as_chunks::<LOOP_BYTES>().0;
            for entry in loops.iter().take(little(sampler, 28, 4).unwrap_or_default() as usize) {
                let [first, last] = [8, 12].map(|offset| little(entry, offset, 4).unwrap_or_default());
                self.add_loop(first..last + 1);
            }
        }
        self.chunks = chunks;
        self.only_in_chunks = std::mem::replace(&mut self.others, others);
    }
}

fn items(mut list: &[u8]) -> impl Iterator<Item = ([u8; 4], &[u8])> {
    iter::from_fn(move || {
        let (id, size) = (field(list, 0)?, little(list, 4, 4)? as usize);
        let (body, rest) = list[8..].split_at_checked(size)?;
        // Some programs leave out the pad byte.
        list = rest.strip_prefix(&[0][..size % 2]).unwrap_or(rest);
        Some((id, body))
    })
}
