//! What the figures of the manual need beyond the public analysis.

mod reference;

pub use reference::parameter_reference;

use super::curve::SCORED_HZ;
use super::frequencies::Frequencies;
pub use super::plot::figure::{Axis, Heat, Lines, Panel, Series, Style, page};
pub use super::plot::zone_panel;
use super::spectra::Spectra;
use super::{Analysis, PairReport, SeatMap, Zone, ZoneErrors, pairs, seats, zone};
use crate::acoustics::{Complex, Pair, Seat};

/// A symmetric canceller from elsewhere: its gains to the same and to the opposite speaker at a frequency.
pub type Rival<'a> = &'a dyn Fn(f64) -> [Complex; 2];

/// Scores rivals on the speakers and the listener of an analysis's last pair.
pub struct RivalScorer<'a> {
    analysis: &'a Analysis,
    pair: Pair,
    coarse: Frequencies,
    playback: Spectra,
}

impl<'a> RivalScorer<'a> {
    pub fn new(analysis: &'a Analysis) -> Option<Self> {
        let Analysis { settings, .. } = analysis;
        let (pair, _) = analysis.layout.pairs().last()?;
        let coarse = analysis.grid.every(seats::STEP_HZ, &SCORED_HZ);
        let playback = analysis.ears.hear_pair(Seat::of(settings), pair.speakers(settings), &coarse);
        Some(Self { analysis, pair, coarse, playback })
    }

    /// Quick, for tuning.
    pub fn separation_db(&self, rival: Rival) -> f64 {
        pairs::separation(&self.playback.after(&filters(rival, &self.coarse)), &self.coarse).mean_db()
    }

    pub fn report(&self, rival: Rival) -> PairReport {
        self.analysis.pair_report(self.pair, &filters(rival, &self.analysis.grid))
    }
}

fn filters(rival: Rival, grid: &Frequencies) -> Spectra {
    let gains: Vec<_> = grid.points.iter().map(|point| rival(point.hz)).collect();
    Spectra::from_fn([2, 2, gains.len()], |output, input, point| gains[point][usize::from(output != input)])
}

pub fn seat_map_over(analysis: &Analysis, x_cm: Vec<f64>, y_cm: Vec<f64>) -> Option<SeatMap> {
    analysis.seat_map_over(x_cm, y_cm)
}

/// The sources of several analyses together. They must share their speakers and their listener.
pub fn zone_over(analyses: &[Analysis], displacements_cm: Vec<f64>, turn_deg: f64) -> Zone {
    Zone::over(analyses, displacements_cm, turn_deg)
}

/// The same for the least speaker feeds that are exact at the seat alone, with no limit on length or boost.
pub fn one_position_errors(analyses: &[Analysis], displacements_cm: &[f64]) -> ZoneErrors {
    let grid = analyses[0].grid.by_octaves();
    let trial = |analysis| {
        let playback = Analysis::playback(analysis, Seat::default(), &grid);
        let invert = |point| playback.at(point).pseudo_inverse(1e-9).expect("the tolerance is positive");
        let inverses: Vec<_> = (0..grid.points.len()).map(invert).collect();
        let shape = [playback.columns, 2, inverses.len()];
        let inverse = Spectra::from_fn(shape, |output, ear, point| inverses[point][(output, ear)]);
        (analysis, vec![inverse.after(&analysis.real_sources(Seat::default(), &grid))])
    };
    zone::score(&analyses.iter().map(trial).collect::<Vec<_>>(), displacements_cm, 0.0, &grid).remove(0)
}
