//! The ways in which SOFA files differ, and the ways in which they are wrong.

use std::f64::consts::TAU;

use super::*;
use crate::acoustics::Complex;
use crate::acoustics::tests::{Ears, STEP_HZ, error_db, level_db, loudness_db, measured};

/// The toy head's own responses, without the delay and the gain that `head` has in front.
fn truth(head: &Head, azimuth_deg: f64, elevation_deg: f64) -> Ears {
    let toy = |place: Place, ear: usize, bin: usize| -> Complex {
        let wave = |(gain, delay_s): (f64, f64)| gain * Complex::cis(-TAU * STEP_HZ * bin as f64 * delay_s);
        toy_arrivals(place, ear).into_iter().map(wave).sum()
    };
    let (front, place) = (measured(head, 0.0, 0.0), Place { azimuth_deg, elevation_deg, distance_m: 1.0 });
    [0, 1].map(|ear| {
        let common = |bin: usize| front[0][bin] / toy(Place::level(0.0, 1.0), 0, bin);
        (0..front[0].len()).map(|bin| toy(place, ear, bin) * common(bin)).collect()
    })
}

fn assert_is_the_toy(sofa: Sofa, elevations_deg: &[f64], limit_db: f64) {
    let head = load(sofa).unwrap();
    for &elevation_deg in elevations_deg {
        for azimuth_deg in [7.5, 30.0, 90.0, 112.5, -52.0, -170.0] {
            let error_db = error_db(
                &measured(&head, azimuth_deg, elevation_deg),
                &truth(&head, azimuth_deg, elevation_deg),
            );
            assert!(error_db < limit_db, "{error_db} dB at {azimuth_deg}, {elevation_deg} degrees");
        }
    }
    let front = measured(&head, 30.0, 0.0);
    assert!(loudness_db(&front).abs() < 1.0, "{} dB", loudness_db(&front));
    assert!(front[0][50].re > 0.5, "the polarity or the bulk delay is wrong");
}

fn assert_is_the_plain_set(sofa: Sofa) {
    let [head, plain] = [sofa, plain_set()].map(|sofa| load(sofa).unwrap());
    for azimuth_deg in [0.0, 37.0, 90.0, -110.0] {
        let error_db = error_db(&measured(&head, azimuth_deg, 0.0), &measured(&plain, azimuth_deg, 0.0));
        assert!(error_db < -45.0, "{error_db} dB at {azimuth_deg} degrees");
    }
}

fn changed(change: impl FnOnce(&mut Sofa)) -> Sofa {
    let mut sofa = plain_set();
    change(&mut sofa);
    sofa
}

#[test]
fn directions_between_measurements_are_interpolated() {
    assert_is_the_toy(plain_set(), &[0.0], -20.0);
    assert_is_the_toy(toy_set(&circle(144, 0.0, 1.5), 44_100.0), &[0.0], -45.0);
}

#[test]
fn grids_of_any_kind_load() {
    let rings =
        [-45.0, -30.0, -15.0, -0.7, 15.0, 30.0, 45.0].map(|elevation_deg| circle(36, elevation_deg, 2.0));
    assert_is_the_toy(toy_set(&rings.concat(), 48_000.0), &[0.0, -40.0, 22.0], -18.0);

    assert_is_the_toy(toy_set(&fibonacci(700), 48_000.0), &[0.0, -35.0, 50.0], -18.0);

    let mut uneven = circle(72, 0.0, 1.5);
    uneven.retain(|place| place.azimuth_deg < 60.0 || place.azimuth_deg % 10.0 == 0.0);
    uneven.extend([Place::level(360.0, 1.5), Place::level(-3.3, 1.5)]);
    uneven.reverse();
    assert_is_the_toy(toy_set(&uneven, 48_000.0), &[0.0], -25.0);
}

#[test]
fn a_set_covers_only_its_own_elevations() {
    let rings = [-15.0, 0.0, 30.0].map(|elevation_deg| circle(12, elevation_deg, 1.5));
    let head = load(toy_set(&rings.concat(), 48_000.0)).unwrap();
    assert_eq!(
        [-40.0, 12.0, 90.0].map(|asked_deg| head.nearest_elevation_deg(asked_deg)),
        [-15.0, 12.0, 30.0]
    );
    assert_eq!(measured(&head, 50.0, 90.0), measured(&head, 50.0, 30.0));
}

