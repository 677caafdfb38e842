//! What one sweep tells: a speaker's response at both ears, and the noise in it.

use super::deconvolve::Deconvolver;
use super::spectrum::{Correlation, SCORED, SIZE, Spectrum, bins_between, decibels, hz_of, ramp, smoothed};
use super::spectrum::{third_octaves, time_s};
use crate::acoustics::calibrated::TAP_RATE_HZ;

/// The part of a response that is kept for scoring. Less goes into the filters.
const KEPT_S: f64 = 0.03;

/// Noise is measured here, after our sweep's overtones and before the response's own ringing.
const QUIET_S: [f64; 2] = [-0.06, -0.02];

/// The time over which noise counts against a response: about what the filters are fitted to.
const NOISY_S: f64 = 0.01;

/// -13 dB: a head that has turned by about 4 degrees, or a gain that has changed by 2 dB.
const MOST_CHANGE: f64 = 0.05;

#[derive(Clone)]
pub(super) struct Take {
    /// The moment of the recording that is time zero of `ears`.
    pub onset_s: f64,
    pub ears: [Spectrum; 2],
    /// By ear, then bin: the noise power in each second of the response.
    pub noise: [Vec<f64>; 2],
}

impl Take {
    pub fn new(deconvolver: &Deconvolver, onset_s: f64) -> Self {
        let first_s = (onset_s - 0.5).floor();
        let signals = deconvolver.respond(first_s as i64, |_| 1.0);
        let at = |ear: usize, time_s: f64| {
            f64::from(signals[ear][((onset_s - first_s + time_s) * TAP_RATE_HZ).round() as usize])
        };
        let kept = |time_s: f64| ramp(time_s, -0.003, -0.0015) * ramp(time_s, KEPT_S, 0.8 * KEPT_S);
        let response =
            |ear| Spectrum::of_samples((0..SIZE).map(time_s).map(|time_s| at(ear, time_s) * kept(time_s)));
        let noise = |ear| {
            let ([from_s, to_s], middle_s) = (QUIET_S, QUIET_S[0].midpoint(QUIET_S[1]));
            let times_s = (0..SIZE).map(|index| from_s + index as f64 / TAP_RATE_HZ);
            let hann = |time_s| ramp(time_s, from_s, middle_s) * ramp(time_s, to_s, middle_s);
            let quiet = Spectrum::of_samples(times_s.map(|time_s| at(ear, time_s) * hann(time_s)));
            // A Hann window keeps three eighths of the power.
            smoothed(&quiet.powers()).into_iter().map(|power| power / (0.375 * (to_s - from_s))).collect()
        };
        Self { onset_s, ears: [0, 1].map(response), noise: [0, 1].map(noise) }
    }

    /// The response over the noise in each third octave of `steps`.
    pub fn clearness_db(&self, ear: usize, steps: std::ops::Range<i32>) -> Vec<f64> {
        let powers = self.ears[ear].until(NOISY_S).powers();
        let ratio = |bins: std::ops::Range<usize>| {
            let noise = NOISY_S * self.noise[ear][bins.clone()].iter().sum::<f64>();
            powers[bins].iter().sum::<f64>() / (noise + f64::MIN_POSITIVE)
        };
        third_octaves(steps).map(|(_, bins)| decibels(ratio(bins).clamp(1.0, 1e12))).collect()
    }

    /// The median of the scored bands, which a hum or a low sample rate leaves alone.
    pub fn median_clearness_db(&self, ear: usize) -> f64 {
        let mut bands_db = self.clearness_db(ear, SCORED);
        bands_db.sort_by(f64::total_cmp);
        bands_db[(bands_db.len() - 1) / 2]
    }

    fn correlation(&self, other: &Self) -> Correlation {
        Correlation::new(&[0, 1].map(|ear| [&self.ears[ear], &other.ears[ear]]))
    }

    /// Whether the two differ by no more than a level, a delay and a little noise.
    pub fn is_from_the_place_of(&self, other: &Self) -> bool {
        self.correlation(other).peak(1.0).likeness > 0.985 * self.correlation(self).peak(1.0).likeness
    }

    /// The same take with time zero where `other` has it, if it is of the same speaker and the same seat.
    pub fn as_repeat_of(&self, other: &Self) -> Option<Self> {
        let lag_s = self.correlation(other).peak(1.0).lag_s;
        let ears = self.ears.each_ref().map(|ear| ear.scaled_and_delayed(1.0, -lag_s));
        let repeat = Self { onset_s: self.onset_s + lag_s, ears, noise: self.noise.clone() };
        [0, 1].iter().all(|&ear| repeat.change(other, ear) < MOST_CHANGE).then_some(repeat)
    }

    /// The power of the difference that noise does not explain, over that of the response. Every octave
    /// from 400 Hz to 4 kHz counts alike.
    fn change(&self, other: &Self, ear: usize) -> f64 {
        let [one, two] = [self, other].map(|take| take.ears[ear].until(NOISY_S));
        let levels = [&one, &two].map(|spectrum| smoothed(&spectrum.powers()));
        let (mut sum, mut weights) = (0.0, 0.0);
        for bin in bins_between(400.0, 4000.0) {
            let noise = NOISY_S * (self.noise[ear][bin] + other.noise[ear][bin]);
            let level = levels[0][bin].midpoint(levels[1][bin]) + noise + f64::MIN_POSITIVE;
            sum += ((one.0[bin] - two.0[bin]).norm_sqr() - noise) / level / hz_of(bin);
            weights += 1.0 / hz_of(bin);
        }
        sum / weights
    }

    /// Two takes of one speaker have half the noise of one, and lie half-way through any slow movement.
    pub fn merge(&mut self, repeat: &Self) {
        for ear in 0..2 {
            let both = self.ears[ear].0.iter_mut().zip(&repeat.ears[ear].0);
            both.for_each(|(value, other)| *value = 0.5 * (*value + other));
            let both = self.noise[ear].iter_mut().zip(&repeat.noise[ear]);
            both.for_each(|(power, other)| *power = 0.25 * (*power + other));
        }
    }
}
