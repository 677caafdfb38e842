//! How an array's error grows as the head moves.

use std::ops::RangeInclusive;

use nalgebra::DMatrix;

use super::Analysis;
use super::curve::decibels;
use super::frequencies::Frequencies;
use super::spectra::{Spectra, scale_and_delay};
use crate::acoustics::{Place, SPEED_OF_SOUND_M_S, Seat};
use crate::settings::Mode;

const SCORED_HZ: RangeInclusive<f64> = 200.0..=4000.0;
const DISPLACEMENTS: u8 = 11;

/// The head moves in each of these directions: an odd count at an odd angle, so that they are neither
/// the speakers' directions nor the positions that the design used.
const DIRECTIONS: u8 = 7;
const FIRST_DIRECTION_DEG: f64 = 10.0;

/// The error of the ear signals against frequency and head displacement, for all sources together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Zone {
    pub frequencies_hz: Vec<f64>,
    pub displacements_cm: Vec<f64>,
    pub array: ZoneErrors,
    /// Mode-matching Ambisonics of the highest order that the speakers allow.
    pub ambisonics: ZoneErrors,
    /// Each channel on its own speaker. `None` with a speaker list.
    pub plain: Option<ZoneErrors>,
}

/// The power of the error over that of real sources, with nothing matched first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ZoneErrors {
    /// By displacement, then by frequency.
    pub error_db: Vec<Vec<f64>>,
    /// For each displacement, the mean over log frequency from 200 Hz to 4 kHz.
    pub mean_db: Vec<f64>,
}

/// An analysis, and outputs by inputs for each way of feeding its speakers.
pub(super) type Trial<'a> = (&'a Analysis, Vec<Spectra>);

impl Analysis {
    /// `None` outside array mode.
    pub fn zone(&self) -> Option<Zone> {
        // The picture reaches past the zone, in whole centimetres.
        let step_cm = (f64::from(self.settings.zone_radius) / 7.0).ceil().max(1.0);
        let displacements_cm = (0..DISPLACEMENTS).map(|step| step_cm * f64::from(step)).collect();
        (self.settings.mode == Mode::Array)
            .then(|| Zone::over(std::slice::from_ref(self), displacements_cm, 0.0))
    }

    fn zone_trial(&self, grid: &Frequencies) -> Trial<'_> {
        let rivals = [self.ambisonic_feeds(grid)].into_iter().chain(self.plain_feeds(grid));
        (
            self,
            [self.filters.on(grid)]
                .into_iter()
                .chain(rivals.map(|feeds| self.aligned(feeds, grid)))
                .collect(),
        )
    }

    /// Matches the circular harmonics of each source, up to the order that the speakers at ear height can resolve.
    fn ambisonic_feeds(&self, grid: &Frequencies) -> Spectra {
        let seat = Seat { yaw_deg: 0.0, ..Seat::of(&self.settings) };
        let speakers: Vec<_> =
            self.speakers().iter().map(|place| place.map(|place| seat.sees(place))).collect();
        let order =
            speakers.iter().flatten().filter(|place| place.elevation_deg == 0.0).count().saturating_sub(1)
                / 2;
        let harmonics = |places: &[Option<Place>]| {
            DMatrix::from_fn(2 * order + 1, places.len(), |row, column| {
                let Some(place) = places[column] else { return 0.0 };
                let degree = row.div_ceil(2);
                let (sine, cosine) = (degree as f64 * place.azimuth_deg.to_radians()).sin_cos();
                let weight = place.elevation_deg.to_radians().cos().powi(degree as i32);
                if row == 0 { 0.5f64.sqrt() } else { weight * if row % 2 == 0 { cosine } else { sine } }
            })
        };
        let decoder = harmonics(&speakers).pseudo_inverse(1e-6).expect("the tolerance is positive");
        let gains = decoder * harmonics(&self.sources());
        Spectra::flat(gains.nrows(), gains.ncols(), grid, |output, input| gains[(output, input)])
    }

    /// Trims each speaker's level and delay for its distance, as any receiver does, so that the rivals
    /// do not lose on that alone.
    fn aligned(&self, mut feeds: Spectra, grid: &Frequencies) -> Spectra {
        let (seat, reference_m) = (Seat::of(&self.settings), f64::from(self.settings.speaker_radius));
        for (output, place) in self.speakers().into_iter().enumerate() {
            let Some(distance_m) = place.map(|place| seat.sees(place).distance_m) else { continue };
            let delay_s = (reference_m - distance_m) / SPEED_OF_SOUND_M_S;
            for input in 0..feeds.columns {
                scale_and_delay(feeds.path_mut(output, input), grid, distance_m / reference_m, delay_s);
            }
        }
        feeds
    }
}

