//! The typical head between a pair of speakers: what a measurement is compared with.

use crate::acoustics::{Bins, Complex, Ear, Head, Listener, Pair, Place, SPEED_OF_SOUND_M_S, Seat};
use crate::settings::{HeadModel, Settings};

/// How the left speaker's sound differs from the right one's at the centre of the head.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Balance {
    pub left_later_s: f64,
    /// A ratio of amplitudes.
    pub left_gain: f64,
}

impl Balance {
    /// What the distances alone cause.
    pub fn of([left, right]: [Place; 2]) -> Self {
        Self {
            left_later_s: (left.distance_m - right.distance_m) / SPEED_OF_SOUND_M_S,
            left_gain: right.distance_m / left.distance_m,
        }
    }

    /// How much later a speaker's sound arrives than the mean of the two.
    pub fn lateness_s(self, speaker: usize) -> f64 {
        [0.5, -0.5][speaker] * self.left_later_s
    }

    /// The distance that would give a speaker its level, over the mean of the two.
    pub fn remoteness(self, speaker: usize) -> f64 {
        2.0 * [1.0, self.left_gain][speaker] / (1.0 + self.left_gain)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Model<'a> {
    listener: Listener<'a>,
    /// As the listener sees them.
    pub speakers: [Place; 2],
}

impl<'a> Model<'a> {
    pub fn new(head: &'a Head, pair: Pair, settings: &Settings) -> Self {
        Self {
            listener: Listener::new(head, HeadModel::Typical, settings),
            speakers: pair.speakers(settings).map(|place| Seat::of(settings).sees(place)),
        }
    }

    /// As `Listener::response`.
    pub fn response(&self, ear: usize, speaker: usize, bins: Bins, spectrum: &mut [Complex]) -> f64 {
        self.listener.response(Ear::BOTH[ear], self.speakers[speaker], bins, spectrum)
    }

    /// An ear's crosstalk over its direct sound, from speakers in balance. The crosstalk's delay is left
    /// out, and returned.
    pub fn ratio(&self, ear: usize, bins: Bins, count: usize) -> (Vec<Complex>, f64) {
        let (mut ratio, mut direct) = (vec![Complex::ZERO; count], vec![Complex::ZERO; count]);
        let lag_s =
            self.response(ear, 1 - ear, bins, &mut ratio) - self.response(ear, ear, bins, &mut direct);
        ratio.iter_mut().zip(direct).for_each(|(ratio, direct)| *ratio /= direct);
        (ratio, lag_s)
    }
}
