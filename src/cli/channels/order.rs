//! A layout in the order of a file, from labels and back to them.

use crate::acoustics::{Layout, Speaker};
use crate::audio_file::{Label, Row};
use crate::cli::Result;

/// The layouts that a bare number of channels stands for.
const USUAL: [(Layout, &str); 7] = [
    (Layout::Mono, "mono"),
    (Layout::Stereo, "stereo"),
    (Layout::Quad, "quad"),
    (Layout::Surround50, "5.0"),
    (Layout::Surround51, "5.1"),
    (Layout::Surround71, "7.1"),
    (Layout::Ring, "ring"),
];

pub(in crate::cli) fn layout_of_count(count: usize) -> Result<Layout> {
    let found = USUAL.iter().find(|(layout, _)| layout.channels() == count);
    found.map(|&(layout, _)| layout).ok_or_else(|| {
        let fitting = USUAL.map(|(layout, name)| format!("{} ({name})", layout.channels())).join(", ");
        format!(
            "{count} channels without labels fit no one layout; the counts that do are {fitting}. \
             Give others by name with --layout, as in 7.1.2 or L,C,R"
        )
        .into()
    })
}

/// A layout, and the order in which a file holds it.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::cli) struct Order {
    pub layout: Layout,
    /// For each channel of the file, its channel in the layout.
    pub slots: Vec<usize>,
}

impl Order {
    /// In the order that the engine takes it.
    pub fn plain(layout: Layout) -> Self {
        Self { layout, slots: (0..layout.channels()).collect() }
    }

    pub fn of_labels(labels: &[Label]) -> Result<Self> {
        let behind: Vec<Row> = [Row::Side, Row::Surround, Row::Back]
            .into_iter()
            .filter(|&row| labels.contains(&Label::Left(row)) || labels.contains(&Label::Right(row)))
            .collect();
        let mut speakers: Vec<Speaker> = labels.iter().map(|&label| speaker(label, &behind)).collect();
        if let Some(second) = speakers.iter_mut().filter(|speaker| **speaker == Speaker::Lfe).nth(1) {
            *second = Speaker::SecondLfe;
        }
        let layout = Layout::from_speakers(&speakers)?;
        let slot = |&speaker: &Speaker| layout.speakers().position(|other| other == speaker);
        Ok(Self { layout, slots: speakers.iter().filter_map(slot).collect() })
    }

    /// In the order that a WAV mask describes, if one can.
    pub fn for_mask(layout: Layout) -> Self {
        let mut order = Self::plain(layout);
        if let Some(bits) = order.bits(order.usual_surround_row()) {
            order.slots.sort_by_key(|&slot| bits[slot]);
        }
        order
    }

    /// Whether it is what a file of so many channels is taken to have.
    pub fn is_usual(&self) -> bool {
        layout_of_count(self.slots.len()).is_ok_and(|usual| *self == Self::plain(usual))
    }

    /// The mask that describes it, if there is one.
    pub fn mask(&self) -> Option<u32> {
        let mut choices = [self.usual_surround_row(), Row::Side, Row::Back].into_iter();
        let bits = choices.find_map(|row| self.bits(row).filter(|bits| bits.is_sorted()))?;
        Some(bits.iter().sum())
    }

    /// The last four channels of a ring have none.
    pub fn speakers(&self) -> impl Iterator<Item = Speaker> {
        self.slots.iter().filter_map(|&slot| self.layout.speakers().nth(slot))
    }

    pub fn describe(&self, separator: &str) -> String {
        self.speakers().map(Speaker::name).collect::<Vec<_>>().join(separator)
    }

    /// A mask calls the surrounds the back pair, unless there is something behind them.
    fn usual_surround_row(&self) -> Row {
        let is_behind = |it| matches!(it, Speaker::BackLeft | Speaker::BackRight | Speaker::BackCenter);
        if self.speakers().any(is_behind) { Row::Side } else { Row::Back }
    }

    /// Each channel's bit, if every one has a bit of its own.
    fn bits(&self, surround_row: Row) -> Option<Vec<u32>> {
        let bit = |speaker: Speaker| match Label::named(speaker.name())? {
            Label::Left(Row::Surround) => Label::Left(surround_row).mask_bit(),
            Label::Right(Row::Surround) => Label::Right(surround_row).mask_bit(),
            label => label.mask_bit(),
        };
        let bits: Vec<u32> = self.speakers().map(bit).collect::<Option<_>>()?;
        (bits.iter().fold(0, |mask, bit| mask | bit).count_ones() as usize == self.slots.len())
            .then_some(bits)
    }
}

/// `behind` has the rows beside and behind the listener that the file uses. A single one is the surround
/// pair, whatever it is called, and two are the sides and backs of 7.1.
fn speaker(label: Label, behind: &[Row]) -> Speaker {
    use Speaker::*;
    let pair = |row: Row| match row {
        Row::Inner => [InnerLeft, InnerRight],
        Row::Front => [Left, Right],
        Row::Wide => [WideLeft, WideRight],
        Row::Side if behind.len() == 3 => [SideLeft, SideRight],
        Row::Surround | Row::Back if behind.len() > 1 && behind.last() == Some(&row) => [BackLeft, BackRight],
        Row::Side | Row::Surround | Row::Back => [SurroundLeft, SurroundRight],
        Row::TopFront => [TopFrontLeft, TopFrontRight],
        Row::TopSide => [TopSideLeft, TopSideRight],
        Row::TopBack => [TopBackLeft, TopBackRight],
        Row::Bottom => [BottomLeft, BottomRight],
    };
    match label {
        Label::Left(row) => pair(row)[0],
        Label::Right(row) => pair(row)[1],
        Label::Center => Center,
        Label::Lfe => Lfe,
        Label::BackCenter => BackCenter,
        Label::TopCenter => TopCenter,
        Label::TopFrontCenter => TopFrontCenter,
        Label::TopBackCenter => TopBackCenter,
        Label::BottomCenter => BottomCenter,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_of_every_speaker_is_read_back() {
        for speakers in Speaker::ALL.windows(24) {
            let labels: Vec<Label> = speakers.iter().map(|it| Label::named(it.name()).unwrap()).collect();
            let order = Order::of_labels(&labels).unwrap();
            let is_same =
                |(a, b): (Speaker, &Speaker)| a == *b || (a, *b) == (Speaker::Lfe, Speaker::SecondLfe);
            assert!(order.speakers().zip(speakers).all(is_same), "{}", order.describe(" "));
        }
    }

    #[test]
    fn the_layout_of_any_mask_gets_a_mask_that_means_the_same() {
        let mut random = fastrand::Rng::with_seed(14);
        for mask in (0..2000).map(|_| random.u32(1..1 << 18)) {
            let layout = Order::of_labels(&Label::of_mask(mask)).unwrap().layout;
            let written = Order::for_mask(layout);
            let read = Order::of_labels(&Label::of_mask(written.mask().unwrap())).unwrap();
            assert_eq!(read, written, "{mask:#x}");
        }
    }
}
