//! The speakers that files name, and their many names.

pub(super) mod adm;
pub(super) mod apple;
mod apple_tags;
pub(crate) mod ixml;

use Label::{BackCenter, BottomCenter, Center, Left, Lfe, Right, TopBackCenter, TopCenter, TopFrontCenter};

pub(super) const AMBISONICS: &str =
    "it holds Ambisonics, a sound field and not speakers' channels; decode it to a speaker layout first";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Left(Row),
    Right(Row),
    Center,
    Lfe,
    BackCenter,
    /// Straight overhead.
    TopCenter,
    TopFrontCenter,
    TopBackCenter,
    BottomCenter,
}

/// From front to back, in each layer. A plain "surround" is the side pair beside a back pair, and the back
/// pair beside a side pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Row {
    /// Between the centre and the front pair.
    Inner,
    Front,
    Wide,
    Side,
    Surround,
    Back,
    TopFront,
    TopSide,
    TopBack,
    Bottom,
}

/// What a file calls each of its channels.
#[derive(Clone, Debug)]
pub(crate) struct Labels {
    pub naming: Naming,
    /// None for a channel that is for no speaker that we know.
    pub speakers: Vec<Option<Label>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Naming {
    Ixml,
    Adm,
    Apple,
    /// Of split mono files.
    FileNames,
}

impl Labels {
    /// None if no channel is for a speaker.
    fn new(naming: Naming, speakers: Vec<Option<Label>>) -> Option<Self> {
        speakers.iter().any(Option::is_some).then_some(Self { naming, speakers })
    }
}

/// The speaker of each bit of a WAV mask, from the lowest.
const MASK_BITS: [Label; 18] = [
    Left(Row::Front),
    Right(Row::Front),
    Center,
    Lfe,
    Left(Row::Back),
    Right(Row::Back),
    Left(Row::Inner),
    Right(Row::Inner),
    BackCenter,
    Left(Row::Side),
    Right(Row::Side),
    TopCenter,
    Left(Row::TopFront),
    TopFrontCenter,
    Right(Row::TopFront),
    Left(Row::TopBack),
    TopBackCenter,
    Right(Row::TopBack),
];

/// The short names of ffmpeg, Pro Tools, Steinberg, Apple, Dolby and iXML, and the words that people use.
/// `<` is l or r, and `*` is left or right.
const PAIR_NAMES: [(Row, &str); 10] = [
    (Row::Front, "< f< <f <t * front* *front"),
    (Row::Inner, "<c f<c *center front*center"),
    (Row::Wide, "<w w< f<w *wide wide*"),
    (Row::Side, "s< <ss <sd side* *side *sidesurround *surroundside"),
    (Row::Surround, "<s *surround surround*"),
    (Row::Back, "<b b< <r r< <rs <sr <bs <cs back* *back rear* *rear *rearsurround *surroundrear"),
    (Row::TopFront, "tf< <tf t< vh< <h h< <fh topfront* *topfront top*front *height *frontheight"),
    (Row::TopSide, "ts< <ts tm< <tm topside* topmiddle* *topside *topmiddle *topsurround"),
    (Row::TopBack, "tb< <tb tr< <tr <rh h<s topback* toprear* *topback *toprear top*rear *rearheight"),
    (Row::Bottom, "bf< <bf bottomfront* *bottom"),
];

const SINGLE_NAMES: [(Label, &str); 7] = [
    (Center, "c fc center frontcenter"),
    (Lfe, "lfe lfe1 lfe2 sub sw subwoofer"),
    (BackCenter, "cs s bc cb backcenter rearcenter centersurround"),
    (TopCenter, "tc ts vog topcenter"),
    (TopFrontCenter, "tfc ctf vhc hc topfrontcenter"),
    (TopBackCenter, "tbc trc ctb ctr topbackcenter toprearcenter"),
    (BottomCenter, "bfc cbf bottomfrontcenter"),
];

impl Label {
    /// In any letter case, and with any spaces or punctuation.
    pub fn named(name: &str) -> Option<Self> {
        let name: String = name.chars().filter(|letter| letter.is_alphanumeric()).collect();
        let name = name.to_lowercase().replace("centre", "center");
        let is_among = |names: &str| names.split(' ').any(|known| known == name);
        let sided = PAIR_NAMES.iter().flat_map(|&(row, names)| {
            [(Left(row), "l", "left"), (Right(row), "r", "right")]
                .map(|(label, letter, word)| (label, names.replace('<', letter).replace('*', word)))
        });
        let single = SINGLE_NAMES.iter().map(|&(label, names)| (label, names.into()));
        single.chain(sided).find(|(_, names)| is_among(names)).map(|(label, _)| label)
    }

    /// Finds the speaker in a name such as "Ls-5.1", "Reel 2 Mix.Ls" or "Left Surround".
    fn within(name: &str) -> Option<Self> {
        let words = name.rsplit(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
        // A bound on the work that a hostile name can make.
        let mut words: Vec<&str> = words.take(12).collect();
        words.reverse();
        (1..=3)
            .rev()
            .find_map(|length| words.windows(length).rev().find_map(|run| Self::named(&run.concat())))
    }

    /// The speakers of a mask, less its reserved bits.
    pub fn of_mask(mask: u32) -> Vec<Self> {
        (0..).zip(MASK_BITS).filter(|(bit, _)| mask >> bit & 1 == 1).map(|(_, label)| label).collect()
    }

    pub fn mask_bit(self) -> Option<u32> {
        MASK_BITS.iter().position(|&label| label == self).map(|bit| 1 << bit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_finds_its_own_speaker() {
        for (row, names) in PAIR_NAMES {
            for name in names.split(' ') {
                let [left, right] = [("l", "left"), ("r", "right")]
                    .map(|(letter, word)| Label::named(&name.replace('<', letter).replace('*', word)));
                assert_eq!((left, right), (Some(Left(row)), Some(Right(row))), "{name}");
            }
        }
    }
}
