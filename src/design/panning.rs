//! Constant-power panning: what virtual sources fall back on where the ears cannot be controlled.

use std::f64::consts::FRAC_PI_2;

use crate::acoustics::Place;

/// Across a wider gap a source stays with the nearer speaker until it is close to the middle.
const WIDEST_PAN_DEG: f64 = 140.0;

fn constant_power(share_of_second: f64) -> [f64; 2] {
    match share_of_second {
        ..=1e-9 => [1.0, 0.0],
        0.999_999_999.. => [0.0, 1.0],
        share => [(FRAC_PI_2 * share).cos(), (FRAC_PI_2 * share).sin()],
    }
}

/// Left and right gains by how far to the side the source is. For the default layouts this is the plain
/// downmix.
pub(super) fn between_pair(source: Place, speakers: [Place; 2]) -> [f64; 2] {
    let middle_deg = 0.5 * (speakers[0].azimuth_deg + speakers[1].azimuth_deg);
    let half_span = (speakers[0].azimuth_deg - middle_deg).to_radians().sin().max(1e-6);
    let leftward =
        (source.azimuth_deg - middle_deg).to_radians().sin() * source.elevation_deg.to_radians().cos();
    constant_power(0.5 - 0.5 * leftward / half_span)
}

/// Sets the gains of the nearest speaker on either side of the source. Speakers are indices with azimuths.
pub(super) fn around_ring(
    azimuth_deg: f64,
    speakers: impl Iterator<Item = (usize, f64)> + Clone,
    gains: &mut [f64],
) {
    let nearest = |direction: f64| {
        let away = |(index, speaker_deg): (usize, f64)| {
            (index, (direction * (speaker_deg - azimuth_deg) + 1e-9).rem_euclid(360.0))
        };
        speakers.clone().map(away).min_by(|one, other| one.1.total_cmp(&other.1))
    };
    let (Some((first, first_deg)), Some((second, second_deg))) = (nearest(1.0), nearest(-1.0)) else {
        return;
    };
    if first == second {
        return gains[first] = 1.0;
    }
    let share = 0.5 + 0.5 * (first_deg - second_deg) / (first_deg + second_deg).clamp(1e-6, WIDEST_PAN_DEG);
    [gains[first], gains[second]] = constant_power(share);
}
