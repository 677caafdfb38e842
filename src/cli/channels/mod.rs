//! Which speaker each channel of a file is for.

mod ixml;
mod labels;

use std::str::FromStr;

use super::input::Info;
use super::{Error, Result};
use crate::acoustics::Layout;
use crate::presets::fold;
use labels::Label;

/// Each layout with its name for `--layout`, and its usual WAV mask.
const LAYOUTS: [(Layout, &str, u32); 7] = [
    (Layout::Mono, "mono", 0x4),
    (Layout::Stereo, "stereo", 0x3),
    (Layout::Quad, "quad", 0x33),
    (Layout::Surround50, "5.0", 0x37),
    (Layout::Surround51, "5.1", 0x3F),
    (Layout::Surround71, "7.1", 0x63F),
    (Layout::Ring, "ring", 0),
];

/// Orders that go by a name. Each is given for 7.1, and a smaller layout leaves out what it lacks.
const CONVENTIONS: [(&str, &str); 5] = [
    ("wav", "L R C LFE Lb Rb Ls Rs"),
    ("smpte", "L R C LFE Ls Rs Lb Rb"),
    ("itu", "L R C LFE Ls Rs Lb Rb"),
    ("film", "L C R Ls Rs Lb Rb LFE"),
    ("dts", "L R Ls Rs C LFE Lb Rb"),
];

/// This names two inner front speakers, but libsndfile and older programs write it for any 7.1.
const OLD_7_1_MASK: u32 = 0xFF;

pub(super) fn layout_of_count(count: usize) -> Result<Layout> {
    let found = LAYOUTS.iter().find(|(layout, ..)| layout.channels() == count);
    found.map(|&(layout, ..)| layout).ok_or_else(|| {
        let fitting = LAYOUTS.map(|(layout, name, _)| format!("{} ({name})", layout.channels()));
        format!("{count} channels fit no layout; the counts that do are {}", fitting.join(", ")).into()
    })
}

/// A layout, and the order in which a file holds it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Order {
    pub layout: Layout,
    /// For each channel of the file, its channel in the layout.
    pub slots: Vec<usize>,
}

impl Order {
    fn as_in_wav(layout: Layout) -> Self {
        Self { layout, slots: (0..layout.channels()).collect() }
    }

    /// The order that the file states. What is assumed goes into `notes`.
    pub fn of_file(info: &Info, notes: &mut Vec<String>) -> Result<Self> {
        let usual = Self::as_in_wav(layout_of_count(info.channels)?);
        let mask = info.mask.filter(|mask| mask.count_ones() as usize == info.channels);
        let named = info.metadata.ixml.as_deref().and_then(|ixml| ixml::order(ixml, info.channels));
        match (mask, named) {
            (Some(mask), Some(named)) if named != usual => Err(format!(
                "its iXML track names ({}) contradict its channel mask ({mask:#x}); say which is right: \
                 --layout {} for the names, or --layout wav for the mask",
                named.describe(" "),
                named.flag_value()
            )
            .into()),
            (_, Some(named)) => {
                if named != usual {
                    notes.push(format!(
                        "its channels are taken as {}, from its iXML track names",
                        named.describe(" ")
                    ));
                }
                Ok(named)
            }
            // One or two channels can be nothing else, whichever speakers they were meant for.
            _ if info.channels <= 2 => Ok(usual),
            (Some(mask), None) if mask != OLD_7_1_MASK => {
                let placed =
                    labels::of_mask(mask, usual.layout.roles().len()).and_then(|it| labels::order(&it));
                if placed.is_some_and(|placed| placed.layout.roles() == usual.layout.roles()) {
                    return Ok(usual);
                }
                let remedy = format!("to take its channels as {}, add --layout wav", usual.describe(" "));
                Err(format!("its channel mask ({mask:#x}) names speakers that fit no layout; {remedy}")
                    .into())
            }
            _ => {
                let reason = match info.mask {
                    None | Some(0) => "it does not name its channels".into(),
                    Some(mask) => format!("its channel mask ({mask:#x}) is not a usual one"),
                };
                notes.push(format!("{reason}; they are taken as {} (see --layout)", usual.describe(" ")));
                Ok(usual)
            }
        }
    }

