//! The ratio that cancels best on many people, and how people that it has not seen scatter around it.

use anyhow::Result;
use realfft::num_complex::Complex64;
use uncross::internals::acoustics::{Basis, Coefficients, Spread};

use super::people::{ANGLES, BANDS, BINS, Person, Powers, SCORED_BANDS, band_bins, leak, separation_db};
use super::statistics::{mean, standard_deviation};
use super::surface::{LeastSquares, Surface};

/// Separation is a mean of decibels, which least squares reaches by weighting each person with the inverse
/// of their last leak.
const REWEIGHTINGS: usize = 5;
/// What leaks at 15 dB of separation.
const USUAL_LEAK: f64 = 0.03;
/// A part of the mean leak, and of the usual one, is added to each, so that no lucky person or band takes
/// all the weight.
const LEAK_FLOOR: f64 = 0.03;
/// The scatter is known only by third octave.
const SCATTER_BASIS: Basis = Basis { angle_spans: 36, frequency_spans: 24 };
/// -30 dB. The bass, where every head is the same sphere, must not take all the weight.
const LEAST_WEIGHED_ROOT: f64 = 0.03;
pub const FOLDS: usize = 5;

/// The far ear's response turns quickly with the angle only at the side. Ahead and behind, a bend is one
/// laboratory's own.
fn ratio_stiffness(angle_rad: f64) -> f64 {
    0.001 + 0.3 * angle_rad.cos().powi(8)
}

/// The scatter rises from nothing to its full size within 10 degrees of the median plane. A stiff surface would
/// overshoot after that, just where speakers stand.
fn scatter_stiffness(angle_rad: f64) -> f64 {
    0.001 + angle_rad.sin().powi(4)
}

/// Some people, and a fit that was made without them.
pub struct Fold<'a> {
    pub left_out: Vec<&'a Person>,
    pub ratio: Surface,
}

/// Each group of people, and all the others. `group` takes a person's index.
fn groups<'a, G: Ord>(people: &[&'a Person], group: impl Fn(usize) -> G) -> Vec<[Vec<&'a Person>; 2]> {
    let groups: std::collections::BTreeSet<G> = (0..people.len()).map(&group).collect();
    let members = |wanted: &G, is_in: bool| {
        (0..people.len())
            .filter(|&index| (group(index) == *wanted) == is_in)
            .map(|index| people[index])
            .collect()
    };
    groups.iter().map(|wanted| [members(wanted, true), members(wanted, false)]).collect()
}

pub fn folds<'a, G: Ord>(
    basis: Basis,
    people: &[&'a Person],
    group: impl Fn(usize) -> G,
) -> Result<Vec<Fold<'a>>> {
    let fold = |[left_out, others]: [Vec<_>; 2]| Ok(Fold { left_out, ratio: ratio(basis, &others)? });
    groups(people, group).into_iter().map(fold).collect()
}

/// Everyone who was measured at an angle, with the ratio of the fit that left them out.
pub fn strangers<'a>(
    folds: &'a [&Fold],
    angle: usize,
) -> impl Iterator<Item = (&'a [Powers], &'a [Complex64])> {
    folds.iter().flat_map(move |Fold { left_out, ratio }| {
        left_out
            .iter()
            .filter_map(move |person| Some((person.powers[angle].as_deref()?, &ratio.values[angle][..])))
    })
}

/// The ratio of the opposite to the same-side path that cancels best on all these people.
pub fn ratio(basis: Basis, people: &[&Person]) -> Result<Surface> {
    (0..REWEIGHTINGS)
        .try_fold(ratio_round(basis, people, None)?, |last, _| ratio_round(basis, people, Some(&last)))
}

fn ratio_round(basis: Basis, people: &[&Person], last: Option<&Surface>) -> Result<Surface> {
    let mut problem = LeastSquares::new(basis, 1.0, ratio_stiffness);
    for angle in 0..ANGLES {
        let measured: Vec<&[Powers]> =
            people.iter().filter_map(|person| person.powers[angle].as_deref()).collect();
        for band in BANDS {
            let leaks: Vec<f64> = (measured.iter())
                .map(|powers| last.map_or(USUAL_LEAK, |last| leak(powers, band, &last.values[angle])))
                .collect();
            let floor = LEAK_FLOOR * (USUAL_LEAK + mean(leaks.iter().copied()));
            for (powers, leak) in measured.iter().zip(leaks) {
                let weight = USUAL_LEAK / (leak + floor) / people.len() as f64;
                for bin in band_bins(band) {
                    problem.add(angle, bin, weight * powers[bin].same, weight * powers[bin].cross);
                }
            }
        }
    }
    problem.solve()
}

