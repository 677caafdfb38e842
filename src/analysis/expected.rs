//! The separation that a real listener can expect, as against that of the head which the filters assume.

use std::fmt;
use std::sync::Arc;

use super::Analysis;
use super::curve::{Curve, SCORED_HZ, Scale};
use super::ears::Ears;
use super::frequencies::Frequencies;
use super::separation::{CROSSED, DIRECT, separation};
use super::spectra::Spectra;
use crate::acoustics::{Head, Listener, Pair, Place, Seat, Spread};
use crate::settings::{HeadModel, Settings};

/// Eight tenths of a normal distribution lie within this many standard deviations.
const EIGHT_IN_TEN: f64 = 1.2816;

/// The separation of the direct sound that a listener in the seat can expect, from 500 Hz to 6.3 kHz.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expected {
    pub basis: ExpectedFrom,
    pub mean_db: f64,
    /// Eight people in ten lie between these. A calibration is of one person, and has none.
    pub spread_db: Option<[f64; 2]>,
    /// The mean with no processing.
    pub plain_db: f64,
    /// By third octave. A calibration has only the single figures.
    pub curve: Option<Curve>,
    pub plain_curve: Option<Curve>,
}

/// What an expectation rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExpectedFrom {
    /// The statistics of measured people who were left out of the fit of `typical`.
    People,
    /// The calibration that the filters use.
    Calibration,
}

impl fmt::Display for Expected {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        match self.spread_db.map(|ends_db| ends_db.map(|db| db.round() + 0.0)) {
            Some([low_db, high_db]) => write!(
                formatter,
                "{:.1} dB on real people (8 in 10 get {low_db} to {high_db} dB)",
                self.mean_db
            ),
            None => write!(formatter, "{:.1} dB as calibrated", self.mean_db),
        }?;
        write!(formatter, "; {:.1} dB with no processing", self.plain_db)
    }
}

impl Analysis {
    pub(super) fn expected(&self, pair: Pair, filters: &Spectra) -> Expected {
        let (seat, grid) = (Seat::of(&self.settings), &self.grid);
        if let Some([plain_db, mean_db]) = self.calibrated_db(pair, filters, seat, grid) {
            let basis = ExpectedFrom::Calibration;
            return Expected { basis, mean_db, spread_db: None, plain_db, curve: None, plain_curve: None };
        }
        let people = People::new(&self.head, seat, pair.speakers(&self.settings), grid);
        let wire = Spectra::flat(2, 2, grid, |output, input| f64::from(output == input));
        let ((curve, deviation_db), (plain, _)) = (people.separation(filters), people.separation(&wire));
        Expected {
            basis: ExpectedFrom::People,
            mean_db: curve.mean_db(),
            spread_db: Some([-1.0, 1.0].map(|side| curve.mean_db() + side * EIGHT_IN_TEN * deviation_db)),
            plain_db: plain.mean_db(),
            curve: Some(curve),
            plain_curve: Some(plain),
        }
    }

    /// The mean alone, in any seat.
    pub(super) fn expected_db(&self, pair: Pair, filters: &Spectra, seat: Seat, grid: &Frequencies) -> f64 {
        match self.calibrated_db(pair, filters, seat, grid) {
            Some([_, mean_db]) => mean_db,
            None => People::new(&self.head, seat, pair.speakers(&self.settings), grid)
                .separation(filters)
                .0
                .mean_db(),
        }
    }

    /// With no processing and with the filters, if these come from a calibration.
    fn calibrated_db(
        &self,
        pair: Pair,
        filters: &Spectra,
        seat: Seat,
        grid: &Frequencies,
    ) -> Option<[f64; 2]> {
        let assumed = Ears::assumed(&self.settings, self.head.clone());
        let own = assumed.calibration()?.expectation(pair)?;
        // Its own figure is for its own filters and seat. Others can fall short even on its paths.
        let heard = assumed.hear_pair(seat, pair, &self.settings, grid).after(filters);
        Some([own.plain_db.into(), separation(&heard, grid).mean_db().min(own.calibrated_db.into())])
    }
}

/// People in one seat: the typical head of the usual size, and what sets each person apart from it.
struct People<'a> {
    grid: &'a Frequencies,
    paths: Spectra,
    /// By ear: the power of a person's own deviation in the path from the opposite speaker.
    deviations: [Vec<f64>; 2],
    spread: Spread,
}

impl<'a> People<'a> {
    fn new(head: &Arc<Head>, seat: Seat, speakers: [Place; 2], grid: &'a Frequencies) -> Self {
        let usual = Settings { head_model: HeadModel::Typical, ..Settings::default() };
        let paths =
            Ears::assumed(&usual, head.clone()).hear(seat, &speakers.map(Some), speakers[0].distance_m, grid);
        let listener = Listener::new(head, HeadModel::Typical, &usual);
        let deviations = [0, 1].map(|ear| {
            let mut powers = vec![0.0; grid.points.len()];
            for (bins, range) in &grid.runs {
                listener.usual_leak(seat.sees(speakers[1 - ear]), *bins, &mut powers[range.clone()]);
            }
            powers.iter().zip(paths.path(ear, ear)).map(|(power, direct)| power * direct.norm_sqr()).collect()
        });
        Self { grid, paths, deviations, spread: listener.spread() }
    }

    /// The mean over people, and the standard deviation of its single figure.
    fn separation(&self, filters: &Spectra) -> (Curve, f64) {
        let heard = self.paths.after(filters);
        let [(_, wanted), (own_leak, leak)] = [DIRECT, CROSSED].map(|paths| {
            let deviation = |point: usize, (ear, input): (usize, usize)| {
                self.deviations[ear][point] * filters.path(1 - ear, input)[point].norm_sqr()
            };
            let own: Vec<f64> = (0..self.grid.points.len())
                .map(|point| deviation(point, paths[0]) + deviation(point, paths[1]))
                .collect();
            let all: Vec<f64> =
                heard.power_of(&paths).iter().zip(&own).map(|(common, own)| common + own).collect();
            (own, all)
        });
        let ratio = |power, reference| Curve::ratio(Scale::ThirdOctaves, self.grid, power, reference);
        let scored =
            ratio(&own_leak, &leak).bands.into_iter().filter(|band| SCORED_HZ.contains(&band.centre_hz));
        let own_shares: Vec<f64> = scored.map(|band| 10f64.powf(band.db / 10.0)).collect();
        (ratio(&wanted, &leak), self.spread.standard_deviation_db(&own_shares))
    }
}
