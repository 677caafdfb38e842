//! Channel layouts, and where each channel's speaker and virtual source stand.

use super::Place;
use crate::settings::{Mode, Settings, SpeakerList};

pub(crate) const MAX_CHANNELS: usize = SpeakerList::MAX;

/// ITU-R BS.775 puts 5.1 surrounds at 110 degrees. For 7.1 it allows sides from 60 and backs up to 150;
/// these are the defaults of `surround_angle` and `back_angle`, so that a default room is a true one.
const VIRTUAL_SURROUND_DEG: f64 = 110.0;
const VIRTUAL_BACK_DEG: f64 = 150.0;

/// The channels of the input, in the order of a WAV file.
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pair {
    Front,
    /// The surrounds of 5.1 and the sides of 7.1.
    Surround,
    Back,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Left(Pair),
    Right(Pair),
    Center,
    Lfe,
}

impl Layout {
    pub fn channels(self) -> usize {
        if self == Self::Ring { MAX_CHANNELS } else { self.roles().len() }
    }

    /// How many channels, from the first, carry sound under these settings.
    pub fn outputs(self, settings: &Settings) -> usize {
        match (settings.mode, settings.speakers) {
            (Mode::Virtual | Mode::Headphones, _) => 2,
            (Mode::Array, Some(list)) => list.azimuths_deg().len(),
            (Mode::Cancel | Mode::Array, _) => self.channels(),
        }
    }

    pub(crate) fn roles(self) -> &'static [Role] {
        use Pair::{Back, Front, Surround};
        use Role::{Center, Left, Lfe, Right};
        match self {
            Self::Mono => &[Center],
            Self::Stereo => &[Left(Front), Right(Front)],
            Self::Quad => &[Left(Front), Right(Front), Left(Surround), Right(Surround)],
            Self::Surround50 => &[Left(Front), Right(Front), Center, Left(Surround), Right(Surround)],
            Self::Surround51 => &[Left(Front), Right(Front), Center, Lfe, Left(Surround), Right(Surround)],
            Self::Surround71 | Self::Ring => &[
                Left(Front),
                Right(Front),
                Center,
                Lfe,
                Left(Back),
                Right(Back),
                Left(Surround),
                Right(Surround),
            ],
        }
    }

    pub(crate) fn channel_of(self, role: Role) -> Option<usize> {
        self.roles().iter().position(|&other| other == role)
    }

    /// Each pair with its left channel; the right one follows it.
    pub(crate) fn pairs(self) -> impl Iterator<Item = (Pair, usize)> {
        self.roles().iter().enumerate().filter_map(|(channel, role)| match role {
            Role::Left(pair) => Some((*pair, channel)),
            _ => None,
        })
    }
}

impl Pair {
    /// The real left and right speakers, in the room.
    pub fn speakers(self, settings: &Settings) -> [Place; 2] {
        let (angle_deg, radius_m) = match self {
            Self::Front => (settings.speaker_angle, settings.speaker_radius),
            Self::Surround => (settings.surround_angle, settings.surround_radius),
            Self::Back => (settings.back_angle, settings.surround_radius),
        };
        [angle_deg, -angle_deg].map(|azimuth_deg| Place::level(azimuth_deg.into(), radius_m.into()))
    }

    fn source_angle_deg(self, settings: &Settings) -> f64 {
        match self {
            Self::Front => settings.source_angle.into(),
            Self::Surround => VIRTUAL_SURROUND_DEG,
            Self::Back => VIRTUAL_BACK_DEG,
        }
    }
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Left(Pair::Front) => "L",
            Self::Right(Pair::Front) => "R",
            Self::Center => "C",
            Self::Lfe => "LFE",
            Self::Left(Pair::Surround) => "Ls",
            Self::Right(Pair::Surround) => "Rs",
            Self::Left(Pair::Back) => "Lb",
            Self::Right(Pair::Back) => "Rb",
        }
    }

    /// This channel's real speaker, in the room. LFE has no direction.
    pub fn speaker(self, settings: &Settings) -> Option<Place> {
        match self {
            Self::Left(pair) => Some(pair.speakers(settings)[0]),
            Self::Right(pair) => Some(pair.speakers(settings)[1]),
            Self::Center => Some(Place::level(0.0, settings.speaker_radius.into())),
            Self::Lfe => None,
        }
    }

    /// This channel's virtual source. Sources surround the seat wherever it is, and keep their
    /// directions in the room when the head turns: take `listener_yaw` off to see one from the head.
    pub fn source(self, settings: &Settings) -> Option<Place> {
        let azimuth_deg = match self {
            Self::Left(pair) => pair.source_angle_deg(settings),
            Self::Right(pair) => -pair.source_angle_deg(settings),
            Self::Center => 0.0,
            Self::Lfe => return None,
        };
        Some(Place {
            azimuth_deg: azimuth_deg + f64::from(settings.source_azimuth),
            elevation_deg: settings.source_elevation.into(),
            distance_m: settings.source_distance.into(),
        })
    }
}