    /// The mask of an output in this order, given the input's.
    pub fn mask(&self, stated: Option<u32>) -> u32 {
        let is_usual = *self == Self::as_in_wav(self.layout) && self.slots.len() > 2;
        let usual = LAYOUTS.iter().find(|(layout, ..)| *layout == self.layout && is_usual);
        stated.or(usual.map(|&(.., mask)| mask)).unwrap_or(0)
    }

    fn describe(&self, separator: &str) -> String {
        let roles = self.slots.iter().filter_map(|&slot| self.layout.roles().get(slot));
        roles.map(|&role| role.name()).collect::<Vec<_>>().join(separator)
    }

    /// What to write after `--layout` for this order.
    fn flag_value(&self) -> String {
        let named = CONVENTIONS.iter().find(|(_, names)| Self::by_convention(self.layout, names) == *self);
        named.map_or_else(|| self.describe(","), |&(name, _)| name.into())
    }

    fn by_convention(layout: Layout, names: &str) -> Self {
        let slot = |name| layout.roles().iter().position(|&role| role.name() == name);
        let unplaced = layout.roles().len()..layout.channels();
        Self { layout, slots: names.split(' ').filter_map(slot).chain(unplaced).collect() }
    }
}

/// The value of `--layout`.
#[derive(Clone, Debug)]
pub(super) enum Choice {
    Exact(Order),
    /// One of `CONVENTIONS`, for as many channels as each file has.
    Convention(&'static str),
}

impl Choice {
    pub fn order(&self, channels: usize) -> Result<Order> {
        let layout = layout_of_count(channels)?;
        match self {
            Self::Convention(names) => Ok(Order::by_convention(layout, names)),
            Self::Exact(order) if order.layout == layout => Ok(order.clone()),
            Self::Exact(order) => {
                Err(format!("it has {channels} channels, but --layout names {}", order.slots.len()).into())
            }
        }
    }
}

impl FromStr for Choice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let folded = fold(text);
        let convention = CONVENTIONS.iter().find(|(name, _)| folded.contains(name));
        let size = convention.map_or(folded.clone(), |(name, _)| folded.replacen(name, "", 1));
        let layout = LAYOUTS.iter().find(|(_, name, _)| fold(name) == size).map(|&(layout, ..)| layout);
        let exact = match (layout, convention) {
            (Some(layout), Some((_, names))) => Some(Order::by_convention(layout, names)),
            (Some(layout), None) => Some(Order::as_in_wav(layout)),
            (None, Some((_, names))) if size.is_empty() => return Ok(Self::Convention(names)),
            _ => {
                let words = text.split([',', ' ']).filter(|word| !word.is_empty());
                words.map(Label::named).collect::<Option<Vec<_>>>().and_then(|labels| labels::order(&labels))
            }
        };
        exact.map(Self::Exact).ok_or_else(|| {
            format!(
                "give a layout ({}), an order ({}), both (5.1-film), or the channels of a layout (L,C,R,Ls,Rs,LFE)",
                LAYOUTS.map(|(_, name, _)| name).join(", "),
                CONVENTIONS.map(|(name, _)| name).join(", ")
            )
            .into()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slots(choice: &str, channels: usize) -> Vec<usize> {
        choice.parse::<Choice>().unwrap().order(channels).unwrap().slots
    }

    #[test]
    fn orders_are_named_in_several_ways() {
        for choice in ["film", "5.1-Film", "film 5.1", "L,C,R,Ls,Rs,LFE", "fl fc fr bl br lfe"] {
            assert_eq!(slots(choice, 6), [0, 2, 1, 4, 5, 3], "{choice}");
        }
        assert_eq!(slots("smpte", 6), slots("5.1", 6));
        assert_eq!(slots("film", 8), [0, 2, 1, 6, 7, 4, 5, 3]);
        for choice in ["smpte", "L,R,C,LFE,Ls,Rs,Lrs,Rrs", "L,R,C,LFE,Lss,Rss,Ls,Rs"] {
            assert_eq!(slots(choice, 8), [0, 1, 2, 3, 6, 7, 4, 5], "{choice}");
        }
    }

    #[test]
    fn a_list_must_be_a_whole_layout() {
        for choice in ["L,L", "L,R,C", "L,R,C,LFE,Ls,Ls", "6.1", "", "filmy"] {
            assert!(choice.parse::<Choice>().is_err(), "{choice}");
        }
    }
}
