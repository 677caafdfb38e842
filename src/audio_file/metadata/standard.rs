//! The tags and chapters that Symphonia finds.

use symphonia::core::formats::FormatReader;
use symphonia::core::io::MediaSourceStream;
use symphonia::core::meta::well_known::{METADATA_ID_FLAC, METADATA_ID_ID3V2, METADATA_ID_VORBIS_COMMENT};
use symphonia::core::meta::{
    ChapterGroup, ChapterGroupItem, MetadataReader, MetadataRevision, MetadataSideData, RawValue,
    StandardTag, Tag,
};
use symphonia::default::meta::Id3v2Reader;

use super::{Metadata, frame_at, mask_in_tag};
use crate::audio_file::bytes::Bytes;

/// The length of the ID3 tag that these ten bytes start, or 0.
pub(in crate::audio_file) fn id3_bytes(header: &[u8]) -> u64 {
    let [b'I', b'D', b'3', _, _, flags, size @ ..] = header else { return 0 };
    let footer_bytes = if flags & 0x10 == 0 { 0 } else { 10 };
    10 + size.iter().fold(0, |sum, &byte| sum << 7 | u64::from(byte & 0x7F)) + footer_bytes
}

impl Metadata {
    pub(in crate::audio_file) fn add_id3(&mut self, tag: &Bytes, rate_hz: u32) {
        if tag.len() == 0 {
            return;
        }
        let stream = MediaSourceStream::new(Box::new(tag.clone()), Default::default());
        match Id3v2Reader::try_new(stream, Default::default()).and_then(|mut reader| reader.read_all()) {
            Ok(found) => {
                self.add_revision(&found.revision);
                for side_data in &found.side_data {
                    if let MetadataSideData::Chapters(chapters) = side_data {
                        self.add_chapters(chapters, rate_hz);
                    }
                }
            }
            Err(_) => self.add_other("an ID3 tag that cannot be read"),
        }
    }

    /// Returns the channel mask, if a tag gives one.
    pub(in crate::audio_file) fn add_all(
        &mut self,
        format: &mut dyn FormatReader,
        rate_hz: u32,
    ) -> Option<u32> {
        if let Some(chapters) = format.chapters() {
            self.add_chapters(chapters, rate_hz);
        }
        let (mut log, mut mask) = (format.metadata(), None);
        while let Some(revision) = log.current() {
            self.add_revision(revision);
            let mut tags = revision.media.tags.iter();
            mask = tags.find_map(|tag| mask_in_tag(&tag.raw.key, &tag.raw.value.to_string())).or(mask);
            if log.pop().is_none() {
                break;
            }
        }
        self.interpret_tags(rate_hz);
        mask
    }

    fn add_revision(&mut self, revision: &MetadataRevision) {
        let kind = revision.info.metadata;
        let has_own_names = [METADATA_ID_FLAC, METADATA_ID_VORBIS_COMMENT].contains(&kind);
        for container in revision.per_track.iter().map(|track| &track.metadata).chain([&revision.media]) {
            if !container.visuals.is_empty() {
                self.add_other("pictures");
            }
            for tag in &container.tags {
                match (standard(tag).filter(|_| !has_own_names), &tag.raw.value) {
                    (Some((name, value)), _) => self.add_tag(name, &value),
                    (None, RawValue::Binary(_)) => self.add_other(format!("the tag {}", tag.raw.key)),
                    (None, value) => {
                        self.add_tag(&own_name(tag, kind == METADATA_ID_ID3V2), &value.to_string())
                    }
                }
            }
        }
    }

    fn add_chapters(&mut self, group: &ChapterGroup, rate_hz: u32) {
        for item in &group.items {
            match item {
                ChapterGroupItem::Group(inner) => self.add_chapters(inner, rate_hz),
                ChapterGroupItem::Chapter(chapter) => {
                    let title = chapter.tags.iter().filter_map(standard).find(|(name, _)| *name == "TITLE");
                    let frame = frame_at(chapter.start_time.as_secs_f64(), rate_hz);
                    self.add_marker(frame, 0, title.unwrap_or_default().1);
                }
            }
        }
    }
}

/// The key, less the target that Matroska or the domain that MP4 puts before it. A user's own ID3 frame has
/// its name in a field.
fn own_name(tag: &Tag, is_id3: bool) -> String {
    match tag.raw.sub_fields.as_deref() {
        Some([description, ..]) if is_id3 && tag.raw.key == "TXXX" => description.value.to_string(),
        _ => tag.raw.key.rsplit(['@', ':']).next().unwrap_or_default().into(),
    }
}

fn standard(tag: &Tag) -> Option<(&'static str, String)> {
    use StandardTag::*;
    Some(match tag.std.as_ref()? {
        TrackTitle(text) | ChapterTitle(text) | MovieTitle(text) => ("TITLE", text.to_string()),
        Artist(text) => ("ARTIST", text.to_string()),
        Album(text) => ("ALBUM", text.to_string()),
        AlbumArtist(text) => ("ALBUMARTIST", text.to_string()),
        Composer(text) => ("COMPOSER", text.to_string()),
        Genre(text) => ("GENRE", text.to_string()),
        Comment(text) | Description(text) => ("COMMENT", text.to_string()),
        Copyright(text) => ("COPYRIGHT", text.to_string()),
        Lyrics(text) => ("LYRICS", text.to_string()),
        IdentIsrc(text) => ("ISRC", text.to_string()),
        Encoder(text) | EncoderSettings(text) => ("ENCODER", text.to_string()),
        RecordingDate(text) | ReleaseDate(text) => ("DATE", text.to_string()),
        RecordingYear(year) | ReleaseYear(year) => ("DATE", year.to_string()),
        // ID3v1 has 0 for none.
        TrackNumber(0) => ("TRACKNUMBER", String::new()),
        TrackNumber(number) => ("TRACKNUMBER", number.to_string()),
        TrackTotal(number) => ("TRACKTOTAL", number.to_string()),
        DiscNumber(number) => ("DISCNUMBER", number.to_string()),
        DiscTotal(number) => ("DISCTOTAL", number.to_string()),
        Bpm(number) => ("BPM", number.to_string()),
        _ => return None,
    })
}
