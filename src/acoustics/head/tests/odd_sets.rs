//! Sets that cover only the front, count clockwise, lack a listener or hold spectra.

use super::super::sofa::Spacing;
use super::*;
use crate::acoustics::Layout;
use crate::acoustics::tests::{error_db, level_db, loudness_db, measured, separation_db};
use crate::settings::{HeadModel, Mode, Settings};
use crate::signal::Fourier;

/// Of the gain and the delay at an ear.
type Change = fn((f64, f64), usize) -> (f64, f64);

fn notices(head: &Head, layout: Layout, mode: Mode) -> Vec<String> {
    head.notices(layout, &Settings { mode, head_model: HeadModel::Measured, ..Settings::default() })
}

fn within(reach_deg: f64, mut places: Vec<Place>) -> Vec<Place> {
    places.retain(|place| place.azimuth_deg.to_radians().cos() >= reach_deg.to_radians().cos() - 1e-9);
    places
}

fn clockwise(mut sofa: Sofa) -> Sofa {
    sofa.sources.values.iter_mut().step_by(3).for_each(|azimuth_deg| *azimuth_deg *= -1.0);
    sofa
}

#[test]
fn a_frontal_set_is_exact_in_front_and_the_built_in_head_behind() {
    let rings = [-20.0, 0.0, 30.0].map(|elevation_deg| circle(72, elevation_deg, 1.5)).concat();
    for (reach_deg, rate_hz) in [(30.0, 96_000.0), (50.0, 48_000.0), (90.0, 44_100.0)] {
        let head = load(toy_set(&within(reach_deg, rings.clone()), rate_hz)).unwrap();
        let whole = load(toy_set(&circle(72, 0.0, 1.5), rate_hz)).unwrap();
        let on = |angle_deg, real: &Head| {
            separation_db(angle_deg, |at| measured(&head, at, 0.0), |at| measured(real, at, 0.0))
        };
        assert!(on(reach_deg, &whole) > 50.0, "{} dB at {reach_deg} degrees", on(reach_deg, &whole));
        assert!(on(110.0, &Head::built_in()) > 30.0, "{} dB behind", on(110.0, &Head::built_in()));
        for elevation_deg in [0.0, 30.0] {
            let [own_db, built_in_db] = [&head, &*Head::built_in()].map(|head| {
                loudness_db(&measured(head, 135.0, elevation_deg)) - loudness_db(&measured(head, 15.0, 0.0))
            });
            assert!((own_db - built_in_db).abs() < 2.0, "{own_db} dB against {built_in_db}");
        }
        assert!(notices(&head, Layout::Stereo, Mode::Cancel).is_empty());
        let expected = format!("between azimuths of {reach_deg} and {} degrees", 360.0 - reach_deg);
        for mode in Mode::ALL {
            let notices = notices(&Head::from_bytes(&head.to_bytes()).unwrap(), Layout::Surround51, *mode);
            assert!(matches!(&notices[..], [only] if only.contains(&expected)), "{notices:?}");
        }
    }
}

#[test]
fn a_scattered_frontal_set_claims_no_more_than_it_surrounds() {
    let head = load(toy_set(&within(60.0, fibonacci(700)), 48_000.0)).unwrap();
    let [gap] = head.remarks().gaps[..] else { panic!("{:?}", head.remarks()) };
    assert!((50.0..=65.0).contains(&gap.from_deg) && (295.0..=310.0).contains(&gap.to_deg), "{gap:?}");
}

#[test]
fn clockwise_azimuths_are_corrected_with_a_notice() {
    for places in [circle(24, 0.0, 1.5), within(30.0, circle(72, 0.0, 1.5))] {
        let sofa = toy_set(&places, 48_000.0);
        let [good, odd] = [sofa.clone(), clockwise(sofa)].map(|sofa| load(sofa).unwrap());
        assert!(error_db(&measured(&odd, 30.0, 0.0), &measured(&good, 30.0, 0.0)) < -80.0);
        assert!(notices(&odd, Layout::Stereo, Mode::Cancel)[0].contains("clockwise"));
        assert!(notices(&good, Layout::Stereo, Mode::Cancel).is_empty());
    }
}

#[test]
fn one_cue_is_enough_and_an_unequal_microphone_is_none() {
    let (places, mut sofa) = (circle(24, 0.0, 1.5), plain_set());
    let changes: [Change; 3] = [
        |(_, delay_s), _| (1.0, delay_s),
        |(gain, _), _| (gain, BULK_DELAY_S),
        |(gain, delay_s), ear| (gain * [0.1, 1.0][ear], delay_s),
    ];
    for change in changes {
        let arrivals =
            places.iter().flat_map(|&place| [0, 1].map(|ear| change(toy_arrivals(place, ear)[0], ear)));
        sofa.responses.values =
            arrivals.flat_map(|arrival| toy_taps([arrival, (0.0, 0.0)], 48_000.0)).collect();
        let found =
            [sofa.clone(), clockwise(sofa.clone())].map(|sofa| load(sofa).unwrap().remarks().was_clockwise);
        assert_eq!(found, [false, true]);
    }
}

