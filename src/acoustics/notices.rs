//! What a user must be told of a head: what its import corrected, and where settings ask for more than it has.

use super::{Head, Layout, Pair, Place, Seat};
use crate::settings::{HeadModel, Mode, Settings};

/// A smaller miss would not show in the notice.
const NOTICED_DEG: f64 = 0.5;

impl Head {
    /// Whole sentences; none for a good head that covers all that is asked.
    pub(crate) fn notices(&self, layout: Layout, settings: &Settings) -> Vec<String> {
        let (name, remarks, places) = (self.name(), self.remarks(), self.places_in_use(layout, settings));
        let mut notices = Vec::new();
        if remarks.was_clockwise {
            notices.push(format!(
                "The responses of {name} contradict its azimuths, so these were read as counting clockwise."
            ));
        }
        if remarks.lacked_listener {
            notices.push(format!(
                "{name} does not say where the listener is or faces; the centre, facing azimuth 0, is assumed."
            ));
        }
        for gap in &remarks.gaps {
            if places.iter().any(|place| gap.depth_deg(place.azimuth_deg) >= NOTICED_DEG) {
                notices.push(format!(
                    "{name} has no measurements between azimuths of {:.0} and {:.0} degrees; the built-in head, \
                     MIT KEMAR, stands in there.",
                    gap.from_deg, gap.to_deg
                ));
            }
        }
        for Place { elevation_deg: asked_deg, .. } in places {
            let used_deg = self.nearest_elevation_deg(asked_deg);
            let notice = format!(
                "{name} has no measurements at an elevation of {asked_deg:.0} degrees; its nearest, {used_deg:.0}, is used."
            );
            if (used_deg - asked_deg).abs() >= NOTICED_DEG && !notices.contains(&notice) {
                notices.push(notice);
            }
        }
        notices
    }

    /// The speakers and sources whose responses come from this head, as it sees them.
    fn places_in_use(&self, layout: Layout, settings: &Settings) -> Vec<Place> {
        let roles = layout.roles().iter();
        let cancelled =
            |pairs: Vec<Pair>| pairs.into_iter().flat_map(|pair| pair.speakers(settings)).collect();
        let speakers: Vec<Place> = match (settings.mode, settings.head_model, settings.speakers) {
            (Mode::Cancel, HeadModel::Measured, _) => cancelled(
                layout.pairs().map(|(pair, _)| pair).filter(|&pair| !self.is_calibrated(pair)).collect(),
            ),
            (Mode::Cancel, ..) | (Mode::Array, HeadModel::FreeField | HeadModel::Sphere, _) => {
                return Vec::new();
            }
            (Mode::Virtual, ..) => cancelled(vec![Pair::Front]),
            (Mode::Headphones, ..) => Vec::new(),
            (Mode::Array, _, Some(list)) => (list.azimuths_deg().iter())
                .map(|&azimuth_deg| Place::level(azimuth_deg.into(), settings.speaker_radius.into()))
                .collect(),
            (Mode::Array, _, None) => roles.clone().filter_map(|role| role.speaker(settings)).collect(),
        };
        let sources =
            roles.filter(|_| settings.mode != Mode::Cancel).filter_map(|role| role.source(settings));
        // A tracked head's own turns would make the notices flicker.
        let faced = |place: Place| Place {
            azimuth_deg: place.azimuth_deg - f64::from(settings.listener_yaw),
            ..place
        };
        sources.map(faced).chain(speakers.into_iter().map(|place| Seat::of(settings).sees(place))).collect()
    }

    fn is_calibrated(&self, pair: Pair) -> bool {
        self.calibration().is_some_and(|calibration| calibration.expectation(pair).is_some())
    }
}
