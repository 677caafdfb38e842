//! What holds for every head model, and the sphere against a series summed another way.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::acoustics::SPEED_OF_SOUND_M_S;

/// Rayleigh's series as textbooks give it, from spherical Hankel functions of the second kind.
fn rayleigh(hz: f64, radius_m: f64, distance_m: f64, cosine: f64) -> Complex {
    let [ka, kr] = [radius_m, distance_m].map(|metres| TAU * hz * metres / SPEED_OF_SOUND_M_S);
    let orders = ka as usize + 45;
    let hankels = |z: f64| {
        let mut values = vec![Complex::cis(-z) / z, Complex::I * Complex::cis(-z) / z];
        for order in 0..orders {
            values.push((2 * order + 1) as f64 / z * values[order + 1] - values[order]);
        }
        values
    };
    let (surface, source) = (hankels(ka), hankels(kr));
    let (mut legendre, mut sum) = ([0.0, 1.0], Complex::ZERO);
    for order in 0..orders {
        let m = order as f64;
        let slope = surface[order] - (m + 1.0) / ka * surface[order + 1];
        sum += (2.0 * m + 1.0) * legendre[1] * source[order + 1].fdiv(slope);
        legendre = [legendre[1], ((2.0 * m + 1.0) * cosine * legendre[1] - m * legendre[0]) / (m + 1.0)];
    }
    -sum * kr / (ka * ka) * Complex::cis(kr)
}

#[test]
fn the_sphere_follows_the_series() {
    let head = Head::built_in();
    for (radius_m, distance_m) in [(0.0875, 1.7), (0.06, 6.0), (0.12, 0.5), (0.1, 0.2), (0.11, 0.15)] {
        let series = |azimuth_deg: f64| {
            [1.0, -1.0].map(|side: f64| {
                let cosine = side * azimuth_deg.to_radians().sin();
                (0..720)
                    .map(|bin| rayleigh(STEP_HZ * bin.max(1) as f64, radius_m, distance_m, cosine))
                    .collect()
            })
        };
        let listener = Listener { radius_m, ..listener(&head, HeadModel::Sphere) };
        let table = |azimuth_deg| heard(listener, Place::level(azimuth_deg, distance_m));
        for angle_deg in [10.0, 31.3, 86.0, 110.0] {
            let error_db = error_db(&table(angle_deg), &series(angle_deg));
            let separation_db = separation_db(angle_deg, table, series);
            println!(
                "{radius_m} m, {distance_m} m, {angle_deg} degrees: {error_db:.0} dB, {separation_db:.0} dB"
            );
            assert!(separation_db > 70.0 && error_db < -70.0, "{separation_db} dB, {error_db} dB");
        }
    }
}

#[test]
fn a_source_on_the_left_is_earlier_and_louder_there() {
    let head = Head::built_in();
    for &model in HeadModel::ALL {
        let [(left_s, left), (right_s, right)] = Ear::BOTH.map(|ear| {
            let mut spectrum = [Complex::ZERO; 600];
            let onset_s = listener(&head, model).response(ear, Place::level(90.0, 1.7), BINS, &mut spectrum);
            (onset_s, level_db(500.0, 6000.0, |bin| spectrum[bin].norm_sqr()))
        });
        assert!((500e-6..800e-6).contains(&(right_s - left_s)), "{model:?}: {left_s} s, {right_s} s");
        assert!(left_s < 0.0 && left > right + 0.5, "{model:?}");
    }
}

#[test]
fn no_model_jumps_where_its_pieces_meet() {
    let head = Head::built_in();
    for &model in HeadModel::ALL {
        for (azimuth_deg, distance_m) in
            [(0.0, 1.7), (90.0, 1.4), (180.0, 0.875), (-90.0, 0.3), (360.0, 3.0), (30.0, 1.7)]
        {
            let [before, after] = [-1e-5, 1e-5].map(|nudge| {
                heard(listener(&head, model), Place::level(azimuth_deg + nudge, distance_m + nudge))
            });
            assert!(error_db(&before, &after) < -70.0, "{model:?} at {azimuth_deg} degrees, {distance_m} m");
        }
    }
}

