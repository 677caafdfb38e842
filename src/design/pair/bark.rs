//! A gain curve with one value for each Bark band, joined smoothly through the bands' centres.

use crate::acoustics::BARK_EDGES_HZ;
use crate::design::Grid;

const BANDS: usize = BARK_EDGES_HZ.len() - 1;

/// Neighbours share each band's curve, so its gain is corrected a few times.
const ROUNDS: usize = 4;

/// How far a band may be moved from the gain that would suit the canceller alone. In a band that is
/// mostly plain playback the exact answer can be any size, and would spill into the next band.
const LARGEST_CORRECTION: f64 = 2.0;

/// The power at both ears in one bin, as `fixed + 2 mixed g + scaled g^2` for a gain g.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Power {
    pub fixed: f64,
    pub mixed: f64,
    pub scaled: f64,
    pub wanted: f64,
    /// The power of plain playback, and of the canceller alone at a gain of one.
    pub unblended: [f64; 2],
    pub largest_gain: f64,
}

pub(super) struct BarkCurve {
    gains: [f64; BANDS],
    /// For each bin, the band whose centre is below it and the share of the next one.
    places: Vec<(usize, f64)>,
    /// In bins. Bands above half the rate are left out.
    edges: Vec<f64>,
    /// Bins below this one have its gain. A canceller asks for ever more gain towards the bass, which
    /// would leak past the band's edge.
    pub held_below: usize,
}

impl BarkCurve {
    pub fn new(grid: &Grid) -> Self {
        let top = (grid.bin_count() - 1) as f64;
        let mut edges: Vec<f64> = BARK_EDGES_HZ.iter().map(|hz| (hz / grid.bin_hz()).min(top)).collect();
        edges.dedup();
        let centres: Vec<f64> = edges.windows(2).map(|band| 0.5 * (band[0] + band[1])).collect();
        let place = |bin: usize| {
            let below =
                centres.partition_point(|&centre| centre <= bin as f64).clamp(1, centres.len() - 1) - 1;
            let along =
                ((bin as f64 - centres[below]) / (centres[below + 1] - centres[below])).clamp(0.0, 1.0);
            (below, along * along * (3.0 - 2.0 * along))
        };
        Self { gains: [1.0; BANDS], places: (0..grid.bin_count()).map(place).collect(), edges, held_below: 0 }
    }

    /// One more than the last bin that lies in a band.
    pub fn bins_in_bands(&self) -> usize {
        self.edges[self.edges.len() - 1].round() as usize + 1
    }

    #[inline]
    pub fn at(&self, bin: usize) -> f64 {
        let (below, share) = self.places[bin.max(self.held_below)];
        self.gains[below] + share * (self.gains[below + 1] - self.gains[below])
    }

    /// Bins on a band's edge count in part, so that the result does not depend on the rate.
    fn means<const N: usize>(&self, band: usize, values: impl Fn(usize) -> [f64; N]) -> [f64; N] {
        let (low, high) = (self.edges[band], self.edges[band + 1]);
        let (first, last) = (low.round() as usize, high.round() as usize);
        let mut sums = [0.0; N];
        let mut add = |bin: usize, weight: f64| {
            sums.iter_mut().zip(values(bin)).for_each(|(sum, value)| *sum += weight * value);
        };
        (first..=last).for_each(|bin| add(bin, 1.0));
        add(first, first as f64 - 0.5 - low);
        add(last, high - last as f64 - 0.5);
        sums.map(|sum| sum / (high - low))
    }

    pub fn set_to_rms(&mut self, power: impl Fn(usize) -> f64) {
        for band in 0..self.edges.len() - 1 {
            self.gains[band] = self.means(band, |bin| [power(bin)])[0].sqrt();
        }
    }

    /// Sets the gains at which each band has the power wanted.
    pub fn match_power(&mut self, powers: &[Power]) {
        let bands = self.edges.len() - 1;
        for band in 0..bands {
            let [plain, cancelled] = self.means(band, |bin| powers[bin].unblended);
            self.gains[band] = (plain / cancelled.max(1e-6 * plain)).sqrt();
        }
        let first_guess = self.gains;
        for _ in 0..ROUNDS {
            for (band, guess) in first_guess.into_iter().enumerate().take(bands) {
                let [missing, mixed, scaled, wanted] = self.means(band, |bin| {
                    let power = &powers[bin];
                    let gain = self.at(bin).min(power.largest_gain);
                    [power.wanted - power.fixed, power.mixed * gain, power.scaled * gain * gain, power.wanted]
                });
                // The damping holds still a band in which the canceller has next to no share.
                let damping = 0.02 * wanted + f64::MIN_POSITIVE;
                let (missing, scaled) = (missing + damping, scaled + damping);
                let factor = ((mixed * mixed + scaled * missing).max(0.0).sqrt() - mixed) / scaled;
                let corrected = self.gains[band] * factor;
                self.gains[band] = corrected.max(guess / LARGEST_CORRECTION).min(guess * LARGEST_CORRECTION);
            }
        }
    }
}