#[test]
fn the_distance_nearest_the_default_is_taken() {
    let mut sofa =
        toy_set(&[circle(48, 0.0, 0.5), circle(24, 0.0, 1.5), circle(24, 0.0, 3.0)].concat(), 48_000.0);
    for (direction, both_ears) in sofa.responses.values.chunks_mut(2 * 144).enumerate() {
        if !(48..72).contains(&direction) {
            both_ears[144..].rotate_right(20);
        }
    }
    assert_is_the_plain_set(sofa);
}

#[test]
fn the_rate_the_scale_and_the_polarity_do_not_matter() {
    for rate_hz in [44_100.0, 96_000.0, 192_000.0] {
        let [head, plain] =
            [rate_hz, 48_000.0].map(|rate_hz| load(toy_set(&circle(24, 0.0, 1.5), rate_hz)).unwrap());
        let change_db = loudness_db(&measured(&head, 30.0, 0.0)) - loudness_db(&measured(&plain, 30.0, 0.0));
        assert!(change_db.abs() < 0.1, "{change_db} dB at {rate_hz} Hz");
    }
    for scale in [30_000.0, 1e-9, -1.0] {
        assert_is_the_plain_set(changed(|sofa| {
            sofa.responses.values.iter_mut().for_each(|sample| *sample *= scale)
        }));
    }
}

#[test]
fn data_delay_is_applied_in_either_shape() {
    let places = circle(24, 0.0, 1.5);
    let arrivals = || places.iter().flat_map(|&place| [0, 1].map(|ear| toy_arrivals(place, ear)[0]));
    assert_is_the_plain_set(changed(|sofa| {
        let undelayed = |(gain, _)| toy_taps([(gain, BULK_DELAY_S), (0.0, 0.0)], 48_000.0);
        sofa.responses.values = arrivals().flat_map(undelayed).collect();
        let delays = arrivals().map(|(_, delay_s)| 500.0 + delay_s * 48_000.0).collect();
        sofa.delays = Some(variable("Data.Delay", &[24, 2], delays));
    }));
    assert_is_the_plain_set(changed(|sofa| {
        sofa.responses.values.chunks_mut(144).step_by(2).for_each(|left| left.rotate_right(20));
        sofa.delays = Some(variable("Data.Delay", &[1, 2], vec![0.0, 20.0]));
    }));
}

#[test]
fn positions_are_read_in_any_frame_and_unit() {
    let places = circle(24, 0.0, 1.5);
    assert_is_the_plain_set(changed(|sofa| {
        sofa.sources.values =
            places.iter().flat_map(|place| place.to_cartesian().map(|metres| 100.0 * metres)).collect();
        (sofa.sources.coordinates, sofa.sources.units) = ("cartesian".into(), "centimetre".into());
    }));
    assert_is_the_plain_set(changed(|sofa| {
        sofa.sources.values.iter_mut().step_by(3).for_each(|azimuth| *azimuth = azimuth.to_radians());
        sofa.sources.units = "radian, radian, metre".into();
    }));
    // One loudspeaker, and a listener on a turntable.
    assert_is_the_plain_set(changed(|sofa| {
        sofa.sources = variable("SourcePosition", &[1, 3], vec![0.0, 0.0, 2.5]);
        sofa.listener_position = Some(variable("ListenerPosition", &[1, 3], vec![1.0, 0.0, 0.0]));
        let views = places.iter().flat_map(|place| [-place.azimuth_deg, 0.0, 1.0]).collect();
        sofa.listener_view =
            Some(Variable { coordinates: "spherical".into(), ..variable("ListenerView", &[24, 3], views) });
        sofa.listener_up = Some(variable("ListenerUp", &[1, 3], vec![0.0, 90.0, 1.0]));
    }));
}

