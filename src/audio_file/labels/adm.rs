//! The Audio Definition Model of ITU-R BS.2076: a chna chunk ties each track to a definition, which is a
//! common one of BS.2094 or stands in the axml chunk.

use roxmltree::{Document, Node};

use super::{AMBISONICS, Label, Labels, Naming, Row};
use crate::audio_file::Result;
use crate::audio_file::bytes::{little, text};

const ENTRY_BYTES: usize = 40;

/// The common channels, from AC_00010001 on.
const COMMON: &str = "L R C LFE Ls Rs Lc Rc Cs Sl Sr Tc Tfl Tfc Tfr Tbl Tbc Tbr Tsl Tsr Bfc Bfl Bfr Lw Rw ? ? \
                      Lb Rb Tbl Tbr LFE LFE Tfl Tfr Lc Rc Lw Rw Tbc Lb Rb Bfl Bfr";
/// The same channels in a cube are numbered from here.
const CARTESIAN: u32 = 0x800;
const FIRST_CUSTOM: u32 = 0x1000;

pub(in crate::audio_file) fn labels(chna: &[u8], axml: &[u8], channels: usize) -> Result<Option<Labels>> {
    let axml = text(axml);
    let document = Document::parse(&axml).ok();
    let mut speakers = vec![None; channels];
    for entry in chna.get(4..).unwrap_or_default().as_chunks::<ENTRY_BYTES>().0 {
        // Tracks count from 1, and a spare entry has 0.
        let track = little(entry, 0, 2).and_then(|track| (track as usize).checked_sub(1));
        let Some(speaker) = track.and_then(|track| speakers.get_mut(track)) else { continue };
        // AT_yyyyxxxx_zz or AC_yyyyxxxx: a type and a number.
        let id = text(&entry[14..28]);
        let hex = |range| id.get(range).and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let custom = || document.as_ref().and_then(|document| defined(document, &id));
        let label = match (hex(3..7), hex(7..11)) {
            (Some(1), Some(number @ 1..FIRST_CUSTOM)) => common(number),
            (Some(1), _) => custom(),
            (Some(2), _) => return Err(unrendered("a matrix encoding")),
            (Some(3), _) => return Err(unrendered("objects")),
            (Some(4), _) => return Err(AMBISONICS.into()),
            // The two ears of a binaural mix.
            (Some(5), Some(number @ 1..=2)) => common(number),
            _ => None,
        };
        *speaker = speaker.or(label);
    }
    Ok(Labels::new(Naming::Adm, speakers))
}

fn unrendered(what: &str) -> crate::audio_file::Error {
    format!("it is an ADM file with {what}, not only speakers' channels; render it to a speaker layout first")
        .into()
}

fn common(number: u32) -> Option<Label> {
    Label::named(COMMON.split(' ').nth((number % CARTESIAN).checked_sub(1)? as usize)?)
}

/// Follows a track's format to its stream's, and that to its channel's.
fn defined(document: &Document, id: &str) -> Option<Label> {
    let element = |tag: &str, id: &str| {
        let key = format!("{tag}ID");
        document
            .descendants()
            .find(|node| node.attribute(&*key).is_some_and(|it| it.eq_ignore_ascii_case(id)))
    };
    let linked = || {
        let stream = child(element("audioTrackFormat", id)?, "audioStreamFormatIDRef")?;
        child(element("audioStreamFormat", stream)?, "audioChannelFormatIDRef")
    };
    // Without the links, the numbers are the same by custom.
    let channel_id = linked().map_or(format!("AC_{}", id.get(3..11)?), String::from);
    let Some(channel) = element("audioChannelFormat", &channel_id) else {
        return common(u32::from_str_radix(channel_id.get(7..)?, 16).ok().filter(|&it| it < FIRST_CUSTOM)?);
    };
    // A label may be a URN that ends in the name.
    let name = child(channel, "speakerLabel").and_then(|label| label.rsplit(':').next());
    name.and_then(|name| by_direction(name).or_else(|| Label::within(name)))
        .or_else(|| Label::named(channel.attribute("audioChannelFormatName")?))
}

fn child<'a>(node: Node<'a, '_>, tag: &str) -> Option<&'a str> {
    Some(node.descendants().find(|child| child.tag_name().name() == tag)?.text()?.trim())
}

/// The names of BS.2051, such as M+110: a layer, and an azimuth that is positive to the left.
fn by_direction(name: &str) -> Option<Label> {
    let (layer, azimuth) = name.split_at(name.find(['+', '-'])?);
    let side = if azimuth.starts_with('+') { Label::Left } else { Label::Right };
    let degrees: u32 = if &azimuth[1..] == "SC" { 15 } else { azimuth[1..].parse().ok()? };
    Some(match (layer, degrees) {
        ("M", 0) => Label::Center,
        ("M", 1..25) => side(Row::Inner),
        ("M", 25..40) => side(Row::Front),
        ("M", 40..75) => side(Row::Wide),
        ("M", 75..100) => side(Row::Side),
        ("M", 100..125) => side(Row::Surround),
        ("M", 125..180) => side(Row::Back),
        ("M", 180) => Label::BackCenter,
        ("U" | "UH", 0) => Label::TopFrontCenter,
        ("U" | "UH", 1..70) => side(Row::TopFront),
        ("U" | "UH", 70..100) => side(Row::TopSide),
        ("U" | "UH", 100..180) => side(Row::TopBack),
        ("U" | "UH", 180) => Label::TopBackCenter,
        ("T", _) => Label::TopCenter,
        ("B", 0) => Label::BottomCenter,
        ("B", 1..70) => side(Row::Bottom),
        _ => return None,
    })
}
