//! The built-in head.

use super::*;

#[test]
fn a_front_speaker_has_unit_loudness_and_full_bass() {
    let ears = measured(&Head::built_in(), 30.0, 0.0);
    assert!(loudness_db(&ears).abs() < 0.3, "{} dB", loudness_db(&ears));
    for band_db in third_octaves_db(-15..=-6, |bin| (ears[0][bin].norm_sqr() + ears[1][bin].norm_sqr()) / 2.0)
    {
        assert!(band_db.abs() < 2.0, "{band_db} dB");
    }
    assert!(ears.iter().all(|ear| ear[0].re > 0.0 && ear[0].im.abs() < 1e-6));
}

#[test]
fn no_comb_half_way_between_measurements() {
    assert_no_comb(&Head::built_in(), 5.0, 0.0);
}

#[test]
fn even_steps_predict_the_odd_ones() {
    let head = Head::built_in();
    let errors_db = (0..36).map(|step| {
        let azimuth_deg = 5.0 + 10.0 * f64::from(step);
        let predicted = ears_from(|ear, spectrum| {
            spectrum.fill(Complex::ZERO);
            mean([-5.0, 5.0].map(|offset_deg| {
                let (place, mut side) = (Place::level(azimuth_deg + offset_deg, 1.7), spectrum.to_vec());
                let onset_s = listener(&head, HeadModel::Measured).response(ear, place, BINS, &mut side);
                spectrum.iter_mut().zip(side).for_each(|(sum, value)| *sum += value / 2.0);
                onset_s
            }))
        });
        let real = measured(&head, azimuth_deg, 0.0);
        let relative = |bin: usize| (predicted[0][bin] / real[0][bin] - 1.0).norm();
        mean((30..700).map(|bin| 20.0 * relative(bin).log10()))
    });
    let error_db = mean(errors_db);
    println!("odd steps: {error_db:.1} dB");
    assert!(error_db < -30.5, "{error_db} dB");
}

#[test]
fn stored_responses_begin_at_their_onset() {
    let head = Head::built_in();
    let inverse = uncross_fft::double::inverse(2048);
    let early_shares_db: Vec<f64> = (0..head.response_count())
        .map(|index| {
            let (mut spectrum, mut taps) = (inverse.make_input_vec(), inverse.make_output_vec());
            head.stored_response(
                index,
                Bins { first_hz: 0.0, step_hz: 44_100.0 / 2048.0 },
                &mut spectrum[..1024],
            );
            spectrum[0].im = 0.0;
            inverse.process(&mut spectrum, &mut taps).unwrap();
            assert!((0.004..0.012).contains(&head.stored_duration_s(index)));
            let energy = |taps: &[f64]| taps.iter().map(|tap| tap * tap).sum::<f64>();
            10.0 * (energy(&taps[1024..2048 - 22]) / energy(&taps)).log10()
        })
        .collect();
    let (mean_db, worst_db) =
        (mean(early_shares_db.clone()), early_shares_db.into_iter().fold(f64::MIN, f64::max));
    println!("over 0.5 ms before the onset: mean {mean_db:.1} dB, worst {worst_db:.1} dB");
    assert!(mean_db < -20.0 && worst_db < -10.0, "{mean_db} dB");
}

#[test]
fn the_radius_scales_the_onsets_and_nothing_else() {
    let head = Head::built_in();
    let [(usual_s, usual), (large_s, large)] = [f64::from(8.75f32) / 100.0, 0.105].map(|radius_m| {
        let mut spectrum = [Complex::ZERO; 100];
        let listener = Listener { radius_m, ..listener(&head, HeadModel::Measured) };
        (listener.response(Ear::Right, Place::level(70.0, 1.7), BINS, &mut spectrum), spectrum)
    });
    assert!((250e-6..450e-6).contains(&usual_s), "{usual_s} s");
    assert!((large_s / usual_s - 1.2).abs() < 1e-12);
    assert_eq!(usual, large);
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn the_asset_is_what_the_measurements_give() {
    let made = Head::built_in_from_sofa(&data_file("heads/MIT_KEMAR.sofa")).unwrap();
    for (azimuth_deg, elevation_deg) in [(30.0, 0.0), (-112.0, 0.0), (77.0, 43.0)] {
        let [made, stored] =
            [&made, &*Head::built_in()].map(|head| measured(head, azimuth_deg, elevation_deg));
        assert!(error_db(&made, &stored) < -100.0);
    }
}
