//! The array's feeds in one bin.

use super::normal::NormalEquations;
use super::room::Room;
use crate::design::hermitian::{GainGauge, factorise, power, substitute};
use crate::signal::Complex;

/// The pull towards panning, as a share of a speaker's power at the ears: the least, which keeps two
/// speakers in one place solvable, and the most, which leaves nothing but panning.
const LEAST_PULL: f64 = 1e-5;
const MOST_PULL: f64 = 1e3;

/// Above this the zone shrinks to a point, and loud feeds that cancel only there are a poor bargain.
const RISING_PULL_HZ: f64 = 2400.0;

/// Halvings of that range, to within 7 %.
const BISECTIONS: usize = 8;

pub(super) struct Solver {
    /// By speaker and speaker.
    powers: Vec<Complex>,
    factor: Vec<Complex>,
    /// By input, then speaker.
    lacking: Vec<Complex>,
    feeds: Vec<Complex>,
    pub best: Vec<Complex>,
    gauge: GainGauge,
}

impl Solver {
    pub fn new(speakers: usize, inputs: usize) -> Self {
        let [powers, factor] = [(); 2].map(|()| Vec::with_capacity(speakers * speakers));
        let [lacking, feeds, best] = [(); 3].map(|()| Vec::with_capacity(inputs * speakers));
        Self { powers, factor, lacking, feeds, best, gauge: GainGauge::new(inputs) }
    }

    /// The largest, up to one, at which it is within `max_gain`.
    pub fn level_of_panning(&mut self, room: &Room, max_gain: f64) -> f64 {
        max_gain / self.gauge.largest_gain(&room.panned, room.sources.len(), max_gain)
    }

    /// Sets `best`: least squares pulled towards panning, not towards silence, and no harder than `max_gain`
    /// needs. A source at a speaker is then exactly a wire. The solution has `share`, and panning the rest.
    pub fn solve(
        &mut self,
        equations: &NormalEquations,
        room: &Room,
        bin: usize,
        hz: f64,
        share: f64,
        max_gain: f64,
    ) {
        self.load(equations, room, bin);
        self.best.clone_from(&room.panned);
        let mut attempt = |pull: f64| {
            let fits = self.set_feeds(room, pull, share).is_some()
                && self.gauge.is_within(&self.feeds, room.sources.len(), max_gain);
            if fits {
                std::mem::swap(&mut self.best, &mut self.feeds);
            }
            fits
        };
        let (mut too_little, mut enough) = (LEAST_PULL * (1.0 + (hz / RISING_PULL_HZ).powi(8)), MOST_PULL);
        if !attempt(too_little) {
            for _ in 0..BISECTIONS {
                let pull = (too_little * enough).sqrt();
                *if attempt(pull) { &mut enough } else { &mut too_little } = pull;
            }
        }
    }

    /// Whether `best` is within 1.5 dB of it.
    pub fn is_near(&mut self, room: &Room, max_gain: f64) -> bool {
        !self.gauge.is_within(&self.best, room.sources.len(), 0.84 * max_gain)
    }

    fn load(&mut self, equations: &NormalEquations, room: &Room, bin: usize) {
        let speakers = room.speakers.len();
        self.powers.clear();
        self.lacking.clear();
        for row in 0..speakers {
            self.powers.extend((0..row).map(|column| equations.at(column, row, bin).conj()));
            self.powers.extend((row..speakers).map(|column| equations.at(row, column, bin)));
        }
        for (input, source) in room.sources.iter().enumerate() {
            self.lacking.extend((0..speakers).map(|row| {
                let paths =
                    self.powers[row * speakers..][..speakers].iter().zip(&room.panned[input * speakers..]);
                let from_panning: Complex = paths.map(|(power, gain)| power * gain.re).sum();
                source.map_or(Complex::ZERO, |_| equations.at(row, speakers + input, bin) - from_panning)
            }));
        }
    }

    fn set_feeds(&mut self, room: &Room, pull: f64, share: f64) -> Option<()> {
        let speakers = room.speakers.len();
        let total_power: f64 = self.powers.iter().step_by(speakers + 1).map(|power| power.re).sum();
        self.factor.clone_from(&self.powers);
        self.factor
            .iter_mut()
            .step_by(speakers + 1)
            .for_each(|power| *power += pull * total_power / speakers as f64);
        factorise(&mut self.factor, speakers)?;
        self.feeds.clone_from(&self.lacking);
        // A layout of LFE alone has no speakers.
        for (feeds, panned) in self.feeds.chunks_mut(speakers.max(1)).zip(room.panned.chunks(speakers.max(1)))
        {
            substitute(&self.factor, feeds);
            // The two need not be in phase, so their mix is brought to the mix of their powers.
            let solved_power: f64 =
                feeds.iter().zip(panned).map(|(feed, gain)| (feed + gain).norm_sqr()).sum();
            let wanted_power = share * solved_power + (1.0 - share) * power(panned);
            feeds.iter_mut().zip(panned).for_each(|(feed, gain)| *feed = gain + share * *feed);
            let scale = ((wanted_power + 1e-12) / (power(feeds) + 1e-12)).sqrt().min(2.0);
            feeds.iter_mut().for_each(|feed| *feed *= scale);
        }
        Some(())
    }
}
