//! The many names of a speaker.

use super::{Order, layout_of_count};
use crate::acoustics::{Pair, Role};
use crate::presets::fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    Center,
    Lfe,
    Left(Row),
    Right(Row),
}

/// From front to back. A plain "surround" is the side pair beside a back pair, and the back pair beside
/// a side pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Row {
    Front,
    Side,
    Surround,
    Back,
}

/// Each label's bit in a WAV mask, in the mask's order, and its folded names.
const LABELS: [(Label, u32, &str); 10] = [
    (Label::Left(Row::Front), 0x1, "l fl lf left frontleft leftfront"),
    (Label::Right(Row::Front), 0x2, "r fr rf right frontright rightfront"),
    (Label::Center, 0x4, "c fc center centre frontcenter frontcentre"),
    (Label::Lfe, 0x8, "lfe sub sw subwoofer"),
    (
        Label::Left(Row::Back),
        0x10,
        "lb bl lr rl lrs lsr lbs backleft leftback rearleft leftrear leftrearsurround",
    ),
    (
        Label::Right(Row::Back),
        0x20,
        "rb br rr rrs rsr rbs backright rightback rearright rightrear rightrearsurround",
    ),
    (Label::Left(Row::Side), 0x200, "sl lss sideleft leftside leftsidesurround"),
    (Label::Right(Row::Side), 0x400, "sr rss sideright rightside rightsidesurround"),
    (Label::Left(Row::Surround), 0, "ls leftsurround surroundleft"),
    (Label::Right(Row::Surround), 0, "rs rightsurround surroundright"),
];

impl Label {
    pub fn named(name: &str) -> Option<Self> {
        let name = fold(name);
        LABELS
            .iter()
            .find(|(.., names)| names.split(' ').any(|known| known == name))
            .map(|&(label, ..)| label)
    }
}

/// The first `count` speakers of a mask, if all of them have labels.
pub(super) fn of_mask(mask: u32, count: usize) -> Option<Vec<Label>> {
    let bits = (0..u32::BITS).map(|bit| 1 << bit).filter(|bit| mask & bit != 0).take(count);
    bits.map(|bit| LABELS.iter().find(|(_, known, _)| *known == bit).map(|&(label, ..)| label)).collect()
}

/// The order of these channels, if they are exactly those of a layout.
pub(super) fn order(labels: &[Label]) -> Option<Order> {
    let layout = layout_of_count(labels.len()).ok()?;
    let pair = |row: Row| match row {
        Row::Front => Pair::Front,
        _ if labels
            .iter()
            .any(|label| matches!(*label, Label::Left(ahead) if ahead != Row::Front && ahead < row)) =>
        {
            Pair::Back
        }
        _ => Pair::Surround,
    };
    let role = |label: &Label| match *label {
        Label::Center => Role::Center,
        Label::Lfe => Role::Lfe,
        Label::Left(row) => Role::Left(pair(row)),
        Label::Right(row) => Role::Right(pair(row)),
    };
    let slots: Vec<usize> =
        labels.iter().map(|label| layout.channel_of(role(label))).collect::<Option<_>>()?;
    (0..slots.len()).all(|slot| slots.contains(&slot)).then_some(Order { layout, slots })
}