#[test]
fn an_unwritten_listener_is_the_usual_one() {
    let plain = load(plain_set()).unwrap();
    for values in [vec![f64::NAN; 3], vec![9.97e36; 3], vec![0.0; 3], Vec::new()] {
        let unwritten = |name| Some(variable(name, &[values.len() / 3, 3], values.clone()));
        let head = load(Sofa {
            listener_position: unwritten("ListenerPosition"),
            listener_view: unwritten("ListenerView"),
            listener_up: unwritten("ListenerUp"),
            ..plain_set()
        })
        .unwrap();
        assert_eq!(measured(&head, 70.0, 0.0), measured(&plain, 70.0, 0.0));
        assert!(notices(&head, Layout::Stereo, Mode::Cancel)[0].contains("where the listener is"));
    }
}

#[test]
fn spectra_give_the_head_of_their_responses_with_either_sign_any_delay_and_no_bass() {
    let (places, mut fourier) = (circle(24, 0.0, 1.5), Fourier::new(480));
    let plain = load(plain_set()).unwrap();
    for (first_bin, sign, advance) in [(0, 1.0, 0), (1, -1.0, 48), (2, 1.0, 48), (1, -1.0, 300)] {
        let mut spectra = Vec::new();
        for mut samples in plain_set().responses.values.chunks(144).map(|taps| [taps, &[0.0; 336]].concat()) {
            samples.rotate_left(advance);
            spectra.extend_from_slice(&fourier.spectrum(samples)[first_bin..]);
        }
        let shape = [places.len(), 2, 241 - first_bin];
        let real = variable("Data.Real", &shape, spectra.iter().map(|value| value.re).collect());
        let imaginary = variable("Data.Imag", &shape, spectra.iter().map(|value| sign * value.im).collect());
        let spacing =
            Spacing::of(&(first_bin..=240).map(|bin| 100.0 * bin as f64).collect::<Vec<_>>()).unwrap();
        assert_eq!(spacing.rate_hz, 48_000.0);
        let head =
            load(Sofa { responses: spacing.responses(&real, &imaginary).unwrap(), ..plain_set() }).unwrap();
        for azimuth_deg in [30.0, -110.0] {
            let error_db = error_db(&measured(&head, azimuth_deg, 0.0), &measured(&plain, azimuth_deg, 0.0));
            assert!(error_db < -45.0, "{error_db} dB from bin {first_bin} with sign {sign}");
        }
        assert!(!head.remarks().was_clockwise);
    }
}

#[test]
fn frequencies_that_make_no_response_are_refused() {
    let every =
        |step_hz: f64, first: u32, last: u32| (first..=last).map(|bin| step_hz * f64::from(bin)).collect();
    for (frequencies_hz, cause) in [
        (vec![4000.0], "only one"),
        (every(100.0, 1, 30), "do not reach"),
        (every(100.0, 10, 200), "do not reach"),
        (every(1000.0, 0, 20), "multiples of one step"),
        ((0..100).map(|step| 100.0 * 1.05f64.powi(step)).collect(), "multiples of one step"),
        (vec![100.0, f64::NAN], "do not reach"),
    ] {
        let message = Spacing::of(&frequencies_hz).err().expect(cause).to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_flat_tone_takes_out_what_all_directions_share_and_leaves_their_ratios() {
    let mut ringing = plain_set();
    let ring = |taps: &[f64]| {
        let mut last = [0.0; 2];
        let resonate = move |tap: &f64| {
            last = [tap + 1.7 * last[0] - 0.85 * last[1], last[0]];
            tap + 0.5 * (last[0] - last[1])
        };
        taps.iter().chain(&[0.0; 112]).map(resonate).collect::<Vec<_>>()
    };
    ringing.responses.values = ringing.responses.values.chunks(144).flat_map(ring).collect();
    ringing.responses.shape[2] = 256;
    let head = Head::from_bytes(&load(ringing).unwrap().to_bytes()).unwrap();
    let [as_measured, flat] = [HeadTone::AsMeasured, HeadTone::Flat].map(|tone| {
        move |head: &Head, azimuth_deg| {
            crate::acoustics::tests::toned(head, tone, Place::level(azimuth_deg, 1.7))
        }
    });
    let peak_db = |[left, _]: [Vec<crate::signal::Complex>; 2]| {
        level_db(2700.0, 3300.0, |bin| left[bin].norm_sqr())
            - level_db(40.0, 120.0, |bin| left[bin].norm_sqr())
    };
    assert!(peak_db(as_measured(&head, 0.0)) > 10.0, "{} dB", peak_db(as_measured(&head, 0.0)));
    assert!(peak_db(flat(&head, 0.0)).abs() < 2.0, "{} dB", peak_db(flat(&head, 0.0)));
    assert!(separation_db(30.0, |at| flat(&head, at), |at| as_measured(&head, at)) > 80.0);
    assert_eq!(flat(&Head::built_in(), 30.0), as_measured(&Head::built_in(), 30.0));
}

#[test]
fn a_cancelled_import_ends() {
    let set = Measurements::new(plain_set()).unwrap();
    let result = super::super::import::compact(&set, "toy", HeadTone::AsMeasured, &true.into());
    assert!(matches!(result, Err(Fault::Cancelled)));
}
