//! The order and the labels of an output that has the input's channels.

use super::order::Order;
use super::stated::{by_labels, by_mask};
use crate::acoustics::Layout;
use crate::audio_file::{Info, Naming};

#[derive(Clone, Debug, Default)]
pub(in crate::cli) struct Labelling {
    /// 0 names no speakers.
    pub mask: u32,
    pub tracks: Tracks,
}

/// What becomes of the chunks that describe each track, which are iXML and ADM's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::cli) enum Tracks {
    /// The output has other channels.
    #[default]
    Dropped,
    Kept,
    /// They are wrong, or are missing where no mask will do. These are the speakers' names.
    Named(Vec<&'static str>),
}

impl Labelling {
    /// For a file that has nothing to inherit.
    pub fn new(order: &Order) -> Self {
        let is_plain = order.layout == Layout::Ring || order.slots.len() <= 2 && order.is_usual();
        match order.mask() {
            _ if is_plain => Self { mask: 0, tracks: Tracks::Kept },
            Some(mask) => Self { mask, tracks: Tracks::Kept },
            None => Self { mask: 0, tracks: names(order) },
        }
    }

    /// `order` is the input's, and `is_chosen` says that `--layout` gave it. A WAV keeps its order, so that it
    /// can take the input's place. Labels of other kinds have no place in a WAV, and give way to a mask.
    pub fn of_render(info: &Info, order: &Order, is_chosen: bool, needs_mask: bool) -> (Order, Self) {
        let labelled = by_labels(info).ok().flatten();
        let has_foreign_labels =
            labelled.as_ref().is_some_and(|it| matches!(it.1, Naming::Apple | Naming::FileNames));
        let is_sorted = needs_mask || has_foreign_labels && !is_chosen;
        let output = if is_sorted { Order::for_mask(order.layout) } else { order.clone() };

        let mut labelling = Self::new(&output);
        // Whatever mask the input has is as good for the output, unless something has overruled it.
        let is_overruled = is_chosen || is_sorted || matches!(labelled, Some((_, Naming::Adm)));
        if output == *order && (!is_overruled || by_mask(info).as_ref() == Some(order)) {
            labelling.mask = info.mask.unwrap_or(labelling.mask);
        }
        match labelled {
            Some((labelled, Naming::Ixml | Naming::Adm)) if labelled == output => {
                labelling.tracks = Tracks::Kept
            }
            Some((_, Naming::Ixml | Naming::Adm)) => labelling.tracks = names(&output),
            None if is_chosen && info.metadata.chunk(b"chna").is_some() => labelling.tracks = names(&output),
            _ => {}
        }
        (output, labelling)
    }
}

fn names(order: &Order) -> Tracks {
    Tracks::Named(order.speakers().map(|speaker| speaker.name()).collect())
}
