//! The orders in which files and buses hold a layout's channels.

use super::Layout;
use super::Speaker::{self, *};
use crate::settings::ChannelOrder;

const SMPTE: &[Speaker] = &[Left, Right, Center, Lfe, SurroundLeft, SurroundRight, BackLeft, BackRight];
const FILM: &[Speaker] = &[
    Left,
    InnerLeft,
    Center,
    InnerRight,
    Right,
    SurroundLeft,
    BackCenter,
    SurroundRight,
    BackLeft,
    BackRight,
    Lfe,
];

#[cfg_attr(not(any(feature = "cli", feature = "plugin")), allow(dead_code))]
impl Layout {
    /// For each channel of a file or a bus in this order, its channel in the layout.
    pub(crate) fn slots(self, order: ChannelOrder) -> Vec<usize> {
        self.slots_led_by(match order {
            ChannelOrder::Wav => &[],
            ChannelOrder::Smpte => SMPTE,
            ChannelOrder::Film => FILM,
        })
    }

    /// The same where those of these speakers that the layout has come first. The others keep their order.
    pub(crate) fn slots_led_by(self, leaders: &[Speaker]) -> Vec<usize> {
        let rank = |slot: usize| leaders.iter().position(|&it| Some(it) == self.speakers().nth(slot));
        let mut slots: Vec<usize> = (0..self.channels()).collect();
        slots.sort_by_key(|&slot| rank(slot).unwrap_or(usize::MAX));
        slots
    }
}
