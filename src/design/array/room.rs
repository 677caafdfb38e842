//! Where an array's speakers and sources stand, and the panning between them.

use crate::acoustics::{MAX_CHANNELS, Place, SPEED_OF_SOUND_M_S, Seat};
use crate::design::{Scene, panning};
use crate::signal::Complex;

/// How far a speaker's feed can be moved within the filter, to make up for its distance.
const EARLIEST_S: f64 = -0.004;
const LATEST_S: f64 = 0.013;

pub(super) struct Speaker {
    /// From the seat, facing forward.
    pub place: Place,
    pub output: usize,
    /// At the seat.
    pub level: f64,
    /// Brings its sound to the seat together with the others'.
    pub delay_s: f64,
    /// Its elevation in the room. A channel is panned among the speakers that share that of its own.
    layer_deg: f64,
}

pub(super) struct Room {
    pub speakers: Vec<Speaker>,
    /// From the seat, facing forward; by input. LFE has none.
    pub sources: Vec<Option<Place>>,
    /// By input, then speaker.
    pub panned: Vec<Complex>,
}

/// Each output that has a speaker, with its place in the room.
pub(super) fn speakers(scene: &Scene) -> impl Iterator<Item = (usize, Place)> {
    let settings = scene.settings;
    (0..scene.channels).filter_map(move |output| {
        let place = match &settings.speakers {
            Some(list) => {
                Place::level((*list.azimuths_deg().get(output)?).into(), settings.speaker_radius.into())
            }
            None => scene.layout.roles().get(output)?.speaker(settings)?,
        };
        Some((output, place))
    })
}

impl Room {
    pub fn new(inputs: usize, channels: usize) -> Self {
        Self {
            speakers: Vec::with_capacity(channels),
            sources: vec![None; inputs],
            panned: Vec::with_capacity(inputs * channels),
        }
    }

    pub fn lay_out(&mut self, scene: &Scene) {
        let (settings, radius_m) = (scene.settings, f64::from(scene.settings.speaker_radius));
        let seat = Seat { yaw_deg: 0.0, ..Seat::of(settings) };
        self.speakers.clear();
        self.speakers.extend(speakers(scene).map(|(output, in_room)| {
            let place = seat.sees(in_room);
            let delay_s = (radius_m - place.distance_m) / SPEED_OF_SOUND_M_S;
            Speaker {
                place,
                output,
                level: radius_m / place.distance_m,
                delay_s,
                layer_deg: in_room.elevation_deg,
            }
        }));
        // If the farthest speaker cannot be fed early enough, all are late alike.
        let common_s = self.speakers.iter().map(|speaker| EARLIEST_S - speaker.delay_s).fold(0.0, f64::max);
        self.speakers
            .iter_mut()
            .for_each(|speaker| speaker.delay_s = (speaker.delay_s + common_s).min(LATEST_S));

        self.panned.clear();
        for (source, role) in self.sources.iter_mut().zip(scene.layout.roles()) {
            *source = role.source(settings);
            let mut gains = [0.0; MAX_CHANNELS];
            let own = role.speaker(settings).filter(|_| settings.speakers.is_none());
            let is_in_layer =
                |speaker: &Speaker| own.is_none_or(|own| own.elevation_deg == speaker.layer_deg);
            let layer = self.speakers.iter().enumerate().filter(|(_, speaker)| is_in_layer(speaker));
            match source {
                Some(source) => {
                    let layer = layer.map(|(index, speaker)| (index, speaker.place.azimuth_deg));
                    panning::around_ring(source.azimuth_deg, layer, &mut gains);
                }
                // Bass from all speakers adds up in phase.
                None if settings.speakers.is_some() => gains.fill(1.0 / self.speakers.len() as f64),
                None => {}
            }
            self.panned.extend(
                self.speakers.iter().zip(gains).map(|(speaker, gain)| Complex::from(gain / speaker.level)),
            );
        }
    }
}
