//! Tags, markers and loops, in a form that any output can take them from.

mod riff;
mod standard;

use std::ops::Range;

pub(crate) use riff::INFO_TAGS;
pub(super) use standard::id3_bytes;

use super::bytes::{little, text};

/// Of each kind. It bounds the work that a hostile file can make.
const MAX_ITEMS: usize = 10_000;

/// These describe the file and not the piece, and would be untrue of another file.
const TECHNICAL_TAGS: [&str; 9] = [
    "ENCODER",
    "DURATION",
    "MAJOR_BRAND",
    "MINOR_VERSION",
    "COMPATIBLE_BRANDS",
    "HANDLER_NAME",
    "VENDOR_ID",
    "APPROXIMATE DURATION IN SECONDS",
    "WAVEFORMATEXTENSIBLE_CHANNEL_MASK",
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Metadata {
    /// Under the names of Vorbis comments, such as TITLE.
    pub tags: Vec<(String, String)>,
    pub markers: Vec<Marker>,
    /// In frames.
    pub loops: Vec<Range<u64>>,
    /// Those of a WAV file, as they stand. The fields above hold a part of the same.
    pub chunks: Vec<Chunk>,
    /// What the chunks hold and those fields do not, in words.
    pub only_in_chunks: Vec<String>,
    /// What else the file has, in words.
    pub others: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Marker {
    /// Empty for a point.
    pub frames: Range<u64>,
    pub name: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Chunk {
    pub id: [u8; 4],
    pub body: Vec<u8>,
}

impl Metadata {
    pub fn chunk(&self, id: &[u8; 4]) -> Option<&[u8]> {
        self.chunks.iter().find(|chunk| chunk.id == *id).map(|chunk| &chunk.body[..])
    }

    pub(super) fn add_tag(&mut self, name: &str, value: &str) {
        let tag = (name.to_uppercase(), value.to_owned());
        if ["REPLAYGAIN", "R128_", "ITUNNORM"].iter().any(|start| tag.0.starts_with(start)) {
            self.add_other("loudness tags");
        } else if !(value.is_empty() || TECHNICAL_TAGS.contains(&&*tag.0)) {
            add(&mut self.tags, tag);
        }
    }

    pub(super) fn add_marker(&mut self, frame: u64, length: u64, name: String) {
        add(&mut self.markers, Marker { frames: frame..frame.saturating_add(length), name });
    }

    pub(super) fn add_loop(&mut self, frames: Range<u64>) {
        if !frames.is_empty() {
            add(&mut self.loops, frames);
        }
    }

    pub(super) fn add_other(&mut self, what: impl Into<String>) {
        add(&mut self.others, what.into());
    }

    pub(super) fn add_other_chunk(&mut self, id: &[u8; 4]) {
        self.add_other(format!("the {} chunk", id.trim_ascii_end().escape_ascii()));
    }

    /// Takes a block of Vorbis comments, and returns the channel mask that FLAC keeps among them.
    pub(super) fn add_comments(&mut self, block: &[u8]) -> Option<u32> {
        // The vendor's name and the count come first.
        let mut rest = block.get(little(block, 0, 4)? as usize + 8..)?;
        let mut mask = None;
        while let Some(comment) = little(rest, 0, 4).and_then(|length| rest[4..].get(..length as usize)) {
            rest = &rest[4 + comment.len()..];
            if let Some((name, value)) = text(comment).split_once('=') {
                mask = mask.or(mask_in_tag(name, value));
                self.add_tag(name, value);
            }
        }
        mask
    }

    /// Turns the tags that by custom stand for chapters and a loop into markers and a loop.
    pub(super) fn interpret_tags(&mut self, rate_hz: u32) {
        let number = |text: String| text.trim().parse::<u64>().ok();
        if let Some(start) = self.take_tag("LOOPSTART").and_then(number) {
            let end = self.take_tag("LOOPLENGTH").and_then(number).map(|it| it.saturating_add(start));
            match end.or_else(|| self.take_tag("LOOPEND").and_then(number)) {
                Some(end) => self.add_loop(start..end),
                None => self.add_tag("LOOPSTART", &start.to_string()),
            }
        }
        for (name, time) in self.tags.clone() {
            let seconds =
                time.split(':').try_fold(0.0, |sum, part| Some(sum * 60.0 + part.parse::<f64>().ok()?));
            if name.strip_prefix("CHAPTER").is_some_and(|index| index.parse::<u32>().is_ok())
                && let Some(seconds) = seconds
            {
                self.take_tag(&name);
                let title = self.take_tag(&format!("{name}NAME")).unwrap_or_default();
                self.add_marker(frame_at(seconds, rate_hz), 0, title);
            }
        }
    }

    /// The encoder's delay and the true length, in frames, as iTunes gives them.
    pub(super) fn take_itunes_span(&mut self) -> Option<(u64, u64)> {
        let numbers = self.take_tag("ITUNSMPB")?;
        let number = |index| u64::from_str_radix(numbers.split_whitespace().nth(index)?, 16).ok();
        Some((number(1)?, number(3).filter(|&frames| frames > 0)?))
    }

    fn take_tag(&mut self, name: &str) -> Option<String> {
        let index = self.tags.iter().position(|tag| tag.0 == name)?;
        Some(self.tags.remove(index).1)
    }
}

fn add<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if list.len() < MAX_ITEMS && !list.contains(&item) {
        list.push(item);
    }
}

pub(super) fn frame_at(seconds: f64, rate_hz: u32) -> u64 {
    (seconds * f64::from(rate_hz)).round() as u64
}

fn mask_in_tag(name: &str, value: &str) -> Option<u32> {
    let is_mask = name.eq_ignore_ascii_case("WAVEFORMATEXTENSIBLE_CHANNEL_MASK");
    u32::from_str_radix(value.to_lowercase().strip_prefix("0x").filter(|_| is_mask)?, 16).ok()
}