/// The whole model. Its scatter comes from cross-validation among these people.
pub fn coefficients(basis: Basis, people: &[&Person]) -> Result<Coefficients> {
    let folds = folds(basis, people, |index| index % FOLDS)?;
    coefficients_of(&ratio(basis, people)?, &folds.iter().collect::<Vec<_>>())
}

pub fn coefficients_of(ratio: &Surface, folds: &[&Fold]) -> Result<Coefficients> {
    let deviation = scatter(folds, |leaks| mean(leaks.iter().copied()))?;
    let usual_deviation = scatter(folds, |leaks| mean(leaks.iter().map(|leak| leak.ln())).exp())?;
    Ok(Coefficients {
        spread: spread(folds, ratio, &usual_deviation),
        ratio: ratio.spline(|parts| parts),
        deviation: deviation.spline(|[real, _]| real),
        usual_deviation: usual_deviation.spline(|[real, _]| real),
    })
}

fn measured_angles<'a>(folds: &'a [&Fold]) -> impl Iterator<Item = usize> + 'a {
    (0..ANGLES).filter(|&angle| strangers(folds, angle).count() > 1)
}

/// The root of an average of people's leaks.
fn scatter(folds: &[&Fold], average: fn(&[f64]) -> f64) -> Result<Surface> {
    let mut problem = LeastSquares::new(SCATTER_BASIS, 0.0, scatter_stiffness);
    let people: usize = folds.iter().map(|fold| fold.left_out.len()).sum();
    for (angle, band) in measured_angles(folds).flat_map(|angle| BANDS.map(move |band| (angle, band))) {
        let leaks: Vec<f64> =
            strangers(folds, angle).map(|(powers, ratio)| leak(powers, band, ratio)).collect();
        let root = average(&leaks).sqrt();
        // The surface is read in decibels, so a miss counts for more where the scatter is small. Some angles have
        // only a few of the people.
        let share = leaks.len() as f64 / people as f64;
        let weight = share * USUAL_LEAK.sqrt() / root.max(LEAST_WEIGHED_ROOT) / band_bins(band).len() as f64;
        band_bins(band).for_each(|bin| problem.add(angle, bin, weight, (weight * root).into()));
    }
    problem.solve()
}

/// Finds the two terms of `Spread` from two cases: the fit itself, and no processing.
fn spread(folds: &[&Fold], ratio: &Surface, usual_deviation: &Surface) -> Spread {
    let deviation_db = |angle: usize, fixed: Option<&[Complex64]>| {
        let each =
            strangers(folds, angle).map(|(powers, own)| separation_db(powers, angle, fixed.unwrap_or(own)));
        standard_deviation(&each.collect::<Vec<_>>())
    };
    let own_db = mean(measured_angles(folds).map(|angle| deviation_db(angle, None)));
    let mixed_db = mean(measured_angles(folds).map(|angle| {
        let power =
            |surface: &Surface, band| mean(band_bins(band).map(|bin| surface.values[angle][bin].norm_sqr()));
        let shares: Vec<f64> = SCORED_BANDS
            .map(|band| 1.0 / (1.0 + power(ratio, band) / power(usual_deviation, band)))
            .collect();
        let own = Spread { own_db: own_db as f32, mixed_db: 0.0 }.standard_deviation_db(&shares);
        let mixed = Spread { own_db: 0.0, mixed_db: 1.0 }.standard_deviation_db(&shares);
        (deviation_db(angle, Some(&[Complex64::ZERO; BINS])).powi(2) - own * own).max(0.0).sqrt() / mixed
    }));
    let [own_db, mixed_db] = [own_db, mixed_db].map(|db| ((100.0 * db).round() / 100.0) as f32);
    Spread { own_db, mixed_db }
}
