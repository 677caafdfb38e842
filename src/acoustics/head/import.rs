//! Turns measurements into a compact head.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::atomic::AtomicBool;

use super::compact::{
    CompactHead, DISTANCES_M, Direction, MAX_NAME_BYTES, MAX_ONSET_S, MIN_PEAK, Nodes, Remarks, Response,
    Ring,
};
use super::error::Fault;
use super::measurements::Measurements;
use super::onset::{self, Match};
use super::rings::{self, DirectionPlan, Plan, RingPlan};
use super::samples::{energy, peak};
use super::{equaliser, stand_in};
use crate::acoustics::spline::phase_ramp;
use crate::acoustics::{Complex, Ear};
use crate::settings::HeadTone;
use crate::signal::Fourier;

/// How much is kept before the first sample that reaches a tenth of the peak.
const LEAD_S: f64 = 0.002;
/// The share of the energy that may fall after what is kept. A listening room has ten times as much.
const MAX_LATE_ENERGY: f64 = 0.01;
/// The mean onset of a sphere's ears round the horizon, after its centre: (pi^2 / 8 - 1) / pi radii.
const MEAN_ONSET_S: f64 = 19e-6;

/// The part of one measured response that is kept.
struct Excerpt<'a> {
    taps: &'a [f64],
    start_s: f64,
    onsets: [Match; 2],
}

struct Importer<'a> {
    rate_hz: f64,
    nodes: Nodes,
    excerpts: BTreeMap<usize, [Excerpt<'a>; 2]>,
    inverted: bool,
    /// The largest sample of all excerpts.
    full_scale: f64,
}

pub(super) fn compact(
    set: &Measurements,
    name: &str,
    tone: HeadTone,
    cancel: &AtomicBool,
) -> Result<CompactHead, Fault> {
    let nodes = Nodes::new(set.rate_hz);
    refuse_room(set, nodes)?;
    let Plan { rings: plans, goes_round } = rings::plan(&set.places)?;
    let fourier = &mut Fourier::new(nodes.fft_size);
    let importer = Importer::new(set, nodes, &plans, fourier, cancel)?;
    let horizon =
        &plans.iter().find(|plan| plan.elevation_deg == 0.0).expect("every plan has a horizon").directions;
    let centre_s =
        if goes_round { importer.centre_s(horizon) } else { importer.centre_by_stand_in_s(horizon) };
    let rings = plans.iter().map(|plan| importer.ring(plan, centre_s, fourier));
    let mut rings = rings.collect::<Result<Vec<_>, _>>()?;
    let gaps = if goes_round { Vec::new() } else { stand_in::fill(&mut rings, nodes, fourier) };
    for ring in &mut rings {
        Fault::unless_cancelled(cancel)?;
        onset::line_up(ring, fourier, nodes);
    }

    let mut distances_m: Vec<f64> =
        horizon.iter().map(|plan| set.places[plan.parts[0].0].distance_m).collect();
    distances_m.sort_by(f64::total_cmp);
    let distance_m =
        (distances_m[distances_m.len() / 2] as f32).clamp(*DISTANCES_M.start(), *DISTANCES_M.end());
    let mut name = name.replace(char::is_control, " ");
    name.truncate(name.floor_char_boundary(MAX_NAME_BYTES));
    Ok(CompactHead {
        name,
        rate_hz: set.rate_hz,
        distance_m,
        equaliser: equaliser::design(&rings, nodes, tone),
        rings,
        remarks: Remarks { was_clockwise: set.is_clockwise, lacked_listener: set.lacks_listener, gaps },
    })
}

fn kept_range(samples: &[f64], rate_hz: f64, nodes: Nodes) -> std::ops::Range<usize> {
    let threshold = peak(samples) / 10.0;
    let first = samples.iter().position(|sample| sample.abs() >= threshold).unwrap_or(0);
    let start = first.saturating_sub((LEAD_S * rate_hz) as usize);
    start..samples.len().min(start + nodes.max_taps())
}

fn refuse_room(set: &Measurements, nodes: Nodes) -> Result<(), Fault> {
    let (mut late, mut total) = (0.0, 0.0);
    for samples in (0..set.places.len()).flat_map(|direction| [0, 1].map(|ear| set.response(direction, ear)))
    {
        late += energy(&samples[kept_range(samples, set.rate_hz, nodes).end..]);
        total += energy(samples);
    }
    if late > MAX_LATE_ENERGY * total {
        let after_ms = 1e3 * (nodes.max_taps() as f64 / set.rate_hz - LEAD_S);
        return Err(Fault::Room { percent: 100.0 * late / total, after_ms });
    }
    Ok(())
}

impl<'a> Importer<'a> {
    fn new(
        set: &'a Measurements,
        nodes: Nodes,
        plans: &[RingPlan],
        fourier: &mut Fourier,
        cancel: &AtomicBool,
    ) -> Result<Self, Fault> {
        let mut excerpts = BTreeMap::new();
        for &(direction, _) in plans.iter().flat_map(|plan| &plan.directions).flat_map(|plan| &plan.parts) {
            Fault::unless_cancelled(cancel)?;
            excerpts.entry(direction).or_insert_with(|| {
                [0, 1].map(|ear| {
                    let samples = set.response(direction, ear);
                    let kept = kept_range(samples, set.rate_hz, nodes);
                    let start_s = set.delay_s(direction, ear) + kept.start as f64 / set.rate_hz;
                    let taps = &samples[kept];
                    let spectrum = fourier.spectrum(taps.iter().copied()).to_vec();
                    let onsets = onset::find(fourier, &spectrum, nodes.node_hz);
                    Excerpt { taps, start_s, onsets }
                })
            });
        }
        let full_scale = excerpts.values().flatten().map(|excerpt| peak(excerpt.taps)).fold(0.0, f64::max);
        let is_silent = |excerpt: &Excerpt| peak(excerpt.taps) <= full_scale * f64::from(MIN_PEAK);
        if let Some((&direction, _)) = excerpts.iter().find(|(_, ears)| ears.iter().any(is_silent)) {
            let place = set.places[direction];
            return Err(Fault::Silent { azimuth_deg: place.azimuth_deg, elevation_deg: place.elevation_deg });
        }
        let lead: f64 =
            excerpts.values().flatten().map(|each| each.onsets[0].likeness - each.onsets[1].likeness).sum();
        Ok(Self { rate_hz: set.rate_hz, nodes, excerpts, inverted: lead < 0.0, full_scale })
    }

