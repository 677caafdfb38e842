//! Chooses the rings of a compact head, and the measurements that each of their directions is made from.

use std::collections::BTreeMap;

use nalgebra::{Matrix3, Vector3};

use super::USUAL_DISTANCE_M;
use super::compact::Gap;
use super::error::Fault;
use crate::acoustics::Place;

const RING_STEP_DEG: f64 = 10.0;
/// The range of `source_elevation`, in steps.
const RING_STEPS: std::ops::RangeInclusive<i32> = -4..=9;
/// The default of `height_elevation`. If it was measured, it gets a ring too, and is not interpolated.
const HEIGHTS_DEG: f64 = 35.0;
/// A measurement this close to a ring's elevation lies on it.
const ON_RING_DEG: f64 = 1.0;
/// A ring this close to ear height counts as the horizon.
const HORIZON_DEG: f64 = 3.0;
/// A grid of 45 degrees just passes.
const MAX_HOLE_DEG: f64 = 23.0;
/// Distances within this ratio belong to one sphere of measurements.
const SAME_DISTANCE: f64 = 1.1;
/// A set that does not go round the head must at least cover this far to either side of the front.
const FRONT_DEG: f64 = 10.0;
/// Measurements surround a direction if their weighted mean lies this close to it.
const SURROUNDED_DEG: f64 = 5.0;
const NEIGHBOURS: usize = 6;
/// A step towards an ear changes the time difference, and so counts for more than one up or forward.
const SIDEWAYS_STRETCH: f64 = 2.0;

pub(super) struct Plan {
    /// By rising elevation; one is at 0.
    pub rings: Vec<RingPlan>,
    /// If not, the set covers the front, and its rings have gaps elsewhere.
    pub goes_round: bool,
}

pub(super) struct RingPlan {
    pub elevation_deg: f32,
    pub directions: Vec<DirectionPlan>,
}

pub(super) struct DirectionPlan {
    pub azimuth_deg: f32,
    /// Measurements, and weights that sum to 1.
    pub parts: Vec<(usize, f64)>,
}

struct Point {
    measurement: usize,
    place: Place,
    unit: Vector3<f64>,
}

pub(super) fn plan(places: &[Place]) -> Result<Plan, Fault> {
    let points = best_sphere(places);
    let elevations = points.iter().map(|point| point.place.elevation_deg);
    let covered_deg = elevations.clone().fold(90.0, f64::min) - ON_RING_DEG
        ..=elevations.fold(-90.0, f64::max) + ON_RING_DEG;
    let horizon_deg = measured_elevation_deg(&points, 0.0, HORIZON_DEG).unwrap_or(0.0);
    let mut rings = vec![RingPlan { elevation_deg: 0.0, directions: ring(&points, horizon_deg, 360, 72) }];
    let steps_deg = RING_STEPS.filter(|&step| step != 0).map(|step| f64::from(step) * RING_STEP_DEG);
    let snapped =
        |target_deg| measured_elevation_deg(&points, target_deg, RING_STEP_DEG / 2.0).unwrap_or(target_deg);
    for elevation_deg in
        steps_deg.map(snapped).chain(measured_elevation_deg(&points, HEIGHTS_DEG, ON_RING_DEG))
    {
        let is_new =
            rings.iter().all(|ring| (f64::from(ring.elevation_deg) - elevation_deg).abs() > HORIZON_DEG);
        if is_new && covered_deg.contains(&elevation_deg) {
            // About 10 degrees of arc apart, and a multiple of 4 so that the sides and the back are among them.
            let slots = (4 * (9.0 * elevation_deg.to_radians().cos() - 0.01).ceil() as usize).max(1);
            let directions = ring(&points, elevation_deg, slots, slots);
            rings.push(RingPlan { elevation_deg: elevation_deg as f32, directions });
        }
    }
    rings.sort_by(|a, b| a.elevation_deg.total_cmp(&b.elevation_deg));
    let Some(azimuth_deg) = holes_deg(&points).next() else { return Ok(Plan { rings, goes_round: true }) };

    for RingPlan { elevation_deg, directions } in &mut rings {
        directions.retain(|direction| is_surrounded(direction, *elevation_deg, places));
    }
    rings.retain(|ring| !ring.directions.is_empty());
    let covers_front = |ring: &RingPlan| {
        let gaps = gaps(0.0, ring.directions.iter().map(|direction| direction.azimuth_deg));
        gaps.iter().all(|gap| [-FRONT_DEG, 0.0, FRONT_DEG].iter().all(|&at_deg| gap.depth_deg(at_deg) < 0.5))
    };
    if rings.iter().any(|ring| ring.elevation_deg == 0.0 && covers_front(ring)) {
        Ok(Plan { rings, goes_round: false })
    } else {
        Err(Fault::Sparse { directions: points.len(), azimuth_deg, limit_deg: MAX_HOLE_DEG })
    }
}

