//! The one door to the head models. Nothing here allocates or locks: the audio thread calls it.

use super::sphere::{Smooth, Span};
use super::typical::{Rows, Spread};
use super::{Bins, Complex, Ear, Head, Place, SPEED_OF_SOUND_M_S};
use crate::settings::{HeadModel, HeadTone, Settings};

/// A head as a loudspeaker reaches it.
#[derive(Clone, Copy)]
pub(crate) struct Listener<'a> {
    pub model: HeadModel,
    pub radius_m: f64,
    /// Used by the `measured` model.
    pub head: &'a Head,
    pub tone: HeadTone,
}

impl<'a> Listener<'a> {
    pub fn new(head: &'a Head, model: HeadModel, settings: &Settings) -> Self {
        Self { model, radius_m: f64::from(settings.head_radius) / 100.0, head, tone: settings.head_tone }
    }

    /// Writes the response from `place` (as the head sees it) to `ear`, with its onset at time zero, and
    /// returns that onset in seconds. Both are relative to the sound at the head's centre with the head
    /// away: the caller adds the path's own delay and its 1/r.
    pub fn response(&self, ear: Ear, place: Place, bins: Bins, spectrum: &mut [Complex]) -> f64 {
        let span = Span::new(bins, spectrum.len(), self.radius_m);
        match self.model {
            HeadModel::FreeField => {
                let (gain, onset_s) = straight_path(ear, place, self.radius_m);
                spectrum.fill(gain.into());
                onset_s
            }
            HeadModel::Typical => {
                let (smooth, onset_s) =
                    self.head.typical().response(self.head.sphere(), ear, place, self.radius_m, span);
                smooth.read(spectrum, |bin, value| *bin = value);
                onset_s
            }
            HeadModel::Sphere => {
                let path = self.head.sphere().path(ear, place, self.radius_m);
                path.smooth(span).read(spectrum, |bin, value| *bin = value);
                path.onset_s
            }
            HeadModel::Measured => {
                let recipe = self.head.tables().recipe(ear, place, self.radius_m, self.tone);
                self.head.tables().read(&recipe.taps, bins, spectrum);
                let Some(measured) = self.head.as_measured(place) else { return recipe.onset_s };
                let [near, far] = [place, measured].map(|at| self.head.sphere().path(ear, at, self.radius_m));
                Smooth::over(near.smooth(span), &far.smooth(span)).read(spectrum, |bin, ratio| *bin *= ratio);
                recipe.onset_s + near.onset_s - far.onset_s
            }
        }
    }

    /// Writes the mean of |C_real - C_model|^2 over people, where C is the response from `place` to the far
    /// ear over that from its mirror image to the same ear. Only `typical` stands for many people: the
    /// other models give zeros.
    pub fn far_ear_scatter(&self, place: Place, bins: Bins, scatter: &mut [f64]) {
        if self.model != HeadModel::Typical {
            return scatter.fill(0.0);
        }
        self.read_squared(&self.head.typical().deviation, place, bins, scatter);
    }

    /// The geometric mean of the same, which is what leaks past the fit on the average person.
    pub fn usual_leak(&self, place: Place, bins: Bins, leak: &mut [f64]) {
        self.read_squared(&self.head.typical().usual_deviation, place, bins, leak);
    }

    pub fn spread(&self) -> Spread {
        self.head.typical().spread
    }

    fn read_squared(&self, rows: &Rows, place: Place, bins: Bins, squares: &mut [f64]) {
        let span = Span::new(bins, squares.len(), self.radius_m);
        rows.at(place, span).read(squares, |bin, value| *bin = value.re * value.re);
    }
}

/// Metres to the left of the head's centre.
pub(super) fn ear_offset_m(ear: Ear, radius_m: f64) -> f64 {
    if ear == Ear::Left { radius_m } else { -radius_m }
}

/// The gain and the delay in seconds at an ear that is a point in the air, against the head's centre.
pub(super) fn straight_path(ear: Ear, place: Place, radius_m: f64) -> (f64, f64) {
    let [forward_m, left_m, up_m] = place.to_cartesian();
    let path_m = forward_m.hypot(left_m - ear_offset_m(ear, radius_m)).hypot(up_m);
    (place.distance_m / path_m, (path_m - place.distance_m) / SPEED_OF_SOUND_M_S)
}
