//! Which speaker each channel of a file is for.

mod choice;
mod labelling;
mod order;
mod stated;

pub(super) use choice::Choice;
pub(super) use labelling::{Labelling, Tracks};
pub(super) use order::{Order, layout_of_count};

use super::Result;
use crate::audio_file::Info;

/// `--layout` overrides the file. What is assumed goes into `notes`.
pub(super) fn input_order(info: &Info, choice: Option<&Choice>, notes: &mut Vec<String>) -> Result<Order> {
    let Some(choice) = choice else { return stated::order_of_file(info, notes) };
    let labelled = stated::by_labels(info).ok().flatten().map(|(order, _)| order);
    let stated = labelled.or_else(|| stated::order_of_file(info, &mut Vec::new()).ok());
    choice.order(info.channels, stated.map(|order| order.layout))
}
