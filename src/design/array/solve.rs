//! The array's feeds in one bin.

use super::normal::NormalEquations;
use crate::acoustics::{Complex, MAX_CHANNELS, Place};

pub(super) const MAX_INPUTS: usize = 8;

/// By input, then speaker.
pub(super) type Feeds = [[Complex; MAX_CHANNELS]; MAX_INPUTS];

/// The pull towards panning, as a share of a speaker's power at the ears: the least, which keeps two
/// speakers in one place solvable, and the most, which leaves nothing but panning.
const LEAST_PULL: f64 = 1e-5;
const MOST_PULL: f64 = 1e3;

/// Above this the zone shrinks to a point, and loud feeds that cancel only there are a poor bargain.
const RISING_PULL_HZ: f64 = 2400.0;

/// Halvings of that range, to within 7 %.
const BISECTIONS: usize = 8;

/// A Hermitian matrix, of which the lower triangle is used.
type Square = [[Complex; MAX_CHANNELS]; MAX_CHANNELS];

pub(super) struct BinProblem<'a> {
    pub equations: &'a NormalEquations,
    pub bin: usize,
    pub hz: f64,
    pub panned: &'a Feeds,
    pub sources: &'a [Option<Place>],
    /// The solution's share of the result; panning has the rest.
    pub share: f64,
    pub max_gain: f64,
}

impl BinProblem<'_> {
    /// Least squares pulled towards panning, not towards silence, and no harder than `max_gain` needs. A
    /// source at a speaker is then exactly a wire.
    pub fn solve(&self) -> Feeds {
        let speakers = self.equations.speakers;
        let mut powers = Square::default();
        for (row, column) in (0..speakers).flat_map(|row| (row..speakers).map(move |column| (row, column))) {
            powers[row][column] = self.equations.at(row, column, self.bin);
            powers[column][row] = powers[row][column].conj();
        }
        let mut lacking = Feeds::default();
        for (input, _) in self.sources.iter().enumerate().filter(|(_, source)| source.is_some()) {
            for (row, lacking) in lacking[input][..speakers].iter_mut().enumerate() {
                let from_panning =
                    powers[row].iter().zip(&self.panned[input]).map(|(power, gain)| power * gain.re);
                *lacking = self.equations.at(row, speakers + input, self.bin) - from_panning.sum::<Complex>();
            }
        }
        let mean_power = (0..speakers).map(|row| powers[row][row].re).sum::<f64>() / speakers as f64;
        let attempt = |pull: f64| {
            let feeds = self.feeds(powers, &lacking, pull * mean_power)?;
            is_within(&feeds, speakers, self.sources.len(), self.max_gain).then_some(feeds)
        };
        let least_pull = LEAST_PULL * (1.0 + (self.hz / RISING_PULL_HZ).powi(8));
        if let Some(feeds) = attempt(least_pull) {
            return feeds;
        }
        let (mut too_little, mut enough, mut best) = (least_pull, MOST_PULL, *self.panned);
        for _ in 0..BISECTIONS {
            let pull = (too_little * enough).sqrt();
            match attempt(pull) {
                Some(feeds) => (enough, best) = (pull, feeds),
                None => too_little = pull,
            }
        }
        best
    }

    /// Within 1.5 dB of it.
    pub fn is_near_ceiling(&self, feeds: &Feeds) -> bool {
        !is_within(feeds, self.equations.speakers, self.sources.len(), 0.84 * self.max_gain)
    }

    fn feeds(&self, mut powers: Square, lacking: &Feeds, pull: f64) -> Option<Feeds> {
        let speakers = self.equations.speakers;
        (0..speakers).for_each(|row| powers[row][row].re += pull);
        factorise(&mut powers, speakers)?;
        let mut feeds = *lacking;
        for (feeds, panned) in feeds.iter_mut().zip(self.panned).take(self.sources.len()) {
            let (feeds, panned) = (&mut feeds[..speakers], &panned[..speakers]);
            substitute(&powers, feeds);
            // The two need not be in phase, so their mix is brought to the mix of their powers.
            let solved_power: f64 =
                feeds.iter().zip(panned).map(|(feed, gain)| (feed + gain).norm_sqr()).sum();
            let wanted_power = self.share * solved_power + (1.0 - self.share) * power(panned);
            feeds.iter_mut().zip(panned).for_each(|(feed, gain)| *feed = gain + self.share * *feed);
            let scale = ((wanted_power + 1e-12) / (power(feeds) + 1e-12)).sqrt().min(2.0);
            feeds.iter_mut().for_each(|feed| *feed *= scale);
        }
        Some(feeds)
    }
}

fn power(feeds: &[Complex]) -> f64 {
    feeds.iter().map(Complex::norm_sqr).sum()
}

fn dot_conjugate(one: &[Complex], other: &[Complex]) -> Complex {
    one.iter().zip(other).map(|(one, other)| one * other.conj()).sum()
}

/// Cholesky's factor, in place and with the reciprocals on its diagonal; `None` unless the matrix is
/// positive definite. nalgebra's either allocates or costs as much for two speakers as for twelve.
fn factorise(matrix: &mut Square, size: usize) -> Option<()> {
    for row in 0..size {
        let (done, rest) = matrix.split_at_mut(row);
        let current = &mut rest[0];
        for (column, earlier) in done.iter().enumerate() {
            current[column] =
                (current[column] - dot_conjugate(&current[..column], earlier)) * earlier[column].re;
        }
        let pivot = current[row].re - power(&current[..row]);
        current[row] = (pivot > 0.0).then(|| pivot.sqrt().recip())?.into();
    }
    Some(())
}

/// Solves in place with a factor from `factorise`.
fn substitute(factor: &Square, values: &mut [Complex]) {
    for (index, row) in factor.iter().enumerate().take(values.len()) {
        let known: Complex = row.iter().zip(&values[..index]).map(|(entry, value)| entry * value).sum();
        values[index] = (values[index] - known) * row[index].re;
    }
    for (index, row) in factor.iter().enumerate().take(values.len()).rev() {
        values[index] *= row[index].re;
        let solved = values[index];
        values[..index].iter_mut().zip(row).for_each(|(value, entry)| *value -= entry.conj() * solved);
    }
}

/// Whether no mix of the inputs meets more than `max_gain`: then `max_gain^2 I - F* F` is positive definite.
fn is_within(feeds: &Feeds, speakers: usize, inputs: usize, max_gain: f64) -> bool {
    let mut margin = Square::default();
    for row in 0..inputs {
        for column in 0..=row {
            margin[row][column] = -dot_conjugate(&feeds[row][..speakers], &feeds[column]);
        }
        margin[row][row] += max_gain * max_gain * (1.0 + 1e-6);
    }
    factorise(&mut margin, inputs).is_some()
}

/// The largest scale, up to one, at which the feeds are within `max_gain`.
pub(super) fn scale_within(feeds: &Feeds, speakers: usize, inputs: usize, max_gain: f64) -> f64 {
    let fits = |scale: f64| is_within(feeds, speakers, inputs, max_gain / scale);
    if fits(1.0) {
        return 1.0;
    }
    (1..=20)
        .fold(0.0, |scale, bit| Some(scale + 0.5f64.powi(bit)).filter(|&more| fits(more)).unwrap_or(scale))
}