/// The arcs of a ring that are too wide to interpolate over. Its azimuths rise.
pub(super) fn gaps(elevation_deg: f32, azimuths_deg: impl Iterator<Item = f32> + Clone) -> Vec<Gap> {
    let arcs = azimuths_deg.clone().zip(azimuths_deg.cycle().skip(1));
    let shrinkage = f64::from(elevation_deg).to_radians().cos();
    arcs.map(|(from_deg, to_deg)| Gap { from_deg, to_deg })
        .filter(|gap| gap.width_deg() * shrinkage > 2.0 * MAX_HOLE_DEG)
        .collect()
}

fn is_surrounded(direction: &DirectionPlan, elevation_deg: f32, places: &[Place]) -> bool {
    let wanted = unit(Place {
        azimuth_deg: direction.azimuth_deg.into(),
        elevation_deg: elevation_deg.into(),
        distance_m: 1.0,
    });
    let mean: Vector3<f64> = direction.parts.iter().map(|&(part, weight)| unit(places[part]) * weight).sum();
    direction.parts.iter().any(|&(part, _)| unit(places[part]).angle(&wanted).to_degrees() <= MAX_HOLE_DEG)
        && mean.angle(&wanted).to_degrees() <= SURROUNDED_DEG
}

#[cfg(any(test, feature = "internals"))]
pub(super) fn arc_deg(a: Place, b: Place) -> f64 {
    unit(a).angle(&unit(b)).to_degrees()
}

/// Decides between measurements of one direction.
pub(super) fn distance_penalty_deg(place: Place) -> f64 {
    0.1 * (place.distance_m - USUAL_DISTANCE_M).abs()
}

fn unit(place: Place) -> Vector3<f64> {
    Place { distance_m: 1.0, ..place }.to_cartesian().into()
}

/// From -180 to 180.
fn signed_deg(angle_deg: f64) -> f64 {
    (angle_deg + 180.0).rem_euclid(360.0) - 180.0
}

/// The measurements at the distance nearest the usual one. Others join them only if they are needed to
/// go round the head, because neighbours from two distances do not interpolate well.
fn best_sphere(places: &[Place]) -> Vec<Point> {
    let points = |keep: &dyn Fn(f64) -> bool| -> Vec<Point> {
        (places.iter().enumerate().filter(|(_, place)| keep(place.distance_m)))
            .map(|(measurement, &place)| Point { measurement, place, unit: unit(place) })
            .collect()
    };
    let best = places.iter().min_by(|&&a, &&b| distance_penalty_deg(a).total_cmp(&distance_penalty_deg(b)));
    let best_m = best.map_or(USUAL_DISTANCE_M, |place| place.distance_m);
    let sphere =
        points(&|distance_m| (best_m / SAME_DISTANCE..=best_m * SAME_DISTANCE).contains(&distance_m));
    if holes_deg(&sphere).next().is_none() {
        return sphere;
    }
    let all = points(&|_| true);
    if holes_deg(&all).count() < holes_deg(&sphere).count() { all } else { sphere }
}

/// The azimuths at ear height with no measurement near them.
fn holes_deg(points: &[Point]) -> impl Iterator<Item = f64> {
    let least_cosine = MAX_HOLE_DEG.to_radians().cos();
    (0..72).map(|step| 5.0 * f64::from(step)).filter(move |&azimuth_deg| {
        let wanted = unit(Place::level(azimuth_deg, 1.0));
        points.iter().all(|point| point.unit.dot(&wanted) < least_cosine)
    })
}

/// The nearest well-filled elevation within `reach_deg`, if the set has rings there.
fn measured_elevation_deg(points: &[Point], target_deg: f64, reach_deg: f64) -> Option<f64> {
    const STEPS_PER_DEG: f64 = 10.0;
    let mut counts = BTreeMap::<i32, usize>::new();
    for point in
        points.iter().filter(|point| (point.place.elevation_deg - target_deg).abs() < reach_deg + 0.01)
    {
        *counts.entry((point.place.elevation_deg * STEPS_PER_DEG).round() as i32).or_default() += 1;
    }
    let enough = (counts.values().max()? / 2).max(6);
    (counts.iter().map(|(&steps, &count)| (f64::from(steps) / STEPS_PER_DEG, count)))
        .filter(|&(elevation_deg, count)| count >= enough || elevation_deg == 90.0)
        .map(|(elevation_deg, _)| elevation_deg)
        .min_by(|a, b| (a - target_deg).abs().total_cmp(&(b - target_deg).abs()))
}

