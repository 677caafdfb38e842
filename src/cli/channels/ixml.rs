//! The channel order that an iXML chunk's track list gives.

use roxmltree::{Document, Node};

use super::Order;
use super::labels::{self, Label};

/// None unless the tracks are named as the speakers of a layout: most name microphones or actors.
pub(super) fn order(chunk: &[u8], channels: usize) -> Option<Order> {
    // Recorders pad the chunk, and are careless with the text in its other parts.
    let text = String::from_utf8_lossy(chunk);
    let list = &text[text.find("<TRACK_LIST")?..];
    let list = list.split_inclusive("</TRACK_LIST>").next()?;
    // A bare ampersand in a name would make it all unreadable, and no speaker's name has one.
    let list = list.replace('&', " ");
    let document = Document::parse(&list).ok()?;

    let mut tracks: Vec<Node> = document.descendants().filter(|node| node.has_tag_name("TRACK")).collect();
    if tracks.len() != channels {
        return None;
    }
    let number = |track: &Node, tag| field(track, tag)?.parse::<u32>().ok();
    tracks.sort_by_key(|track| number(track, "INTERLEAVE_INDEX").or_else(|| number(track, "CHANNEL_INDEX")));
    ["NAME", "FUNCTION"].into_iter().find_map(|tag| {
        let labels: Option<Vec<Label>> = tracks.iter().map(|track| label(field(track, tag)?)).collect();
        labels::order(&labels?)
    })
}

fn field<'a>(track: &Node<'a, '_>, tag: &str) -> Option<&'a str> {
    Some(track.children().find(|child| child.has_tag_name(tag))?.text()?.trim())
}

/// Finds the speaker in a name such as "Ls-5.1", "Reel 2 Mix.Ls" or "Left Surround".
fn label(name: &str) -> Option<Label> {
    let words: Vec<&str> =
        name.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    (1..=3).rev().find_map(|length| words.windows(length).rev().find_map(|run| Label::named(&run.concat())))
}