    fn onset_tap(&self, excerpt: &Excerpt) -> f64 {
        excerpt.onsets[usize::from(self.inverted)].tap
    }

    /// On the file's own clock.
    fn arrival_s(&self, plan: &DirectionPlan, ear: usize) -> f64 {
        let arrival_s = |excerpt: &Excerpt| excerpt.start_s + self.onset_tap(excerpt) / self.rate_hz;
        plan.parts.iter().map(|(direction, weight)| weight * arrival_s(&self.excerpts[direction][ear])).sum()
    }

    /// When the sound would have reached the head's centre.
    fn centre_s(&self, horizon: &[DirectionPlan]) -> f64 {
        let both_s = |plan| (self.arrival_s(plan, 0) + self.arrival_s(plan, 1)) / 2.0;
        let arcs = horizon.iter().zip(horizon.iter().cycle().skip(1)).map(|(from, to)| {
            let turns = f64::from(to.azimuth_deg - from.azimuth_deg).rem_euclid(360.0) / 360.0;
            turns * (both_s(from) + both_s(to)) / 2.0
        });
        arcs.sum::<f64>() - MEAN_ONSET_S
    }

    /// The same for a set that does not go round the head, so that it keeps time with what stands in.
    fn centre_by_stand_in_s(&self, horizon: &[DirectionPlan]) -> f64 {
        let each_s = horizon.iter().flat_map(|plan| {
            Ear::BOTH.map(|ear| self.arrival_s(plan, ear as usize) - stand_in::onset_s(ear, plan.azimuth_deg))
        });
        each_s.sum::<f64>() / (2 * horizon.len()) as f64
    }

    fn ring(&self, plan: &RingPlan, centre_s: f64, fourier: &mut Fourier) -> Result<Ring, Fault> {
        let elevation_deg = plan.elevation_deg;
        let directions = plan.directions.iter().map(|plan| {
            let [left, right] = [0, 1].map(|ear| {
                let (mut samples, onset_tap, lag_taps) = self.mix(&plan.parts, ear, fourier);
                let onset_s = (self.arrival_s(plan, ear) + lag_taps / self.rate_hz - centre_s) as f32;
                if onset_s.abs() > MAX_ONSET_S {
                    return Err(Fault::Arrival(1e3 * f64::from(onset_s.abs())));
                }
                if self.inverted {
                    samples.iter_mut().for_each(|sample| *sample = -*sample);
                }
                let response = Response::quantised(&samples, onset_tap, onset_s, elevation_deg)
                    .ok_or(Fault::NotFinite("Data.IR"))?;
                Ok(Response { peak: response.peak.clamp(MIN_PEAK, 1.0), ..response })
            });
            Ok(Direction { azimuth_deg: plan.azimuth_deg, ears: [left?, right?] })
        });
        Ok(Ring { elevation_deg, directions: directions.collect::<Result<_, Fault>>()? })
    }

    fn aligned_spectrum(&self, excerpt: &Excerpt, fourier: &mut Fourier) -> Vec<Complex> {
        let advance = phase_ramp(TAU * self.onset_tap(excerpt) / self.nodes.fft_size as f64);
        let spectrum = fourier.spectrum(excerpt.taps.iter().map(|tap| tap / self.full_scale));
        spectrum.iter().zip(advance).map(|(value, turn)| value * turn).collect()
    }

    /// The weighted sum of excerpts, each lined up with the first, over the full scale; where in it the
    /// onset is; and the mean of the taps by which they trailed the first.
    fn mix(&self, parts: &[(usize, f64)], ear: usize, fourier: &mut Fourier) -> (Vec<f64>, f64, f64) {
        let nearest = &self.excerpts[&parts[0].0][ear];
        if parts.len() == 1 {
            return (
                nearest.taps.iter().map(|tap| tap / self.full_scale).collect(),
                self.onset_tap(nearest),
                0.0,
            );
        }
        // A shift by part of a sample rings on both sides, and the others may begin earlier.
        let margin = (LEAD_S / 2.0 * self.rate_hz) as usize;
        let onset_tap = self.onset_tap(nearest) + margin as f64;
        let reference = self.aligned_spectrum(nearest, fourier);
        let (mut sum, mut mean_lag) = (vec![Complex::ZERO; reference.len()], 0.0);
        for (direction, weight) in parts {
            let spectrum = self.aligned_spectrum(&self.excerpts[direction][ear], fourier);
            let lag = onset::lag_taps(fourier, self.nodes.node_hz, &spectrum, &reference);
            let shift = phase_ramp(TAU * (lag - onset_tap) / self.nodes.fft_size as f64);
            for ((sum, value), turn) in sum.iter_mut().zip(spectrum).zip(shift) {
                *sum += weight * value * turn;
            }
            mean_lag += weight * lag;
        }
        let mut samples = fourier.samples(sum).to_vec();
        samples.truncate((nearest.taps.len() + 2 * margin).min(self.nodes.max_taps()));
        (samples, onset_tap, mean_lag)
    }
}
