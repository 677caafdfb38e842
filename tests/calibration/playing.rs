//! A calibration in the engine.

use std::sync::LazyLock;

use uncross::{Calibration, Compensation, Engine, EngineKind, HeadModel, Layout, Mode};

use crate::room::{Filters, Room};
use crate::session::{RATE_HZ, Session, changed, prepared};

fn room() -> Room {
    Room { gains: vec![1.0, 0.8], right_m: -0.04, ..Room::stereo(25.0) }
}

static CALIBRATION: LazyLock<Calibration> = LazyLock::new(|| {
    let session = Session::new();
    session.calibrate(&session.record(&room()), RATE_HZ, "--speaker-angle 25").unwrap();
    Calibration::from_file(&session.path("seat.cal")).unwrap()
});

#[test]
fn both_engines_cancel_at_any_rate() {
    for rate_hz in [44_100.0, 96_000.0] {
        let (head, settings) = prepared(CALIBRATION.clone(), rate_hz);
        for (engine, least_db) in [(EngineKind::Precise, 30.0), (EngineKind::Live, 22.0)] {
            let filters = Filters::of(Layout::Stereo, &head, &changed(&settings, |it| it.engine = engine));
            let measured_db = room().separation_db(&filters, 0);
            assert!(measured_db > least_db, "{engine:?} at {rate_hz} Hz: {measured_db} dB");
        }
    }
}

#[test]
fn it_follows_the_seat_and_the_angle() {
    let (head, settings) = prepared(CALIBRATION.clone(), 48_000.0);
    let unmoved = Filters::of(Layout::Stereo, &head, &settings);
    for (moved, settings) in [
        (Room { right_m: 0.06, ..room() }, changed(&settings, |it| it.listener_x = 10.0)),
        (
            Room { azimuths_deg: vec![18.0, -18.0], ..room() },
            changed(&settings, |it| it.speaker_angle = 18.0),
        ),
    ] {
        let followed_db = moved.separation_db(&Filters::of(Layout::Stereo, &head, &settings), 0);
        let left_behind_db = moved.separation_db(&unmoved, 0);
        println!("{followed_db:.1} dB, against {left_behind_db:.1}");
        assert!(
            followed_db > 15.0 && followed_db > left_behind_db,
            "{followed_db} dB, against {left_behind_db}"
        );
    }
}

/// This smooth head hardly changes as it turns, unlike a real one. tests/ears shows the gain on people.
#[test]
fn it_turns_the_way_that_the_head_does() {
    let (head, settings) = prepared(CALIBRATION.clone(), 48_000.0);
    let [followed_db, opposed_db] = [12.0, -12.0].map(|yaw_deg| {
        let filters = Filters::of(Layout::Stereo, &head, &changed(&settings, |it| it.listener_yaw = yaw_deg));
        Room { yaw_deg: 12.0, ..room() }.separation_db(&filters, 0)
    });
    assert!(followed_db > 15.0 && followed_db > opposed_db, "{followed_db} dB, against {opposed_db}");
}

