//! Where each channel's speaker and virtual source stand.

use super::Speaker;
use crate::acoustics::Place;
use crate::settings::Settings;

/// ITU-R BS.775 puts 5.1 surrounds at 110 degrees. For 7.1 it allows sides from 60 and backs up to 150;
/// these are the defaults of `surround_angle` and `back_angle`, so that a default room is a true one.
const VIRTUAL_SURROUND_DEG: f64 = 110.0;
const VIRTUAL_BACK_DEG: f64 = 150.0;

/// This and the angles that no parameter sets are from ITU-R BS.2051.
const BOTTOM_ELEVATION_DEG: f64 = -30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pair {
    Front,
    /// The surrounds of 5.1 and the sides of 7.1.
    Surround,
    Back,
    /// Half-way from the centre to the front pair.
    Inner,
    Wide,
    /// Only beside a surround pair.
    Side,
    TopFront,
    TopSide,
    TopBack,
    Bottom,
}

/// The speakers that are neither left nor right, but for the centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Middle {
    Back,
    Top,
    TopFront,
    TopBack,
    Bottom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Left(Pair),
    Right(Pair),
    Center,
    /// A layout can have two.
    Lfe,
    Middle(Middle),
    /// Half of a pair whose other half the layout lacks.
    LoneLeft(Pair),
    LoneRight(Pair),
}

impl Pair {
    /// The real left and right speakers, in the room.
    pub fn speakers(self, settings: &Settings) -> [Place; 2] {
        let angle_deg = match self {
            Self::Surround => settings.surround_angle.into(),
            Self::Back => settings.back_angle.into(),
            _ => self.angle_deg(settings.speaker_angle.into()),
        };
        let is_in_front =
            matches!(self, Self::Front | Self::Inner | Self::Wide | Self::TopFront | Self::Bottom);
        let distance_m = if is_in_front { settings.speaker_radius } else { settings.surround_radius }.into();
        let elevation_deg = self.elevation_deg(settings);
        [angle_deg, -angle_deg].map(|azimuth_deg| Place { azimuth_deg, elevation_deg, distance_m })
    }

    pub fn is_at_ear_height(self) -> bool {
        !matches!(self, Self::TopFront | Self::TopSide | Self::TopBack | Self::Bottom)
    }

    fn angle_deg(self, front_deg: f64) -> f64 {
        match self {
            Self::Front => front_deg,
            Self::Inner => 0.5 * front_deg,
            Self::TopFront | Self::Bottom => 45.0,
            Self::Wide => 60.0,
            Self::Side | Self::TopSide => 90.0,
            Self::Surround => VIRTUAL_SURROUND_DEG,
            Self::TopBack => 135.0,
            Self::Back => VIRTUAL_BACK_DEG,
        }
    }

    fn elevation_deg(self, settings: &Settings) -> f64 {
        match self {
            _ if self.is_at_ear_height() => 0.0,
            Self::Bottom => BOTTOM_ELEVATION_DEG,
            _ => settings.height_elevation.into(),
        }
    }
}

impl Middle {
    fn place(self, settings: &Settings) -> Place {
        let height_deg = settings.height_elevation.into();
        let (azimuth_deg, elevation_deg, radius_m) = match self {
            Self::Back => (180.0, 0.0, settings.surround_radius),
            Self::Top => (0.0, 90.0, settings.surround_radius),
            Self::TopFront => (0.0, height_deg, settings.speaker_radius),
            Self::TopBack => (180.0, height_deg, settings.surround_radius),
            Self::Bottom => (0.0, BOTTOM_ELEVATION_DEG, settings.speaker_radius),
        };
        Place { azimuth_deg, elevation_deg, distance_m: radius_m.into() }
    }
}

impl Role {
    pub fn name(self) -> &'static str {
        Speaker::with_role(self).name()
    }

    /// This channel's real speaker, in the room. LFE has no direction.
    pub fn speaker(self, settings: &Settings) -> Option<Place> {
        match self {
            Self::Left(pair) | Self::LoneLeft(pair) => Some(pair.speakers(settings)[0]),
            Self::Right(pair) | Self::LoneRight(pair) => Some(pair.speakers(settings)[1]),
            Self::Center => Some(Place::level(0.0, settings.speaker_radius.into())),
            Self::Middle(middle) => Some(middle.place(settings)),
            Self::Lfe => None,
        }
    }

    /// This channel's virtual source, in the room. `Place::faced` sees it from the head.
    pub fn source(self, settings: &Settings) -> Option<Place> {
        let (speaker, front_deg) = (self.speaker(settings)?, settings.source_angle.into());
        let azimuth_deg = match self {
            Self::Left(pair) | Self::LoneLeft(pair) => pair.angle_deg(front_deg),
            Self::Right(pair) | Self::LoneRight(pair) => -pair.angle_deg(front_deg),
            _ => speaker.azimuth_deg,
        };
        Some(Place {
            azimuth_deg: azimuth_deg + f64::from(settings.source_azimuth),
            elevation_deg: (speaker.elevation_deg + f64::from(settings.source_elevation)).min(90.0),
            distance_m: settings.source_distance.into(),
        })
    }
}
