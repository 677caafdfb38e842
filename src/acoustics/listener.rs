//! The one door to the head models. Nothing here allocates or locks: the audio thread calls it.

use super::{Complex, Ear, Head, Place, SPEED_OF_SOUND_M_S};
use crate::settings::{DistanceModel, HeadModel};

/// The frequencies `first_hz + index * step_hz`, for each index of the slice that goes with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bins {
    pub first_hz: f64,
    pub step_hz: f64,
}

/// A head as a loudspeaker reaches it.
#[derive(Clone, Copy)]
pub(crate) struct Listener<'a> {
    pub model: HeadModel,
    pub radius_m: f64,
    /// Used by the `measured` model.
    pub head: &'a Head,
}

impl Listener<'_> {
    /// Writes the response from `place` (as the head sees it) to `ear`, with its onset at time zero, and
    /// returns that onset in seconds. Both are relative to the sound at the head's centre with the head
    /// away: the caller adds the path's own delay and its 1/r.
    pub fn response(&self, ear: Ear, place: Place, _bins: Bins, spectrum: &mut [Complex]) -> f64 {
        let [forward_m, left_m, up_m] = place.to_cartesian();
        let ear_left_m = if ear == Ear::Left { self.radius_m } else { -self.radius_m };
        let path_m = forward_m.hypot(left_m - ear_left_m).hypot(up_m);
        spectrum.fill((place.distance_m / path_m).into());
        (path_m - place.distance_m) / SPEED_OF_SOUND_M_S
    }
}

/// One measured response's share in an interpolated one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tap {
    /// Index among the head's responses.
    pub response: usize,
    pub weight: f64,
}

/// A virtual source on a measured head, at a distance.
#[derive(Clone, Copy)]
pub(crate) struct VirtualSource<'a> {
    pub head: &'a Head,
    pub radius_m: f64,
    pub distance_model: DistanceModel,
    /// As the head sees it.
    pub place: Place,
}

impl VirtualSource<'_> {
    /// As `Listener::response`. The distance changes the cues but not the loudness of both ears together.
    pub fn response(&self, ear: Ear, bins: Bins, spectrum: &mut [Complex]) -> f64 {
        Listener { model: HeadModel::Measured, radius_m: self.radius_m, head: self.head }
            .response(ear, self.place, bins, spectrum)
    }
}
