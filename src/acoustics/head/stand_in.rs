//! Completes a set that does not go round the head with the built-in head, in the set's own tone and level.

use std::f64::consts::{PI, TAU};

use super::compact::{Aligner, Direction, Gap, MIN_PEAK, Nodes, Response, Ring};
use super::equaliser::{mean_power, third_octave_smoothed};
use super::rings::gaps;
use super::{Head, Recipe, USUAL_DISTANCE_M, USUAL_RADIUS_M};
use crate::acoustics::spline::phase_ramp;
use crate::acoustics::{Bins, Complex, Ear, Place};
use crate::settings::HeadTone;
use crate::signal::Fourier;

/// The steps of the built-in head.
const HORIZON_STEP_DEG: usize = 5;
const ELEVATED_STEP_DEG: usize = 10;
const LEAD_S: f64 = 0.001;
const LENGTH_S: f64 = 0.012;

pub(super) fn onset_s(ear: Ear, azimuth_deg: f32) -> f64 {
    recipe(ear, azimuth_deg, 0.0).onset_s
}

/// Returns the gaps that were filled at ear height.
pub(super) fn fill(rings: &mut [Ring], nodes: Nodes, fourier: &mut Fourier) -> Vec<Gap> {
    let gaps_of = |ring: &Ring| gaps(ring.elevation_deg, ring.directions.iter().map(|it| it.azimuth_deg));
    let horizon = rings.iter().find(|ring| ring.elevation_deg == 0.0).expect("every set has a horizon");
    let (horizon_gaps, matching) = (gaps_of(horizon), matching_equaliser(horizon, nodes, fourier));
    for ring in rings.iter_mut() {
        let step_deg = if ring.elevation_deg == 0.0 { HORIZON_STEP_DEG } else { ELEVATED_STEP_DEG };
        let gaps = gaps_of(ring);
        for azimuth_deg in (0..360u16).step_by(step_deg).map(f32::from) {
            if gaps.iter().any(|gap| gap.depth_deg(azimuth_deg.into()) > step_deg as f64 / 2.0) {
                let ears = Ear::BOTH.map(|ear| {
                    response(&recipe(ear, azimuth_deg, ring.elevation_deg), &matching, nodes, fourier, ring)
                });
                ring.directions.push(Direction { azimuth_deg, ears });
            }
        }
        ring.directions.sort_by(|a, b| a.azimuth_deg.total_cmp(&b.azimuth_deg));
    }
    // An ear that faces a speaker gets more than any that was measured in front.
    let largest = responses(rings).fold(1.0, |largest, response| response.peak.max(largest));
    responses(rings).for_each(|response| response.peak = (response.peak / largest).max(MIN_PEAK));
    horizon_gaps
}

fn responses(rings: &mut [Ring]) -> impl Iterator<Item = &mut Response> {
    rings.iter_mut().flat_map(|ring| &mut ring.directions).flat_map(|direction| &mut direction.ears)
}

fn recipe(ear: Ear, azimuth_deg: f32, elevation_deg: f32) -> Recipe {
    let place = Place {
        azimuth_deg: azimuth_deg.into(),
        elevation_deg: elevation_deg.into(),
        distance_m: USUAL_DISTANCE_M,
    };
    Head::built_in().tables().recipe(ear, place, USUAL_RADIUS_M, HeadTone::Flat)
}

fn spectrum(recipe: &Recipe, nodes: Nodes) -> Vec<Complex> {
    let mut spectrum = vec![Complex::ZERO; nodes.count];
    Head::built_in().tables().read(
        &recipe.taps,
        Bins { first_hz: 0.0, step_hz: nodes.node_hz },
        &mut spectrum,
    );
    spectrum
}

/// Gives the built-in head the mean power of the set, over the directions that the set has.
fn matching_equaliser(horizon: &Ring, nodes: Nodes, fourier: &mut Fourier) -> Vec<Complex> {
    let own = mean_power(&mut Aligner::new(nodes), nodes, horizon.directions.iter().map(|it| (it, 1.0)));
    let (mut built_in, share) = (vec![0.0; nodes.count], 0.5 / horizon.directions.len() as f64);
    for recipe in
        horizon.directions.iter().flat_map(|it| Ear::BOTH.map(|ear| recipe(ear, it.azimuth_deg, 0.0)))
    {
        built_in
            .iter_mut()
            .zip(spectrum(&recipe, nodes))
            .for_each(|(sum, value)| *sum += share * value.norm_sqr());
    }
    let [own, built_in] = [own, built_in].map(|powers| third_octave_smoothed(&powers));
    let logs = own.iter().zip(built_in).map(|(own, built_in)| (own / built_in).ln() / 2.0);
    fourier.minimum_phase_log(logs).iter().map(|log| log.exp()).collect()
}

fn response(
    recipe: &Recipe,
    matching: &[Complex],
    nodes: Nodes,
    fourier: &mut Fourier,
    ring: &Ring,
) -> Response {
    let (onset_tap, length) = ((LEAD_S * nodes.rate_hz()).round(), LENGTH_S * nodes.rate_hz());
    let delay = phase_ramp(-TAU * onset_tap / nodes.fft_size as f64);
    let spectrum = spectrum(recipe, nodes).into_iter().zip(matching).zip(delay);
    let samples =
        &mut fourier.samples(spectrum.map(|((value, gain), turn)| value * gain * turn))[..length as usize];
    for (tap, sample) in samples.iter_mut().enumerate() {
        let faded = (2.0 * tap as f64 / length - 1.0).max(0.0);
        *sample *= 0.5 + 0.5 * (PI * faded).cos();
    }
    Response::quantised(samples, onset_tap, recipe.onset_s as f32, ring.elevation_deg)
        .expect("no power is zero")
}
