//! The order that a file states, by its mask and its labels.

use super::choice::flag_value;
use super::order::{Order, layout_of_count};
use crate::acoustics::Layout;
use crate::audio_file::{Info, Label, Naming, Row};
use crate::cli::Result;

/// This names two inner front speakers, but libsndfile and older programs write it for any 7.1.
const OLD_7_1_MASK: u32 = 0xFF;

/// The speakers that a mask has no bits for, in the order in which programs put them after the others.
const BEYOND_THE_MASK: [Label; 4] =
    [Label::Left(Row::TopSide), Label::Right(Row::TopSide), Label::Left(Row::Wide), Label::Right(Row::Wide)];

/// What is assumed goes into `notes`.
pub(in crate::cli) fn order_of_file(info: &Info, notes: &mut Vec<String>) -> Result<Order> {
    let masked = by_mask(info);
    let Some((named, naming)) = by_labels(info)? else {
        let Some(masked) = masked else { return assumed(info, notes) };
        // Some programs set as many bits as there are channels, which past 5.1 is no real layout.
        if let Some(mask) = info.mask.filter(|mask| mask.trailing_ones() as usize == info.channels.max(7)) {
            let speakers = masked.describe(" ");
            notes.push(format!(
                "its channel mask ({mask:#x}) may be a mere count; it names {speakers} (see --layout)"
            ));
        }
        return Ok(masked);
    };
    let source = source(naming);
    match masked {
        Some(masked) if masked == named => {}
        Some(masked) if masked.layout == named.layout && naming == Naming::Ixml => {
            return Err(format!(
                "its {source} ({}) contradict its channel mask ({:#x}); say which is right: \
                 --layout {} for the names, or --layout {} for the mask",
                named.describe(" "),
                info.mask.unwrap_or_default(),
                flag_value(&named),
                flag_value(&masked),
            )
            .into());
        }
        None if named == Order::for_mask(named.layout) => {}
        _ => notes.push(format!("its channels are taken as {}, from its {source}", named.describe(" "))),
    }
    Ok(named)
}

fn source(naming: Naming) -> &'static str {
    match naming {
        Naming::Ixml => "iXML track names",
        Naming::Adm => "ADM labels",
        Naming::Apple => "channel layout tag",
        Naming::FileNames => "parts' names",
    }
}

/// None unless the mask has a speaker for every channel.
pub(super) fn by_mask(info: &Info) -> Option<Order> {
    let mask = info.mask.filter(|&mask| mask != OLD_7_1_MASK)?;
    let labels = Label::of_mask(mask);
    if labels.len() != info.channels {
        None
    } else if info.channels <= 2 {
        // One or two channels are mono or stereo, whichever speakers they were meant for.
        layout_of_count(info.channels).ok().map(Order::plain)
    } else {
        Order::of_labels(&labels).ok()
    }
}

pub(super) fn by_labels(info: &Info) -> Result<Option<(Order, Naming)>> {
    let Some(labels) = &info.labels else { return Ok(None) };
    let source = source(labels.naming);
    let order = match labels.speakers.iter().position(Option::is_none) {
        Some(channel) => Err(format!("channel {} is for no speaker that is known", channel + 1).into()),
        None => Order::of_labels(&labels.speakers.iter().flatten().copied().collect::<Vec<_>>()),
    };
    let is_stereo = order.as_ref().is_ok_and(|order| order.layout == Layout::Stereo);
    if info.channels <= 2 && !is_stereo && labels.naming != Naming::FileNames {
        return Ok(None);
    }
    match order {
        Ok(order) => Ok(Some((order, labels.naming))),
        Err(cause) => Err(format!("by its {source}, {cause}; name the channels with --layout").into()),
    }
}

/// For a file that names some of its channels, or none.
fn assumed(info: &Info, notes: &mut Vec<String>) -> Result<Order> {
    let mask = info.mask.unwrap_or_default();
    let mut labels = Label::of_mask(mask);
    let named = labels.len();
    let (order, reason) = match layout_of_count(info.channels) {
        Ok(usual) if info.channels <= 2 => return Ok(Order::plain(usual)),
        Ok(usual) if mask == 0 => (Order::plain(usual), "it does not name its channels".into()),
        Ok(usual) => (Order::plain(usual), format!("its channel mask ({mask:#x}) is not a usual one")),
        Err(_) if named >= 5 && matches!(info.channels.checked_sub(named), Some(2 | 4)) => {
            labels.extend(&BEYOND_THE_MASK[..info.channels - named]);
            (Order::of_labels(&labels)?, format!("its channel mask names only {named} channels"))
        }
        Err(error) => return Err(error),
    };
    notes.push(format!("{reason}; they are taken as {} (see --layout)", order.describe(" ")));
    Ok(order)
}
