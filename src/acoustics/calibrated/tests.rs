use std::f64::consts::TAU;

use super::*;
use crate::acoustics::{Bins, Complex};
use crate::settings::EngineKind;

const BINS: Bins = Bins { first_hz: 310.0, step_hz: 37.0 };

/// Crosstalk that is the direct sound at half its level and 12 taps later, with an echo for the precise engine.
fn example(settings: &Settings, angle_deg: f32) -> Calibration {
    let ratios = Reach::ENGINES.map(|engine| {
        let reach = Reach::of(engine);
        let mut taps = vec![0.0; reach.taps()];
        taps[reach.before + 12] = 0.5;
        if engine == EngineKind::Precise {
            taps[reach.before + 400] = 0.1;
        }
        [taps.clone(), taps]
    });
    let placement =
        Placement { angle_deg, head_scale: 1.05, left_later_s: 1e-4, left_gain: 0.8, is_inverted: true };
    let expectation = Expectation { calibrated_db: 18.0, ..Expectation::default() };
    Calibration::new("desk", settings, vec![Measurement { placement, expectation, ratios }])
}

/// The left ear's crosstalk over its direct sound.
fn left_ratio(calibration: &Calibration, settings: &Settings) -> Vec<Complex> {
    let mut paths = [[[Complex::ZERO; 400]; 2]; 2];
    let head = Head::built_in();
    let seated = calibration.seated(Pair::Front, settings, &head).unwrap();
    seated.paths(BINS, &mut paths.each_mut().map(|ear| ear.each_mut().map(|path| &mut path[..])));
    paths[0][1].iter().zip(paths[0][0]).map(|(cross, direct)| cross / direct).collect()
}

#[test]
fn at_its_own_settings_a_calibration_gives_what_was_measured() {
    let made_with =
        Settings { speaker_angle: 22.0, listener_x: 9.0, listener_yaw: -7.0, ..Settings::default() };
    let calibration = example(&made_with, 22.0);
    for (engine, echo) in [(EngineKind::Precise, 0.1), (EngineKind::Live, 0.0)] {
        let mut settings = Settings { engine, ..Settings::default() };
        calibration.restore(&mut settings);
        for (bin, ratio) in left_ratio(&calibration, &settings).into_iter().enumerate() {
            let hz = BINS.first_hz + BINS.step_hz * bin as f64;
            let after = |taps: f64| Complex::cis(-TAU * hz * (taps / TAP_RATE_HZ - 1e-4));
            let expected = -(0.5 * after(12.0) + echo * after(400.0)) / 0.8;
            assert!((ratio - expected).norm() < 1e-3, "{hz} Hz: {ratio} for {expected}");
        }
    }
}

#[test]
fn putting_a_wrong_angle_right_moves_nothing() {
    let calibration = example(&Settings::default(), 20.0);
    let at = |speaker_angle| left_ratio(&calibration, &Settings { speaker_angle, ..Settings::default() });
    assert_eq!(at(30.0), at(20.0));
    assert_ne!(at(30.0), at(31.0));
    assert_ne!(at(20.0), at(19.0));
}

#[test]
fn the_angles_of_pairs_that_were_not_measured_are_left_alone() {
    let calibration = example(&Settings { speaker_angle: 22.0, ..Settings::default() }, 22.0);
    let mut settings = Settings { surround_angle: 125.0, listener_x: 5.0, ..Settings::default() };
    calibration.restore(&mut settings);
    let head_model = HeadModel::Measured;
    assert_eq!(
        settings,
        Settings { speaker_angle: 22.0, surround_angle: 125.0, head_model, ..Settings::default() }
    );
    assert_eq!(calibration.expectation(Pair::Surround), None);
}

#[test]
fn bytes_give_back_the_same_calibration_and_any_name_becomes_text() {
    let measurement = example(&Settings::default(), 30.0).pairs.remove(0).measurement;
    let name = format!("a\n{}", "é".repeat(200));
    let calibration = Calibration::new(&name, &Settings::default(), vec![measurement; 3]);
    assert_eq!(calibration.name(), format!("a {}", "é".repeat(126)));
    assert_eq!(Calibration::from_bytes(&calibration.to_bytes()).unwrap(), calibration);
}

#[test]
fn damage_is_refused_by_name() {
    let bytes = example(&Settings::default(), 30.0).to_bytes();
    let message = |bytes: &[u8]| Calibration::from_bytes(bytes).unwrap_err().to_string();
    let with = |at: usize, field: &[u8]| {
        let mut changed = bytes[..bytes.len() - 4].to_vec();
        changed[at..][..field.len()].copy_from_slice(field);
        changed.extend(format::checksum(&changed));
        message(&changed)
    };
    assert!((0..bytes.len()).step_by(7).all(|length| Calibration::from_bytes(&bytes[..length]).is_err()));
    assert!(message(&[&bytes[..], &[0]].concat()).contains("checksum"));
    let nan = f32::NAN.to_le_bytes();
    for (at, field, cause) in [
        (0, &b"RIFF"[..], "not a calibration"),
        (4, &[2], "format 2, from a later Uncross"),
        (7, b"\x1b", "its name is not text"),
        (11, &nan, "a setting is out of range"),
        (47, &[0], "no pair"),
        (47, &[4], "too many"),
        (57, &1f32.to_le_bytes(), "a delay is out of range"),
        (61, &[0; 4], "a level is out of range"),
        (101, &nan, "holds no numbers"),
    ] {
        assert!(with(at, field).contains(cause), "{at}: {}", with(at, field));
    }
}