#[test]
fn the_typical_head_follows_the_radius_and_the_range() {
    let head = Head::built_in();
    let response = |model, size: f64, distance_m: f64| {
        let listener = Listener { radius_m: USUAL_RADIUS_M * size, ..listener(&head, model) };
        let (bins, mut spectrum) =
            (Bins { first_hz: 100.0 / size, step_hz: 100.0 / size }, [Complex::ZERO; 100]);
        (listener.response(Ear::Right, Place::level(50.0, distance_m), bins, &mut spectrum), spectrum)
    };
    let [usual, large, near] = [(1.0, 1.7), (1.25, 1.7 * 1.25), (1.0, 0.4)]
        .map(|(size, distance_m)| response(HeadModel::Typical, size, distance_m));
    let [sphere, near_sphere] = [1.7, 0.4].map(|distance_m| response(HeadModel::Sphere, 1.0, distance_m));
    assert!(
        (large.0 / usual.0 - 1.25).abs() < 1e-6
            && (near.0 - usual.0 - (near_sphere.0 - sphere.0)).abs() < 1e-9
    );
    for bin in 0..100 {
        assert!((large.1[bin] - usual.1[bin]).norm() < 1e-4);
        assert!((near.1[bin] - usual.1[bin] * near_sphere.1[bin] / sphere.1[bin]).norm() < 0.01);
    }
}

#[test]
fn the_typical_head_beats_the_sphere_on_kemar() {
    let head = Head::built_in();
    for angle_deg in [20.0, 30.0, 45.0, 110.0] {
        let [typical_db, sphere_db] = [HeadModel::Typical, HeadModel::Sphere].map(|model| {
            let assumed = |azimuth_deg| heard(listener(&head, model), Place::level(azimuth_deg, 1.7));
            separation_db(angle_deg, assumed, |azimuth_deg| measured(&head, azimuth_deg, 0.0))
        });
        assert!(typical_db > sphere_db.max(14.0), "{angle_deg} degrees: {typical_db} dB, {sphere_db} dB");
    }
}

#[test]
fn only_the_typical_head_has_scatter_and_none_straight_ahead() {
    let head = Head::built_in();
    for &model in HeadModel::ALL {
        let [ahead, aside] = [0.0, 30.0].map(|azimuth_deg| {
            let mut scatter = [f64::NAN; 700];
            listener(&head, model).far_ear_scatter(Place::level(azimuth_deg, 1.7), BINS, &mut scatter);
            mean(scatter)
        });
        assert!(ahead < 1e-8);
        assert_eq!(aside > 0.005, model == HeadModel::Typical, "{model:?}: {aside}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn responses_are_bounded_and_the_same_on_any_bins(
        model in prop::sample::select(HeadModel::ALL),
        azimuth_deg in -720.0..720.0,
        distance_m in 0.15..7.0,
        radius_m in 0.06..=0.12,
        step_hz in 1.0..750.0,
        bin in 0..256usize,
    ) {
        let head = Head::built_in();
        let (listener, place) = (Listener { radius_m, ..listener(&head, model) }, Place::level(azimuth_deg, distance_m));
        let (mut all, mut one) = ([Complex::ZERO; 256], [Complex::ZERO]);
        let onset_s = listener.response(Ear::Left, place, Bins { first_hz: 0.0, step_hz }, &mut all);
        listener.response(Ear::Left, place, Bins { first_hz: step_hz * bin as f64, step_hz: 0.0 }, &mut one);
        prop_assert!(onset_s.abs() < 0.001);
        prop_assert!(all.iter().all(|value| (1e-6..60.0).contains(&value.norm())));
        prop_assert!((all[bin] - one[0]).norm() < 1e-4);
    }
}