/// Keeps one measurement for each of `slots` even steps of azimuth. Then, at `fill_slots` steps, fills
/// the gaps for which something off the ring is nearer than anything on it.
fn ring(points: &[Point], elevation_deg: f64, slots: usize, fill_slots: usize) -> Vec<DirectionPlan> {
    let on_ring = |point: &Point| (point.place.elevation_deg - elevation_deg).abs() <= ON_RING_DEG;
    let slot_deg = 360.0 / slots as f64;
    let mut kept = BTreeMap::<usize, (f64, &Point)>::new();
    for point in points.iter().filter(|point| on_ring(point)) {
        // Ties go to the front on both sides, so a symmetric set stays symmetric.
        let azimuth_deg = point.place.azimuth_deg * (1.0 + 1e-9);
        let slot = (azimuth_deg / slot_deg).round();
        let off_deg = (azimuth_deg - slot * slot_deg).hypot(point.place.elevation_deg - elevation_deg);
        let cost = off_deg + distance_penalty_deg(point.place);
        let best = kept.entry(slot.rem_euclid(slots as f64) as usize).or_insert((cost, point));
        if cost < best.0 {
            *best = (cost, point);
        }
    }
    let mut directions: Vec<DirectionPlan> = kept
        .values()
        .map(|(_, point)| direction(point.place.azimuth_deg, vec![(point.measurement, 1.0)]))
        .collect();

    let fill_deg = 360.0 / fill_slots as f64;
    for azimuth_deg in (0..fill_slots).map(|slot| slot as f64 * fill_deg) {
        if kept
            .values()
            .all(|(_, point)| signed_deg(point.place.azimuth_deg - azimuth_deg).abs() > 0.6 * fill_deg)
        {
            let wanted = unit(Place { azimuth_deg, elevation_deg, distance_m: 1.0 });
            let near = neighbours(points, wanted);
            if !on_ring(near[0].1) {
                directions.push(direction(azimuth_deg, weights(&near, wanted)));
            }
        }
    }
    directions.sort_by(|a, b| a.azimuth_deg.total_cmp(&b.azimuth_deg));
    directions.dedup_by_key(|direction| direction.azimuth_deg);
    directions
}

fn direction(azimuth_deg: f64, parts: Vec<(usize, f64)>) -> DirectionPlan {
    // Rounding undoes the error of the trip through cartesian coordinates.
    DirectionPlan { azimuth_deg: ((azimuth_deg * 1e3).round().rem_euclid(360e3) / 1e3).abs() as f32, parts }
}

/// The nearest points and their squared distances, the nearest first.
fn neighbours(points: &[Point], wanted: Vector3<f64>) -> Vec<(f64, &Point)> {
    let stretch = Vector3::new(1.0, SIDEWAYS_STRETCH, 1.0);
    let mut near: Vec<_> = points
        .iter()
        .map(|point| ((point.unit - wanted).component_mul(&stretch).norm_squared(), point))
        .collect();
    if near.len() > NEIGHBOURS {
        near.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
        near.truncate(NEIGHBOURS);
    }
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    near
}

/// Weights by inverse distance, tilted so that their centre of gravity is the wanted direction.
fn weights(near: &[(f64, &Point)], wanted: Vector3<f64>) -> Vec<(usize, f64)> {
    let normalised = |weights: Vec<f64>| {
        let total: f64 = weights.iter().sum();
        weights.into_iter().map(move |weight| weight / total)
    };
    let plain: Vec<f64> =
        normalised(near.iter().map(|(squared, _)| (squared + 1e-9).powi(-2)).collect()).collect();
    let offsets = near.iter().map(|(_, point)| point.unit - wanted * point.unit.dot(&wanted)).zip(plain);
    let centre: Vector3<f64> = offsets.clone().map(|(offset, weight)| offset * weight).sum();
    let spread: Matrix3<f64> = offsets
        .clone()
        .map(|(offset, weight)| (offset - centre) * (offset - centre).transpose() * weight)
        .sum();
    // The damping, and the floor of 0 below, keep neighbours that lie in a line from extrapolating.
    let damping = Matrix3::identity() * 0.01 * (spread.trace() + centre.norm_squared());
    let tilt = (spread + damping).try_inverse().unwrap_or_default() * centre;
    let tilted = offsets.map(|(offset, weight)| weight * (1.0 - (offset - centre).dot(&tilt)).max(0.0));
    let measurements = near.iter().map(|(_, point)| point.measurement);
    measurements.zip(normalised(tilted.collect())).filter(|&(_, weight)| weight > 0.0).collect()
}
