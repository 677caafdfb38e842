//! The separation to expect: a real engine's filters, played through the measured responses.
//!
//! The filters were fitted to those responses, so that alone would flatter them. Each path is therefore
//! given an error of its own: the noise of the recording, and what sitting down again changes.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::echoes;
use super::fault::{Fault, name_of};
use super::placement::Placed;
use super::report::PairReport;
use super::spectrum::{SCORED, SIZE, Spectrum, decibels, hz_of, third_octaves};
use crate::acoustics::calibrated::{Expectation, TAP_RATE_HZ};
use crate::acoustics::{Calibration, Head, Layout, Role};
use crate::analysis::Impulses;
use crate::engine::PreparedHead;
use crate::settings::{HeadModel, Settings};

const DIRECT_S: f64 = 0.004;
const EARLY_S: f64 = 0.02;

/// The rms change of each path, as a share and as a delay, between two sittings in the best seat.
const RESEATED_SHARE: f64 = 0.11;
const RESEATED_S: f64 = 9e-6;

/// The third octaves from 250 Hz to 12.7 kHz.
const SHOWN: std::ops::Range<i32> = -6..12;

/// By row, then column.
type Matrix = [[Spectrum; 2]; 2];

fn matrix(entry: impl Fn(usize, usize) -> Spectrum) -> Matrix {
    [0, 1].map(|row| [0, 1].map(|column| entry(row, column)))
}

pub(super) fn score(
    calibration: &Calibration,
    pairs: &[Placed],
    settings: &Settings,
) -> Result<Vec<PairReport>, Fault> {
    let layout = [Layout::Stereo, Layout::Quad, Layout::Surround71][pairs.len() - 1];
    let head = Arc::new(Head::built_in().with_calibration(Some(Arc::new(calibration.clone()))));
    let head = PreparedHead::new(head, TAP_RATE_HZ)?;
    let measure = |head_model| Impulses::measure(layout, head.clone(), &Settings { head_model, ..*settings });
    let (typical, calibrated) = (measure(HeadModel::Typical)?, measure(HeadModel::Measured)?);
    let wire = matrix(|speaker, input| Spectrum::of_samples([f64::from(u8::from(speaker == input))]));

    let report = |placed: &Placed| {
        let left = layout.channel_of(Role::Left(placed.pair)).unwrap_or_default();
        let [typical, calibrated] = [&typical, &calibrated].map(|impulses| filters(impulses, left));
        let room = Room::new(placed);
        let [plain, typical, reseated] =
            [&wire, &typical, &calibrated].map(|it| room.separation(it, DIRECT_S, 1.0));
        let expectation = Expectation {
            plain_db: mean_db(&plain),
            typical_db: mean_db(&typical),
            calibrated_db: mean_db(&reseated),
            still_db: mean_db(&room.separation(&calibrated, DIRECT_S, 0.0)),
            early_db: mean_db(&room.separation(&calibrated, EARLY_S, 1.0)),
        };
        let echoes = [0, 1].map(|side| echoes::envelope(&placed.paths[side][side]));
        PairReport {
            pair: placed.pair,
            name: name_of(placed.pair),
            expectation,
            plain,
            typical,
            calibrated: reseated,
            echoes,
        }
    };
    Ok(pairs.iter().map(report).collect())
}

/// By speaker, then input, with the latency removed.
fn filters(impulses: &Impulses, left: usize) -> Matrix {
    matrix(|speaker, input| {
        let mut taps = impulses.taps[left + input][left + speaker].clone();
        taps.resize(SIZE, 0.0);
        taps.rotate_left(impulses.latency_samples);
        Spectrum::of_samples(taps.into_iter().map(f64::from))
    })
}

fn mean_db(bands: &[[f64; 2]]) -> f32 {
    let scored = &bands[(SCORED.start - SHOWN.start) as usize..][..SCORED.len()];
    (scored.iter().map(|[_, db]| db).sum::<f64>() / scored.len() as f64) as f32
}

/// A pair as it really stands.
struct Room<'a> {
    /// By ear, then speaker.
    paths: Matrix,
    gains: [f64; 2],
    noise: &'a [[Vec<f64>; 2]; 2],
}

impl<'a> Room<'a> {
    fn new(placed: &'a Placed) -> Self {
        let balance = placed.placement.balance();
        let gains = [balance.left_gain, if placed.placement.is_inverted { -1.0 } else { 1.0 }];
        let path = |ear: usize, speaker: usize| {
            placed.paths[ear][speaker].scaled_and_delayed(gains[speaker], balance.lateness_s(speaker))
        };
        Self { paths: matrix(path), gains, noise: &placed.noise }
    }

    /// Hertz and dB of what arrives within a time, with a share of the change that sitting down again brings.
    fn separation(&self, filters: &Matrix, within_s: f64, reseated: f64) -> Vec<[f64; 2]> {
        let paths = matrix(|ear, speaker| self.paths[ear][speaker].until(within_s));
        let ears = matrix(|ear, input| {
            let through =
                |speaker: usize, bin: usize| self.paths[ear][speaker].0[bin] * filters[speaker][input].0[bin];
            Spectrum::from_fn(|bin| through(0, bin) + through(1, bin)).until(within_s)
        });
        let power = |ear: usize, input: usize, bin: usize| {
            let change = reseated * (RESEATED_SHARE.powi(2) + (TAU * hz_of(bin) * RESEATED_S).powi(2));
            let error = |speaker: usize| {
                let noise = within_s * self.noise[ear][speaker][bin] * self.gains[speaker].powi(2);
                (noise + change * paths[ear][speaker].0[bin].norm_sqr())
                    * filters[speaker][input].0[bin].norm_sqr()
            };
            ears[ear][input].0[bin].norm_sqr() + error(0) + error(1) + f64::MIN_POSITIVE
        };
        let band = |(hz, bins): (f64, std::ops::Range<usize>)| {
            let own: f64 = bins.clone().map(|bin| power(0, 0, bin) + power(1, 1, bin)).sum();
            [hz, decibels(own / bins.map(|bin| power(0, 1, bin) + power(1, 0, bin)).sum::<f64>())]
        };
        third_octaves(SHOWN).map(band).collect()
    }
}
