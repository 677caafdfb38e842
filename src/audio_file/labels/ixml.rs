//! The track list of an iXML chunk.

use std::ops::Range;

use roxmltree::{Document, Node};

use super::{AMBISONICS, Label, Labels, Naming, Row};
use crate::audio_file::Result;

/// Where the list stands in the chunk, or else where one could. Recorders pad the chunk, and are careless
/// with the text in its other parts.
pub(crate) fn place_of_track_list(chunk: &[u8]) -> Option<Range<usize>> {
    let find = |tag: &[u8]| chunk.windows(tag.len()).position(|window| window == tag);
    let end_tag = b"</TRACK_LIST>";
    match find(b"<TRACK_LIST").zip(find(end_tag)) {
        Some((start, end)) if start < end => Some(start..end + end_tag.len()),
        _ => find(b"</BWFXML>").map(|end| end..end),
    }
}

/// None unless every track is named as a speaker: most name microphones or actors.
pub(in crate::audio_file) fn labels(chunk: &[u8], channels: usize) -> Result<Option<Labels>> {
    let Some(list) = place_of_track_list(chunk) else { return Ok(None) };
    // A bare ampersand in a name would make it all unreadable, and no speaker's name has one.
    let list = String::from_utf8_lossy(&chunk[list]).replace('&', " ");
    let Ok(document) = Document::parse(&list) else { return Ok(None) };

    let mut tracks: Vec<Node> = document.descendants().filter(|node| node.has_tag_name("TRACK")).collect();
    let number = |track: &Node, tag| field(track, tag).parse::<u32>().ok();
    tracks.sort_by_key(|track| number(track, "INTERLEAVE_INDEX").or_else(|| number(track, "CHANNEL_INDEX")));
    let columns = ["NAME", "FUNCTION"]
        .map(|tag| tracks.iter().map(|track| field(track, tag).to_uppercase()).collect::<Vec<_>>());
    if channels > 1 && columns.iter().any(|names| is_ambisonic(names)) {
        return Err(AMBISONICS.into());
    }
    let speakers = columns.iter().filter(|names| names.len() == channels).find_map(|names| speakers(names));
    Ok(speakers.and_then(|speakers| Labels::new(Naming::Ixml, speakers.into_iter().map(Some).collect())))
}

fn field<'a>(track: &Node<'a, '_>, tag: &str) -> &'a str {
    track.children().find(|child| child.has_tag_name(tag)).and_then(|it| it.text()).unwrap_or_default().trim()
}

/// Numbered components, those of B-format, or the capsules of A-format.
fn is_ambisonic(names: &[String]) -> bool {
    let has = |word: &str| names.iter().any(|name| name.split([' ', '-', '_', '.']).any(|it| it == word));
    [&["ACN0", "ACN1"][..], &["W", "X", "Y"], &["FLU", "FRD", "BLD", "BRU"]]
        .iter()
        .any(|words| words.iter().all(|word| has(word)))
}

fn speakers(names: &[String]) -> Option<Vec<Label>> {
    // In iXML's own list, B is for bottom, and Tc stands between Tl and Tr.
    let has_top_row = names.iter().any(|name| name.starts_with("TL-") || name.starts_with("VOG-"));
    let has_rear = names.iter().any(|name| name.starts_with("LS-"));
    let label = |name: &String| match name.strip_suffix("-GENERIC") {
        Some("TC") if has_top_row => Some(Label::TopFrontCenter),
        Some("BL") if has_rear => Some(Label::Left(Row::Bottom)),
        Some("BR") if has_rear => Some(Label::Right(Row::Bottom)),
        Some("BC") if has_rear => Some(Label::BottomCenter),
        _ => Label::within(name),
    };
    let labels: Vec<Label> = names.iter().map(label).collect::<Option<_>>()?;
    let is_repeated = |index: usize| labels[index] != Label::Lfe && labels[..index].contains(&labels[index]);
    (!(0..labels.len()).any(is_repeated)).then_some(labels)
}
