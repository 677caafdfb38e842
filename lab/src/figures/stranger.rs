//! The real filters at the ears of measured people, each of whom was left out of the fit that made them.

use std::sync::Arc;

use anyhow::{Context, Result};
use realfft::num_complex::Complex64;
use uncross::analysis::{Analysis, Expected};
use uncross::internals::acoustics::{BARK_EDGES_HZ, with_typical};
use uncross::internals::analysis::{Rival, canceller_spectra};
use uncross::{Head, Settings};

use super::{analyse, pair_at};
use crate::heads::CHOSEN;
use crate::heads::fit::{self, FOLDS};
use crate::heads::people::{Paths, Person, seated};
use crate::heads::statistics::mean;

const STEP_HZ: f64 = 20.0;
const BINS: usize = 800;

/// Spectra by input and then by speaker.
type Filters = [[Vec<Complex64>; 2]; 2];

/// People in groups, each with a built-in head whose `typical` was fitted to all the others.
pub struct Strangers<'a> {
    groups: Vec<(Vec<&'a Person>, Arc<Head>)>,
}

/// Everyone who was measured at one angle, seated on the centre line.
pub struct Seating<'a> {
    pub angle_deg: f32,
    groups: Vec<(Vec<Paths>, &'a Arc<Head>)>,
}

/// What one person hears.
pub struct Hearing<'a> {
    paths: &'a Paths,
    filters: Arc<Filters>,
}

impl<'a> Strangers<'a> {
    pub fn new(people: &'a [Person]) -> Result<Self> {
        let folds = fit::folds(CHOSEN, &people.iter().collect::<Vec<_>>(), |index| index % FOLDS)?;
        let group = |own: &fit::Fold<'a>| {
            let others: Vec<_> = folds.iter().filter(|&other| !std::ptr::eq(other, own)).collect();
            Ok((own.left_out.clone(), Arc::new(with_typical(&fit::coefficients_of(&own.ratio, &others)?))))
        };
        Ok(Self { groups: folds.iter().map(group).collect::<Result<_>>()? })
    }

    pub fn at(&self, angle_deg: f32) -> Seating<'_> {
        let seat = |person: &&Person| seated(&person.measurements, angle_deg.into(), STEP_HZ, BINS);
        let groups =
            self.groups.iter().map(|(people, head)| (people.iter().filter_map(seat).collect(), head));
        Seating { angle_deg, groups: groups.collect() }
    }
}

impl Seating<'_> {
    fn analysis(&self, head: &Arc<Head>, settings: Settings) -> Result<Analysis> {
        let (layout, settings) = pair_at(self.angle_deg, settings);
        analyse(layout, head.clone(), &settings)
    }

    pub fn hear(&self, settings: Settings) -> Result<Vec<Hearing<'_>>> {
        let mut hearings = Vec::new();
        for (people, head) in &self.groups {
            let filters = canceller_spectra(&self.analysis(head, settings)?, STEP_HZ);
            let filters = Arc::new(filters.context("no pair cancels")?);
            hearings.extend(people.iter().map(|paths| Hearing { paths, filters: filters.clone() }));
        }
        Ok(hearings)
    }

    pub fn hear_rival(&self, rival: Rival) -> Vec<Hearing<'_>> {
        let path =
            |crosses: bool| (0..BINS).map(|bin| rival(STEP_HZ * bin as f64)[usize::from(crosses)]).collect();
        let filters = Arc::new([[false, true], [true, false]].map(|input| input.map(path)));
        let people = self.groups.iter().flat_map(|(people, _)| people);
        people.map(|paths| Hearing { paths, filters: filters.clone() }).collect()
    }

    /// What `analyze` would say with each group's fit.
    pub fn expectations(&self, settings: Settings) -> Result<Vec<Expected>> {
        let expected = |(_, head): &(_, &Arc<Head>)| {
            Ok(self.analysis(head, settings)?.report().pairs.pop().context("no pair cancels")?.expected)
        };
        self.groups.iter().map(expected).collect()
    }
}

impl Hearing<'_> {
    fn at(&self, input: usize, ear: usize, bin: usize) -> Complex64 {
        (0..2).map(|speaker| self.filters[input][speaker][bin] * self.paths[speaker][ear][bin]).sum()
    }

    /// Each input's level at its own ear over that at the other, in a third octave counted from 1 kHz.
    pub fn band_separation_db(&self, band: i32) -> f64 {
        let edges_hz = [-0.5, 0.5].map(|side| 1000.0 * ((f64::from(band) + side) / 3.0).exp2());
        let both =
            |crosses: usize, bin| (0..2).map(|input| self.at(input, input ^ crosses, bin).norm_sqr()).sum();
        ratio_db(edges_hz, |bin| both(0, bin), |bin| both(1, bin))
    }

    /// From 500 Hz to 6.3 kHz.
    pub fn separation_db(&self) -> f64 {
        mean((-3..=8).map(|band| self.band_separation_db(band)))
    }

    /// The level at both ears against plain playback, by Bark band, for inputs that are this alike.
    pub fn tone_db(&self, correlation: f64) -> Vec<f64> {
        let power = |from: &dyn Fn(usize, usize) -> Complex64| {
            let at_ear = |ear| {
                let (left, right) = (from(0, ear), from(1, ear));
                left.norm_sqr() + right.norm_sqr() + 2.0 * correlation * (left * right.conj()).re
            };
            at_ear(0) + at_ear(1)
        };
        let heard = |bin| power(&|input, ear| self.at(input, ear, bin));
        let plain = |bin| power(&|speaker, ear| self.paths[speaker][ear][bin]);
        BARK_EDGES_HZ.array_windows().map(|&edges_hz| ratio_db(edges_hz, heard, plain)).collect()
    }
}

fn ratio_db(edges_hz: [f64; 2], power: impl Fn(usize) -> f64, reference: impl Fn(usize) -> f64) -> f64 {
    let [first, end] = edges_hz.map(|hz| ((hz / STEP_HZ).ceil() as usize).min(BINS));
    10.0 * ((first..end).map(power).sum::<f64>() / (first..end).map(reference).sum::<f64>()).log10()
}
