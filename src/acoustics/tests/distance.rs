//! Virtual sources and their distance models.

use super::*;
use crate::acoustics::VirtualSource;
use crate::settings::DistanceModel;

fn source(head: &Head, distance_model: DistanceModel, place: Place) -> VirtualSource<'_> {
    VirtualSource { head, radius_m: USUAL_RADIUS_M, tone: HeadTone::AsMeasured, distance_model, place }
}

fn rendered(source: VirtualSource) -> Ears {
    ears_from(|ear, spectrum| source.response(ear, BINS, spectrum))
}

fn directions() -> impl Iterator<Item = Place> {
    [(0.0, 0.0), (37.0, -40.0), (90.0, 0.0), (-90.0, 0.0), (135.0, 25.0), (180.0, 0.0), (-10.0, 90.0)]
        .map(|(azimuth_deg, elevation_deg)| Place { azimuth_deg, elevation_deg, distance_m: 1.7 })
        .into_iter()
}

fn models_and_directions() -> impl Iterator<Item = (DistanceModel, Place)> {
    DistanceModel::ALL.iter().flat_map(|&model| directions().map(move |place| (model, place)))
}

#[test]
fn distance_leaves_the_loudness_alone() {
    let head = Head::built_in();
    for (model, place) in models_and_directions() {
        let at = |distance_m| loudness_db(&rendered(source(&head, model, Place { distance_m, ..place })));
        for distance_m in [0.15, 0.25, 0.6, 3.0] {
            let change_db = at(distance_m) - at(1.7);
            assert!(change_db.abs() < 0.5, "{model:?}, {place:?}, {distance_m} m: {change_db} dB");
        }
    }
}

#[test]
fn the_measured_and_the_default_distance_need_no_model() {
    let head = Head::built_in();
    for (model, place) in models_and_directions().filter(|(model, _)| *model != DistanceModel::HirschTahara) {
        for distance_m in [1.4f32, 1.55, 1.7].map(f64::from) {
            let ears = rendered(source(&head, model, Place { distance_m, ..place }));
            assert!(ears == measured(&head, place.azimuth_deg, place.elevation_deg), "{model:?}, {place:?}");
        }
    }
}

#[test]
fn a_moving_source_never_jumps() {
    let head = Head::built_in();
    for (model, place) in models_and_directions() {
        for distance_m in [0.15, 0.4375, 1.4, 1.7] {
            let [before, after] = [-2e-6, 2e-6].map(|nudge| {
                let (azimuth_deg, elevation_deg) = (place.azimuth_deg + nudge, place.elevation_deg + nudge);
                rendered(source(
                    &head,
                    model,
                    Place { azimuth_deg, elevation_deg, distance_m: distance_m + nudge },
                ))
            });
            assert!(error_db(&before, &after) < -65.0, "{model:?}, {place:?}, {distance_m} m");
        }
    }
}

#[test]
fn the_recipe_and_the_factor_make_the_response() {
    let head = Head::built_in();
    for (model, place) in models_and_directions() {
        let source = source(&head, model, Place { distance_m: 0.3, ..place });
        let assembled = ears_from(|ear, spectrum| {
            let (recipe, mut part) = (source.recipe(ear), spectrum.to_vec());
            for tap in recipe.taps {
                head.stored_response(tap.response, BINS, &mut part);
                spectrum.iter_mut().zip(&part).for_each(|(sum, value)| *sum += tap.weight * value);
            }
            source.distance_factor(ear, BINS, &mut part);
            spectrum.iter_mut().zip(&part).for_each(|(sum, factor)| *sum *= factor);
            recipe.onset_s
        });
        assert!(error_db(&assembled, &rendered(source)) < -110.0, "{model:?}, {place:?}");
    }
}

#[test]
fn coming_near_raises_the_level_difference_but_hardly_the_time_difference() {
    let head = Head::built_in();
    for model in [DistanceModel::HirschTahara, DistanceModel::ExtendedParallax, DistanceModel::Sphere] {
        let [(far_db, far_s), (near_db, near_s)] = [1.7, 0.2].map(|distance_m| {
            let source = source(&head, model, Place::level(90.0, distance_m));
            let [left_db, right_db] =
                rendered(source).map(|ear| level_db(200.0, 1000.0, |bin| ear[bin].norm_sqr()));
            (left_db - right_db, source.recipe(Ear::Right).onset_s - source.recipe(Ear::Left).onset_s)
        });
        assert!(near_db > far_db + 6.0, "{model:?}: {far_db} dB, then {near_db} dB");
        assert!((0.99..1.15).contains(&(near_s / far_s)), "{model:?}: {far_s} s, then {near_s} s");
    }
}

/// The mean absolute errors of the spectrum, with the level removed, and of the level difference.
fn errors_db(head: &Head, model: DistanceModel, near: &Measurements, distance_m: f64) -> [f64; 2] {
    let by_azimuth = [0.0, 45.0, 90.0, 135.0, 180.0].map(|azimuth_deg| {
        let predicted = rendered(source(head, model, Place::level(azimuth_deg, distance_m)));
        let real = from_file(near, azimuth_deg);
        let [left, right] = [0, 1].map(|ear| {
            let [predicted, real] =
                [&predicted, &real].map(|ears| third_octaves_db(-7..=11, |bin| ears[ear][bin].norm_sqr()));
            predicted.iter().zip(real).map(|(predicted, real)| predicted - real).collect::<Vec<_>>()
        });
        let spectrum_db = mean([&left, &right].map(|errors| {
            let level_db = mean(errors.iter().copied());
            mean(errors.iter().map(|error| (error - level_db).abs()))
        }));
        [spectrum_db, mean(left.iter().zip(&right).map(|(left, right)| (left - right).abs()))]
    });
    [0, 1].map(|kind| mean(by_azimuth.map(|errors| errors[kind])))
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn near_measurements_are_predicted_from_far_ones() {
    let head = Head::from_sofa(&data_file("heads/KU100.sofa")).unwrap();
    for distance_cm in [25, 50, 100] {
        let near =
            Measurements::read(&data_file(&format!("near-field/KU100_{distance_cm:03}cm.sofa"))).unwrap();
        let errors_db = |model| errors_db(&head, model, &near, f64::from(distance_cm) / 100.0);
        for &model in DistanceModel::ALL {
            println!("{distance_cm} cm, {}: {:.2?} dB", model.id(), errors_db(model));
        }
        let [off, sphere] = [DistanceModel::Off, DistanceModel::Sphere].map(errors_db);
        assert!(sphere[0] < off[0].min(1.5) && sphere[1] < (off[1] / 2.0).min(2.0), "{sphere:?}");
        if distance_cm == 25 {
            // From an independent model in numpy.
            let expected_db = [[1.72, 4.85], [3.94, 7.70], [1.53, 4.79], [1.53, 2.35], [1.32, 1.67]];
            for (&model, expected_db) in DistanceModel::ALL.iter().zip(expected_db) {
                let found_db = errors_db(model);
                assert!(
                    (0..2).all(|kind| (found_db[kind] - expected_db[kind]).abs() < 0.3),
                    "{model:?}: {found_db:?}"
                );
            }
        }
    }
}
