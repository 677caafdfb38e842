//! The equaliser that all directions and both ears share. It sets the level and the tone, and changes no
//! ratio between two responses above the bass.

use std::f64::consts::LN_10;
use std::ops::RangeInclusive;

use super::compact::{Aligner, Direction, Equaliser, MAX_GAIN_DB, Nodes, Ring};
use crate::acoustics::Complex;
use crate::acoustics::loudness::Loudness;
use crate::settings::HeadTone;
use crate::signal::Fourier;

/// Over this range the measurement takes over from a flat response. Below it, a measuring loudspeaker
/// gives little but noise, and a head hardly changes the sound.
const BASS_BLEND_HZ: RangeInclusive<f64> = 60.0..=200.0;
const BASS_LEVEL_HZ: RangeInclusive<f64> = 150.0..=250.0;
/// Every loudspeaker reaches this band, and a head raises it by at most 3 dB over the bass.
const MIDRANGE_HZ: RangeInclusive<f64> = 500.0..=1000.0;
const BASS_OVER_MIDRANGE_POWER: f64 = 0.5;
/// The diffuse-field equaliser leaves the loudspeaker's own roll-off above this.
const TREBLE_HZ: f64 = 15_000.0;
const MAX_LIFT_POWER: f64 = 1e4;
/// What lies more than 20 dB under the midrange is past the end of the set's band, and would come up as noise.
const MAX_TREBLE_LIFT_POWER: f64 = 100.0;
/// A source at this azimuth has a gain of 1.
const LEVEL_AZIMUTH_DEG: f32 = 30.0;

/// As measured, only the level is set and missing bass restored. Flat, the mean over all directions becomes
/// flat too, which takes out the ear canal and the loudspeaker.
pub(super) fn design(rings: &[Ring], nodes: Nodes, tone: HeadTone) -> Equaliser {
    let mut aligner = Aligner::new(nodes);
    let horizon = rings.iter().find(|ring| ring.elevation_deg == 0.0).expect("every set has a horizon");
    let diffuse = third_octave_smoothed(&mean_power(&mut aligner, nodes, by_area(rings)));
    let midrange = band_mean(nodes, MIDRANGE_HZ, |node| diffuse[node]);
    let treble_node = ((TREBLE_HZ / nodes.node_hz) as usize).min(nodes.count - 1);
    // The bass is inverted all the way down, although it is then replaced: that undoes the phase of the
    // roll-off too, so that the two sides of the blend add up.
    let lifts: Vec<f64> = (nodes.frequencies_hz().enumerate())
        .map(|(node, hz)| match tone {
            HeadTone::Flat if hz < *MIDRANGE_HZ.end() => midrange / diffuse[node],
            HeadTone::Flat => (midrange / diffuse[node.min(treble_node)]).min(MAX_TREBLE_LIFT_POWER),
            HeadTone::AsMeasured => (BASS_OVER_MIDRANGE_POWER * midrange / diffuse[node])
                .clamp(1.0, MAX_LIFT_POWER)
                .powf(1.0 - smooth_step(MIDRANGE_HZ, hz)),
        })
        .collect();
    let bass = band_mean(nodes, BASS_LEVEL_HZ, |node| diffuse[node] * lifts[node]);

    let pair = [LEVEL_AZIMUTH_DEG, 360.0 - LEVEL_AZIMUTH_DEG].map(|azimuth_deg| {
        let off = |direction: &&Direction| (direction.azimuth_deg - azimuth_deg).abs();
        (horizon.directions.iter().min_by(|a, b| off(a).total_cmp(&off(b))).expect("no ring is empty"), 1.0)
    });
    let front = mean_power(&mut aligner, nodes, pair.into_iter());
    let bands = Loudness::new(nodes.node_hz, nodes.count).band_powers(|node| {
        let share = smooth_step(BASS_BLEND_HZ, node as f64 * nodes.node_hz);
        (share * front[node] * lifts[node] + (1.0 - share) * bass) as f32
    });
    let level = f64::from(bands.iter().sum::<f32>()).max(f64::MIN_POSITIVE);
    let to_db = |power: f64| ((10.0 * (power / level).log10()) as f32).clamp(-MAX_GAIN_DB, MAX_GAIN_DB);
    Equaliser { gains_db: lifts.into_iter().map(to_db).collect(), bass_db: to_db(bass) }
}

/// For each node, the factor on a measured value and the number that is then added to it.
pub(super) fn factors_and_offsets(equaliser: &Equaliser, nodes: Nodes) -> Vec<(Complex, f64)> {
    let to_log = |gain_db: f32| f64::from(gain_db) * LN_10 / 20.0;
    let mut fourier = Fourier::new(nodes.fft_size);
    let logs = fourier.minimum_phase_log(equaliser.gains_db.iter().copied().map(to_log));
    let bass = to_log(equaliser.bass_db).exp();
    (nodes.frequencies_hz().zip(logs))
        .map(|(hz, log)| {
            let share = smooth_step(BASS_BLEND_HZ, hz);
            (share * log.exp(), (1.0 - share) * bass)
        })
        .collect()
}

fn smooth_step(range: RangeInclusive<f64>, value: f64) -> f64 {
    let fraction = ((value - range.start()) / (range.end() - range.start())).clamp(0.0, 1.0);
    fraction * fraction * (3.0 - 2.0 * fraction)
}

/// Every direction, with a weight for the part of the sphere that it stands for.
fn by_area(rings: &[Ring]) -> impl Iterator<Item = (&Direction, f64)> {
    rings.iter().flat_map(|ring| {
        let weight = f64::from(ring.elevation_deg).to_radians().cos() / ring.directions.len() as f64;
        ring.directions.iter().map(move |direction| (direction, weight))
    })
}

pub(super) fn mean_power<'a>(
    aligner: &mut Aligner,
    nodes: Nodes,
    directions: impl Iterator<Item = (&'a Direction, f64)>,
) -> Vec<f64> {
    // Not quite zero, since the result is divided by.
    let (mut sums, mut total_weight) = (vec![1e-20; nodes.count], 0.0);
    for (direction, weight) in directions {
        for response in &direction.ears {
            sums.iter_mut()
                .zip(aligner.aligned(response))
                .for_each(|(sum, value)| *sum += weight * value.norm_sqr());
            total_weight += weight;
        }
    }
    sums.iter().map(|sum| sum / total_weight).collect()
}

/// A bell-shaped window leaves no corners, which would ring.
pub(super) fn third_octave_smoothed(powers: &[f64]) -> Vec<f64> {
    (0..powers.len())
        .map(|centre| {
            let reach = (centre as f64 * 0.23).max(1.5);
            let (mut sum, mut total_weight) = (0.0, 0.0);
            let near = powers.iter().enumerate().take(centre + reach as usize + 1);
            for (node, power) in near.skip(centre.saturating_sub(reach as usize)) {
                let weight = 1.0 - smooth_step(0.0..=reach, node.abs_diff(centre) as f64);
                sum += weight * power;
                total_weight += weight;
            }
            sum / total_weight
        })
        .collect()
}

fn band_mean(nodes: Nodes, band_hz: RangeInclusive<f64>, value_at: impl Fn(usize) -> f64) -> f64 {
    let nodes =
        (band_hz.start() / nodes.node_hz).ceil() as usize..(band_hz.end() / nodes.node_hz).ceil() as usize;
    nodes.clone().map(value_at).sum::<f64>() / nodes.len() as f64
}