#[test]
fn the_sound_decides_which_receiver_is_the_left_ear() {
    let right_first =
        || Some(variable("ReceiverPosition", &[2, 3, 1], vec![0.0, -0.09, 0.0, 0.0, 0.09, 0.0]));
    assert_is_the_plain_set(changed(|sofa| sofa.receivers = right_first()));
    assert_is_the_plain_set(changed(|sofa| {
        sofa.receivers = right_first();
        sofa.responses.values.chunks_mut(2 * 144).for_each(|both_ears| both_ears.rotate_left(144));
    }));
}

#[test]
fn missing_bass_is_restored() {
    let head = load(changed(|sofa| {
        let high_passed = |taps: &[f64]| {
            let mut low = 0.0;
            let padded = taps.iter().chain(&[0.0; 368]).map(move |tap| {
                low += 0.04 * (tap - low);
                tap - low
            });
            padded.collect::<Vec<_>>()
        };
        sofa.responses.values = sofa.responses.values.chunks(144).flat_map(high_passed).collect();
        sofa.responses.shape[2] = 512;
    }))
    .unwrap();
    let [left, _] = measured(&head, 0.0, 0.0);
    for low_hz in [20.0, 60.0, 100.0, 140.0, 200.0, 300.0] {
        let gain_db = level_db(low_hz, low_hz * 1.4, |bin| left[bin].norm_sqr() / left[100].norm_sqr());
        assert!((-4.5..0.0).contains(&gain_db), "{gain_db} dB at {low_hz} Hz");
    }
}

#[test]
fn each_fault_is_named() {
    let delays = |shape: &[usize], values: Vec<f64>| {
        changed(|sofa| sofa.delays = Some(variable("Data.Delay", shape, values)))
    };
    let reverberant = changed(|sofa| {
        let echoed = |taps: &[f64]| [taps, &[0.0; 1712], taps].concat();
        sofa.responses.values = sofa.responses.values.chunks(144).flat_map(echoed).collect();
        sofa.responses.shape[2] = 2000;
    });
    let cases = [
        (changed(|sofa| sofa.responses.values[700] = f64::NAN), "Data.IR holds NaN"),
        (changed(|sofa| sofa.responses.values[700] = 9.97e36), "Data.IR holds NaN"),
        (changed(|sofa| sofa.responses.values.fill(0.0)), "is silent"),
        (
            changed(|sofa| sofa.responses.values[5 * 144..6 * 144].fill(0.0)),
            "azimuth 30, elevation 0 degrees is silent",
        ),
        (changed(|sofa| sofa.rate.values[0] = 0.0), "sampling rate is 0 Hz"),
        (changed(|sofa| sofa.rate.values[0] = f64::NAN), "sampling rate is NaN"),
        (changed(|sofa| sofa.rate.values.clear()), "Data.SamplingRate is missing"),
        (changed(|sofa| sofa.sources.values[4] = f64::INFINITY), "SourcePosition holds NaN"),
        (
            changed(|sofa| sofa.sources = variable("SourcePosition", &[2, 3], vec![1.0; 6])),
            "SourcePosition has the shape [2, 3]",
        ),
        (changed(|sofa| sofa.sources.coordinates = "polar".into()), "\"polar\""),
        (
            changed(|sofa| sofa.listener_view = Some(variable("ListenerView", &[1, 3], vec![0.0, 0.0, 1.0]))),
            "ListenerUp gives no direction",
        ),
        (delays(&[2, 24], vec![0.0; 48]), "Data.Delay has the shape [2, 24]"),
        (delays(&[1, 2], vec![0.0, 4800.0]), "check Data.Delay"),
        (toy_set(&circle(4, 0.0, 1.5), 48_000.0), "too sparse"),
        (toy_set(&circle(36, 40.0, 1.5), 48_000.0), "too sparse"),
        (toy_set(&circle(36, 0.0, 1.5)[9..28], 48_000.0), "too sparse"),
        (reverberant, "room response"),
    ];
    for (sofa, expected) in cases {
        let message = load(sofa).expect_err(expected).to_string();
        assert!(message.contains(expected), "{message:?} does not say {expected:?}");
    }
}