/// The sources are made on the built-in head, so it is that head's difference between the ears that counts.
#[test]
fn a_virtual_source_at_the_side_reaches_the_ears_as_on_headphones() {
    let (head, settings) = prepared(CALIBRATION.clone(), 48_000.0);
    let level_difference_db = |at: &dyn Fn(usize, f64) -> f64, low_hz: f64| {
        let power = |ear| (0..40).map(|step| at(ear, low_hz * (1.0 + f64::from(step) / 40.0))).sum::<f64>();
        10.0 * (power(0) / power(1)).log10()
    };
    for engine in [EngineKind::Precise, EngineKind::Live] {
        let settings =
            changed(&settings, |it| (it.engine, it.source_angle, it.max_boost) = (engine, 90.0, 24.0));
        let filters = |mode, head_model| {
            Filters::of(
                Layout::Stereo,
                &head,
                &changed(&settings, |it| (it.mode, it.head_model) = (mode, head_model)),
            )
        };
        let headphones = filters(Mode::Headphones, HeadModel::Measured);
        let error_db = |head_model| {
            let on_speakers = filters(Mode::Virtual, head_model);
            let band_error_db = |low_hz| {
                let heard_db = level_difference_db(
                    &|ear, hz| room().at_ear(&on_speakers, 0, ear, hz).norm_sqr(),
                    low_hz,
                );
                (heard_db - level_difference_db(&|ear, hz| headphones.at(0, ear, hz).norm_sqr(), low_hz))
                    .abs()
            };
            [500.0, 1000.0, 2000.0].map(band_error_db).iter().sum::<f64>() / 3.0
        };
        let (calibrated_db, typical_db) = (error_db(HeadModel::Measured), error_db(HeadModel::Typical));
        assert!(
            calibrated_db < 1.5 && typical_db > 1.5 * calibrated_db,
            "{engine:?}: {calibrated_db} and {typical_db} dB"
        );
    }
}

#[test]
fn other_models_ignore_it_and_other_pairs_get_the_typical_head() {
    let (head, settings) = prepared(CALIBRATION.clone(), 48_000.0);
    let typical = changed(&settings, |it| it.head_model = HeadModel::Typical);
    let plain_head = uncross::PreparedHead::new(uncross::Head::built_in(), 48_000.0).unwrap();
    let uncalibrated = Filters::of(Layout::Quad, &plain_head, &typical);
    assert!(Filters::of(Layout::Quad, &head, &typical) == uncalibrated);
    let calibrated = Filters::of(Layout::Quad, &head, &settings);
    assert!((calibrated.at(2, 3, 1000.0) - uncalibrated.at(2, 3, 1000.0)).norm() < 0.01);
    assert!((calibrated.at(0, 1, 1000.0) - uncalibrated.at(0, 1, 1000.0)).norm() > 0.1);
}

#[test]
fn max_boost_holds_in_a_room_with_a_strong_reflection() {
    let session = Session::new();
    session.calibrate(&session.record(&Room { echo: (0.9, 1.0), ..room() }), RATE_HZ, "").unwrap();
    let (head, settings) = session.calibrated(48_000.0);
    for engine in [EngineKind::Precise, EngineKind::Live] {
        for (mode, compensation, max_boost) in [
            (Mode::Cancel, Compensation::Bark, 0.0),
            (Mode::Cancel, Compensation::Exact, 12.0),
            (Mode::Virtual, Compensation::Bark, 6.0),
        ] {
            let settings = changed(&settings, |it| {
                (it.engine, it.mode, it.compensation, it.max_boost) = (engine, mode, compensation, max_boost);
                it.source_angle = 80.0;
            });
            let boost_db = Filters::of(Layout::Stereo, &head, &settings).boost_db();
            assert!(boost_db < f64::from(max_boost) + 0.3, "{engine:?}, {mode:?}: {boost_db} dB");
        }
    }
}

#[test]
fn following_a_moving_head_allocates_nothing() {
    let (head, settings) = prepared(CALIBRATION.clone(), 48_000.0);
    for (engine, mode) in [EngineKind::Precise, EngineKind::Live]
        .into_iter()
        .flat_map(|it| [(it, Mode::Cancel), (it, Mode::Virtual)])
    {
        let mut settings = changed(&settings, |it| (it.engine, it.mode) = (engine, mode));
        let mut engine = Engine::new(Layout::Stereo, head.clone(), &settings).unwrap();
        for step in -9..=9i8 {
            (settings.listener_x, settings.listener_yaw) = (5.5 * f32::from(step), 5.0 * f32::from(step));
            let (mut left, mut right) = ([0.25; 2048], [-0.1; 2048]);
            nice_assert_no_alloc::assert_no_alloc(|| {
                engine.set_settings(&settings);
                engine.process(&mut [&mut left, &mut right]);
            });
            assert!(left.iter().chain(&right).all(|sample| sample.abs() < 4.0));
        }
    }
}
