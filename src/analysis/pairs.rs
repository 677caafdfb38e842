//! Separation and tone of a pair of speakers.

use super::Analysis;
use super::curve::{Curve, Scale, decibels};
use super::expected::Expected;
use super::frequencies::Frequencies;
use super::separation::{DIRECT, separation};
use super::spectra::Spectra;
use crate::acoustics::{Pair, Seat};
use crate::settings::Mode;

/// What the canceller of one pair does at the ears.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PairReport {
    /// "front", "surround", "back", "side", "wide" or "inner".
    pub name: &'static str,
    /// The lower edge of the processed band.
    pub low_hz: f64,
    /// Its upper edge.
    pub high_hz: f64,
    /// What a real listener can expect, whichever head listens in the rest of the report.
    pub expected: Expected,
    /// Each input's level at its own ear over its level at the other, by third octave.
    pub separation: Curve,
    /// The same with no processing.
    pub plain_separation: Curve,
    /// In cancel mode. In virtual mode each source has a tone of its own.
    pub tone: Option<Tone>,
}

/// Levels by Bark band.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tone {
    /// The level at both ears together against plain playback, for unrelated left and right inputs.
    pub colouration: Curve,
    /// The same for one signal in both inputs.
    pub centre_colouration: Curve,
    /// The gain from an input to its own speaker, at the centre of each band.
    pub gains: Curve,
}

impl Analysis {
    pub(super) fn pair_report(&self, pair: Pair, filters: &Spectra) -> PairReport {
        let Self { settings, grid, .. } = self;
        let plain = self.ears.hear_pair(Seat::of(settings), pair, settings, grid);
        let heard = plain.after(filters);
        let (low_hz, high_hz) = match pair {
            Pair::Front => (settings.front_low, settings.front_high),
            _ => (settings.surround_low, settings.surround_high),
        };
        PairReport {
            name: name_of(pair),
            expected: self.expected(pair, filters),
            low_hz: low_hz.into(),
            high_hz: f64::from(high_hz).min(self.rate_hz / 2.0),
            separation: separation(&heard, grid),
            plain_separation: separation(&plain, grid),
            tone: (settings.mode == Mode::Cancel).then(|| Tone::of(filters, &heard, &plain, grid)),
        }
    }
}

impl Tone {
    fn of(filters: &Spectra, heard: &Spectra, plain: &Spectra, grid: &Frequencies) -> Self {
        let centre = Spectra::flat(2, 1, grid, |_, _| 1.0);
        let colouration = |heard: &Spectra, plain: &Spectra| {
            Curve::ratio(Scale::Bark, grid, &heard.power(), &plain.power())
        };
        let direct = filters.power_of(&DIRECT);
        Self {
            colouration: colouration(heard, plain),
            centre_colouration: colouration(&heard.after(&centre), &plain.after(&centre)),
            gains: Curve::from_fn(Scale::Bark, grid, |band| {
                let centre_hz = band.centre_hz - grid.bin_hz / 2.0..=band.centre_hz + grid.bin_hz / 2.0;
                decibels(grid.mean(&direct, &centre_hz) / 2.0)
            }),
        }
    }
}

pub(super) fn name_of(pair: Pair) -> &'static str {
    match pair {
        Pair::Front => "front",
        Pair::Surround => "surround",
        Pair::Back => "back",
        Pair::Inner => "inner",
        Pair::Wide => "wide",
        Pair::Side => "side",
        Pair::TopFront | Pair::TopSide | Pair::TopBack | Pair::Bottom => "height",
    }
}
