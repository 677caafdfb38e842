//! Acoustic claims about the head models, and what those tests share.

mod built_in;
mod distance;
mod models;
mod public_heads;

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::geometry::USUAL_RADIUS_M;
use super::head::Measurements;
use super::{Bins, Complex, Ear, Head, Listener, Place};
use crate::settings::{HeadModel, HeadTone};

/// Unrelated to the step of any table.
pub(super) const STEP_HZ: f64 = 10.0;
const BIN_COUNT: usize = 1500;
const BINS: Bins = Bins { first_hz: 0.0, step_hz: STEP_HZ };

/// On `BINS`, with the onsets in; the left ear first.
pub(super) type Ears = [Vec<Complex>; 2];

fn ears_from(response: impl Fn(Ear, &mut [Complex]) -> f64) -> Ears {
    Ear::BOTH.map(|ear| {
        let mut spectrum = vec![Complex::ZERO; BIN_COUNT];
        let onset_s = response(ear, &mut spectrum);
        let delay = |bin: usize| Complex::cis(-TAU * STEP_HZ * bin as f64 * onset_s);
        spectrum.iter().enumerate().map(|(bin, value)| value * delay(bin)).collect()
    })
}

fn listener(head: &Head, model: HeadModel) -> Listener<'_> {
    Listener { model, radius_m: USUAL_RADIUS_M, head, tone: HeadTone::AsMeasured }
}

fn heard(listener: Listener, place: Place) -> Ears {
    ears_from(|ear, spectrum| listener.response(ear, place, BINS, spectrum))
}

pub(super) fn measured(head: &Head, azimuth_deg: f64, elevation_deg: f64) -> Ears {
    heard(listener(head, HeadModel::Measured), Place { azimuth_deg, elevation_deg, distance_m: 1.7 })
}

pub(super) fn toned(head: &Head, tone: HeadTone, place: Place) -> Ears {
    heard(Listener { tone, ..listener(head, HeadModel::Measured) }, place)
}

fn data_file(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("UNCROSS_TEST_DATA").expect("UNCROSS_TEST_DATA is not set")).join(name)
}

fn from_file(set: &Measurements, azimuth_deg: f64) -> Ears {
    set.nearest(azimuth_deg, STEP_HZ, BIN_COUNT).expect("the direction was measured")
}

/// The mean power over the bins from `low_hz` to below `high_hz`.
pub(super) fn level_db(low_hz: f64, high_hz: f64, power_at: impl Fn(usize) -> f64) -> f64 {
    let bins = (low_hz / STEP_HZ).ceil() as usize..(high_hz / STEP_HZ).ceil() as usize;
    10.0 * mean(bins.map(power_at)).log10()
}

/// Band 0 is at 1 kHz.
fn third_octaves_db(bands: RangeInclusive<i32>, power_at: impl Fn(usize) -> f64) -> Vec<f64> {
    let edge_hz = |band: i32| 1000.0 * ((f64::from(band) - 0.5) / 3.0).exp2();
    bands.map(|band| level_db(edge_hz(band), edge_hz(band + 1), &power_at)).collect()
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// From 500 Hz to 6.3 kHz, for speakers at plus and minus `angle_deg`, when the canceller assumes one
/// head and the listener has another.
pub(super) fn separation_db(
    angle_deg: f64,
    assumed: impl Fn(f64) -> Ears,
    real: impl Fn(f64) -> Ears,
) -> f64 {
    let (assumed, real) = ([angle_deg, -angle_deg].map(assumed), [angle_deg, -angle_deg].map(real));
    let power_at = |bin: usize, input: usize, ear: usize| {
        let other = 1 - input;
        let cross = assumed[input][other][bin] / assumed[other][other][bin];
        (real[input][ear][bin] - cross * real[other][ear][bin]).norm_sqr()
    };
    let wanted = third_octaves_db(-3..=8, |bin| power_at(bin, 0, 0) + power_at(bin, 1, 1));
    let leaked = third_octaves_db(-3..=8, |bin| power_at(bin, 0, 1) + power_at(bin, 1, 0));
    mean(wanted) - mean(leaked)
}

/// Of both ears together, for pink noise, with the K-weighting filters of ITU-R BS.1770 at 48 kHz.
pub(super) fn loudness_db(ears: &Ears) -> f64 {
    let weight = |bin: usize| {
        let z = Complex::cis(-TAU * STEP_HZ * bin as f64 / 48_000.0);
        let power = |[a, b, c]: [f64; 3]| (a + z * (b + z * c)).norm_sqr();
        let shelf = power([1.53512486, -2.69169619, 1.19839281]) / power([1.0, -1.69065929, 0.73248077]);
        shelf * power([1.0, -2.0, 1.0]) / power([1.0, -1.99004745, 0.99007225]) / bin as f64
    };
    let both = |bin: usize| (ears[0][bin].norm_sqr() + ears[1][bin].norm_sqr()) / 2.0;
    level_db(20.0, 15_000.0, |bin| weight(bin) * both(bin)) - level_db(20.0, 15_000.0, weight)
}

/// The power of the difference from 300 Hz to 7 kHz, against that of `reference`.
pub(super) fn error_db(ears: &Ears, reference: &Ears) -> f64 {
    let band =
        |power: &dyn Fn(usize, usize) -> f64| level_db(300.0, 7000.0, |bin| power(0, bin) + power(1, bin));
    band(&|ear, bin| (ears[ear][bin] - reference[ear][bin]).norm_sqr())
        - band(&|ear, bin| reference[ear][bin].norm_sqr())
}

/// The largest loss, in any third octave from 200 Hz to 6.3 kHz, of a direction against the mean
/// magnitude of its two neighbours.
fn comb_depth_db(head: &Head, azimuth_deg: f64, half_step_deg: f64) -> f64 {
    let [before, between, after] =
        [-1.0, 0.0, 1.0].map(|side| measured(head, azimuth_deg + side * half_step_deg, 0.0));
    let losses = (0..2).flat_map(|ear| {
        let expected = third_octaves_db(-7..=8, |bin| {
            ((before[ear][bin].norm() + after[ear][bin].norm()) / 2.0).powi(2)
        });
        let found = third_octaves_db(-7..=8, |bin| between[ear][bin].norm_sqr());
        expected.into_iter().zip(found).map(|(expected, found)| expected - found)
    });
    losses.fold(0.0, f64::max)
}

/// Some loss is real: the notches of the shadowed ear move quickly with the direction. Onsets out of line
/// cost 10 to 20 dB.
fn assert_no_comb(head: &Head, step_deg: f64, from_deg: f64) {
    let steps = ((360.0 - 2.0 * from_deg) / step_deg) as u32;
    let azimuths_deg = (0..steps).map(|step| from_deg + (f64::from(step) + 0.5) * step_deg);
    let depths_db: Vec<f64> =
        azimuths_deg.map(|azimuth_deg| comb_depth_db(head, azimuth_deg, step_deg / 2.0)).collect();
    let (mean_db, worst_db) = (mean(depths_db.clone()), depths_db.into_iter().fold(0.0, f64::max));
    println!("{}: mean {mean_db:.1} dB, worst {worst_db:.1} dB", head.name());
    assert!(mean_db < 1.2 && worst_db < 6.0, "{head:?}: mean {mean_db} dB, worst {worst_db} dB");
}