impl Zone {
    /// The sources of several analyses together, for a head that is also turned by `turn_deg`.
    pub(super) fn over(analyses: &[Analysis], displacements_cm: Vec<f64>, turn_deg: f64) -> Self {
        let grid = analyses[0].grid.by_octaves();
        let trials: Vec<_> = analyses.iter().map(|analysis| analysis.zone_trial(&grid)).collect();
        let mut errors = score(&trials, &displacements_cm, turn_deg, &grid).into_iter();
        Self {
            frequencies_hz: grid.points.iter().map(|point| point.hz).collect(),
            displacements_cm,
            array: errors.next().expect("every trial has the array"),
            ambisonics: errors.next().expect("every trial has Ambisonics"),
            plain: errors.next(),
        }
    }
}

/// The errors of each way of feeding the speakers. All trials share their speakers and their listener.
pub(super) fn score(
    trials: &[Trial],
    displacements_cm: &[f64],
    turn_deg: f64,
    grid: &Frequencies,
) -> Vec<ZoneErrors> {
    let add =
        |sums: &mut [f64], power: Vec<f64>| sums.iter_mut().zip(power).for_each(|(sum, power)| *sum += power);
    let (first, ways) = (trials[0].0, trials[0].1.len());
    let mut results = vec![ZoneErrors { error_db: Vec::new(), mean_db: Vec::new() }; ways];
    for &displacement_cm in displacements_cm {
        let mut real_power = vec![0.0; grid.points.len()];
        let mut error_powers = vec![real_power.clone(); ways];
        for moved in moves(displacement_cm, turn_deg) {
            let playback = first.playback(moved, grid);
            for (analysis, all_feeds) in trials {
                let real = analysis.real_sources(moved, grid);
                // LFE is no source, even where it is mixed into the speakers.
                let inputs: Vec<_> = (0..real.columns).filter(|&input| !real.is_silent(0, input)).collect();
                let real = real.part(&[0, 1], &inputs);
                add(&mut real_power, real.power());
                for (sums, feeds) in error_powers.iter_mut().zip(all_feeds) {
                    add(sums, playback.after(feeds).part(&[0, 1], &inputs).error_power(&real));
                }
            }
        }
        for (result, power) in results.iter_mut().zip(error_powers) {
            let row: Vec<_> =
                power.iter().zip(&real_power).map(|(error, real)| decibels(error / real)).collect();
            result.mean_db.push(grid.mean_over_octaves(&row, &SCORED_HZ));
            result.error_db.push(row);
        }
    }
    results
}

fn moves(displacement_cm: f64, turn_deg: f64) -> impl Iterator<Item = Seat> {
    (0..if displacement_cm == 0.0 { 1 } else { DIRECTIONS }).map(move |index| {
        let direction_deg = FIRST_DIRECTION_DEG + 360.0 * f64::from(index) / f64::from(DIRECTIONS);
        let [forward_m, left_m, _] = Place::level(direction_deg, displacement_cm / 100.0).to_cartesian();
        Seat { right_m: -left_m, forward_m, yaw_deg: turn_deg }
    })
}
