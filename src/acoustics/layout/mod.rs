//! Channel layouts: which speaker each channel is for.

mod order;
mod role;
mod speaker;

pub(crate) use role::{Pair, Role};
pub use speaker::Speaker;

use crate::settings::{Mode, Settings, SpeakerList};

/// As many as 22.2 has.
pub(crate) const MAX_CHANNELS: usize = 24;

/// The channels of the input, in the order that the engine takes them. For the layouts that have names, it
/// is that of a WAV file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// One virtual source. Cancel mode has no pair to work on, and passes it.
    Mono,
    /// L R
    Stereo,
    /// L R Ls Rs
    Quad,
    /// L R C Ls Rs
    Surround50,
    /// L R C LFE Ls Rs
    Surround51,
    /// L R C LFE, the back pair, the side pair
    Surround71,
    /// Twelve channels for an array's speakers, with 7.1 input on the first eight.
    Ring,
    /// 7.1, the top front pair, the top back pair
    Surround714,
    /// Any other speakers. [`Layout::from_speakers`] makes it.
    Labelled(Labels),
}

/// The speakers of a layout that has no name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Labels {
    roles: [Role; MAX_CHANNELS],
    count: u8,
}

/// Why a list of speakers is no layout.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LayoutError {
    #[error("a layout has from 1 to {MAX_CHANNELS} channels, not {channels}")]
    Channels { channels: usize },
    #[error("two channels are for the speaker {}", speaker.name())]
    Repeated { speaker: Speaker },
}

impl Layout {
    const NAMED: [Self; 7] = [
        Self::Mono,
        Self::Stereo,
        Self::Quad,
        Self::Surround50,
        Self::Surround51,
        Self::Surround71,
        Self::Surround714,
    ];

    /// The layout of these speakers, given in any order. [`Layout::speakers`] tells the engine's order.
    pub fn from_speakers(speakers: &[Speaker]) -> Result<Self, LayoutError> {
        let channels = speakers.len();
        if !(1..=MAX_CHANNELS).contains(&channels) {
            return Err(LayoutError::Channels { channels });
        }
        if let Some(index) = (1..channels).find(|&index| speakers[..index].contains(&speakers[index])) {
            return Err(LayoutError::Repeated { speaker: speakers[index] });
        }
        // A second LFE that has no first is the first.
        let only = |&speaker: &Speaker| {
            if speaker == Speaker::SecondLfe && !speakers.contains(&Speaker::Lfe) {
                Speaker::Lfe
            } else {
                speaker
            }
        };
        let speakers: &[Speaker] = &speakers.iter().map(only).collect::<Vec<_>>();
        let mut labels = Labels { roles: [Role::Lfe; MAX_CHANNELS], count: channels as u8 };
        let in_order = Speaker::ALL.iter().filter(|speaker| speakers.contains(speaker));
        for (role, speaker) in labels.roles.iter_mut().zip(in_order) {
            *role = speaker.role_among(speakers);
        }
        let layout = Self::Labelled(labels);
        Ok(Self::NAMED.into_iter().find(|named| named.roles() == layout.roles()).unwrap_or(layout))
    }

    /// The speaker of each channel. The last four channels of `Ring` have none.
    pub fn speakers(self) -> impl Iterator<Item = Speaker> {
        (0..self.roles().len()).map(move |channel| {
            let (role, earlier) = (self.roles()[channel], &self.roles()[..channel]);
            if earlier.contains(&role) { Speaker::SecondLfe } else { Speaker::with_role(role) }
        })
    }

    pub fn channels(self) -> usize {
        if self == Self::Ring { SpeakerList::MAX } else { self.roles().len() }
    }

    /// How many channels, from the first, carry sound under these settings.
    pub fn outputs(self, settings: &Settings) -> usize {
        match (settings.mode, settings.speakers) {
            (Mode::Virtual | Mode::Headphones, _) => 2,
            (Mode::Array, Some(list)) => list.azimuths_deg().len(),
            (Mode::Cancel | Mode::Array, _) => self.channels(),
        }
    }

    /// A `Left` is always followed by its `Right`, and a front pair comes first.
    pub(crate) fn roles(&self) -> &[Role] {
        use Pair::{Back, Front, Surround, TopBack, TopFront};
        use Role::{Center, Left, Lfe, Right};
        const WITH_HEIGHTS: &[Role] = &[
            Left(Front),
            Right(Front),
            Center,
            Lfe,
            Left(Back),
            Right(Back),
            Left(Surround),
            Right(Surround),
            Left(TopFront),
            Right(TopFront),
            Left(TopBack),
            Right(TopBack),
        ];
        match self {
            Self::Mono => &[Center],
            Self::Stereo => &[Left(Front), Right(Front)],
            Self::Quad => &[Left(Front), Right(Front), Left(Surround), Right(Surround)],
            Self::Surround50 => &[Left(Front), Right(Front), Center, Left(Surround), Right(Surround)],
            Self::Surround51 => &[Left(Front), Right(Front), Center, Lfe, Left(Surround), Right(Surround)],
            Self::Surround71 | Self::Ring => &WITH_HEIGHTS[..8],
            Self::Surround714 => WITH_HEIGHTS,
            Self::Labelled(labels) => &labels.roles[..labels.count.into()],
        }
    }

    pub(crate) fn channel_of(self, role: Role) -> Option<usize> {
        self.roles().iter().position(|&other| other == role)
    }

    /// Each pair at the height of the ears, with its left channel; the right one follows it.
    pub(crate) fn pairs(self) -> impl Iterator<Item = (Pair, usize)> {
        (0..self.roles().len()).filter_map(move |channel| match self.roles()[channel] {
            Role::Left(pair) if pair.is_at_ear_height() => Some((pair, channel)),
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_named_layout_is_found_from_its_speakers_in_any_order() {
        for layout in Layout::NAMED {
            let mut speakers: Vec<_> = layout.speakers().collect();
            speakers.reverse();
            assert_eq!(Layout::from_speakers(&speakers), Ok(layout));
        }
    }

    #[test]
    fn any_choice_of_speakers_keeps_them_all_with_each_pair_together() {
        let mut random = fastrand::Rng::with_seed(14);
        for count in (1..=MAX_CHANNELS).cycle().take(480) {
            let mut chosen = random.choose_multiple(Speaker::ALL.iter().copied(), count);
            if !chosen.contains(&Speaker::Lfe) {
                chosen.iter_mut().filter(|it| **it == Speaker::SecondLfe).for_each(|it| *it = Speaker::Lfe);
            }
            let layout = Layout::from_speakers(&chosen).unwrap();
            assert_eq!(layout.channels(), count);
            assert!(
                chosen.iter().all(|&speaker| layout.speakers().any(|kept| kept == speaker)),
                "{chosen:?}"
            );
            for (pair, left) in layout.pairs() {
                assert_eq!(layout.roles()[left + 1], Role::Right(pair));
            }
        }
    }

    #[test]
    fn a_speaker_that_comes_twice_is_named() {
        let error = Layout::from_speakers(&[Speaker::Left, Speaker::Center, Speaker::Left]).unwrap_err();
        assert_eq!(error.to_string(), "two channels are for the speaker L");
    }
}
