//! The value of `--layout`.

use std::str::FromStr;

use super::order::{Order, layout_of_count};
use crate::acoustics::Layout;
use crate::acoustics::Speaker::{self, *};
use crate::audio_file::Label;
use crate::cli::{Error, Result};
use crate::presets::fold;
use crate::settings::ChannelOrder;

const BEDS: [(&str, &str); 20] = [
    ("mono", "C"),
    ("stereo", "L R"),
    ("2.0", "L R"),
    ("2.1", "L R LFE"),
    ("3.0", "L R C"),
    ("lcr", "L R C"),
    ("3.1", "L R C LFE"),
    ("quad", "L R Ls Rs"),
    ("4.0", "L R C Cs"),
    ("lcrs", "L R C Cs"),
    ("4.1", "L R C LFE Cs"),
    ("5.0", "L R C Ls Rs"),
    ("5.1", "L R C LFE Ls Rs"),
    ("6.0", "L R C Cs Ls Rs"),
    ("6.1", "L R C LFE Cs Ls Rs"),
    ("7.0", "L R C Lb Rb Ls Rs"),
    ("7.1", "L R C LFE Lb Rb Ls Rs"),
    ("sdds", "L R C LFE Lc Rc Ls Rs"),
    ("9.0", "L R C Lb Rb Ls Rs Lw Rw"),
    ("9.1", "L R C LFE Lb Rb Ls Rs Lw Rw"),
];

/// A single pair of heights is the front one, as in a WAV mask.
const HEIGHTS: [(&str, &str); 4] =
    [("", ""), ("2", "Ltf Rtf"), ("4", "Ltf Rtf Ltb Rtb"), ("6", "Ltf Rtf Ltm Rtm Ltb Rtb")];

const DTS: &[Speaker] = &[Left, Right, SurroundLeft, SurroundRight, Center, Lfe];

/// An order that goes by a name, and suits any layout.
type Convention = fn(Layout) -> Vec<usize>;

const CONVENTIONS: [(&str, Convention); 5] = [
    ("wav", |layout| Order::for_mask(layout).slots),
    ("smpte", |layout| layout.slots(ChannelOrder::Smpte)),
    ("itu", |layout| layout.slots(ChannelOrder::Smpte)),
    ("film", |layout| layout.slots(ChannelOrder::Film)),
    ("dts", |layout| layout.slots_led_by(DTS)),
];

#[derive(Clone, Debug)]
pub(in crate::cli) enum Choice {
    Exact(Order),
    /// For whatever layout each file has.
    Convention(Convention),
}

impl Choice {
    /// `stated` is the layout that the file's own labels give. It counts where its number of channels does
    /// not settle the matter.
    pub fn order(&self, channels: usize, stated: Option<Layout>) -> Result<Order> {
        match self {
            Self::Convention(slots) => {
                let layout = match (layout_of_count(channels), stated) {
                    (Ok(Layout::Ring) | Err(_), Some(stated)) => stated,
                    (usual, _) => usual?,
                };
                Ok(Order { layout, slots: slots(layout) })
            }
            Self::Exact(order) if order.slots.len() == channels => Ok(order.clone()),
            Self::Exact(order) => {
                Err(format!("it has {channels} channels, but --layout names {}", order.slots.len()).into())
            }
        }
    }
}

/// What to write after `--layout` for this order.
pub(super) fn flag_value(order: &Order) -> String {
    let is_usual = layout_of_count(order.slots.len()).is_ok_and(|usual| usual == order.layout);
    let named = CONVENTIONS.iter().find(|(_, slots)| is_usual && slots(order.layout) == order.slots);
    named.map_or_else(|| order.describe(","), |&(name, _)| name.into())
}

fn listed(names: &str) -> Option<Vec<Label>> {
    names.split([',', ' ', '+']).filter(|word| !word.is_empty()).map(Label::named).collect()
}

fn layout_named(folded: &str) -> Option<Layout> {
    if folded == "ring" {
        return Some(Layout::Ring);
    }
    let mut all = BEDS.iter().flat_map(|bed| HEIGHTS.iter().map(move |heights| (bed, heights)));
    let (bed, heights) = all.find(|(bed, heights)| fold(bed.0) + heights.0 == folded)?;
    Some(Order::of_labels(&listed(&format!("{} {}", bed.1, heights.1))?).ok()?.layout)
}

impl FromStr for Choice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some(labels) = listed(text).filter(|labels| !labels.is_empty()) {
            return Order::of_labels(&labels).map(Self::Exact);
        }
        let folded = fold(text);
        let convention = CONVENTIONS.iter().find(|(name, _)| folded.contains(name));
        let size = convention.map_or(folded.clone(), |(name, _)| folded.replacen(name, "", 1));
        match (layout_named(&size), convention) {
            (Some(layout), Some((_, slots))) => Ok(Self::Exact(Order { layout, slots: slots(layout) })),
            (Some(layout), None) => Ok(Self::Exact(Order::for_mask(layout))),
            (None, Some(&(_, slots))) if size.is_empty() => Ok(Self::Convention(slots)),
            _ => Err(format!(
                "give a layout ({}, ring; with heights as in 7.1.4), an order ({}), both (5.1-film), \
                 or a list of speakers (L,C,R,Ls,Rs,LFE) out of {}",
                BEDS.map(|(name, _)| name).join(", "),
                CONVENTIONS.map(|(name, _)| name).join(", "),
                Speaker::ALL.iter().map(|speaker| speaker.name()).collect::<Vec<_>>().join(" "),
            )
            .into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn speakers(choice: &str, channels: usize) -> String {
        choice.parse::<Choice>().unwrap().order(channels, None).unwrap().describe(" ")
    }

    #[test]
    fn orders_are_named_in_several_ways() {
        for choice in ["film", "5.1-Film", "film 5.1", "L,C,R,Ls,Rs,LFE", "fl fc fr bl br lfe"] {
            assert_eq!(speakers(choice, 6), "L C R Ls Rs LFE", "{choice}");
        }
        assert_eq!(speakers("smpte", 6), speakers("5.1", 6));
        assert_eq!(speakers("film", 8), "L C R Ls Rs Lb Rb LFE");
        assert_eq!(speakers("dts", 8), "L R Ls Rs C LFE Lb Rb");
        for choice in ["smpte", "L,R,C,LFE,Ls,Rs,Lrs,Rrs", "L,R,C,LFE,Lss,Rss,Ls,Rs"] {
            assert_eq!(speakers(choice, 8), "L R C LFE Ls Rs Lb Rb", "{choice}");
        }
        assert_eq!(speakers("6.1-film", 7), "L C R Ls Cs Rs LFE");
        assert_eq!(speakers("sdds", 8), "L R C LFE Ls Rs Lc Rc");
        assert_eq!(speakers("9.1.6-smpte", 16), "L R C LFE Ls Rs Lb Rb Lw Rw Ltf Rtf Ltm Rtm Ltb Rtb");
    }

    #[test]
    fn what_is_no_layout_is_refused() {
        for choice in ["L,L", "L,R,C,LFE,Ls,Ls", "L,R,X", "8.3", "7.1.3", "", "filmy"] {
            assert!(choice.parse::<Choice>().is_err(), "{choice}");
        }
    }
}
