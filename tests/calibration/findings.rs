//! Recordings as they come, and what the report makes of them.

use uncross::Layout;

use crate::room::{Filters, Room};
use crate::session::{RATE_HZ, Session, assert_near, number_before, with_noise};

fn separation_db(session: &Session, room: &Room, layout: Layout, left: usize) -> f64 {
    let (head, settings) = session.calibrated(48_000.0);
    room.separation_db(&Filters::of(layout, &head, &settings), left)
}

#[test]
fn a_crooked_room_is_described_and_cancelled() {
    let room = Room { gains: vec![1.0, -0.6], right_m: 0.06, echo: (0.3, 1.1), ..Room::stereo(20.0) };
    let session = Session::new();
    let mut recording = session.record(&room);
    // A late start, and one microphone that is weaker and wired the other way.
    recording.iter_mut().for_each(|ear| drop(ear.splice(..0, vec![0.0; 51_234])));
    recording[1].iter_mut().for_each(|sample| *sample *= -0.5);
    let report = session.calibrate(&recording, RATE_HZ + 4, "--plot seat.svg").unwrap();

    assert_near(number_before(&report, "ppm slow"), 200.0, 1.0);
    assert_near(number_before(&report, "s on"), 3.6, 0.1);
    assert_near(number_before(&report, "degrees fit"), 20.0, 2.0);
    assert_near(number_before(&report, "cm to the right"), 6.0, 1.0);
    assert_near(number_before(&report, "dB higher"), 4.6, 1.0);
    assert_near(number_before(&report, "dB louder"), 6.0, 1.0);
    assert_near(number_before(&report, "dB after"), -10.5, 1.5);
    assert_near(number_before(&report, " m."), 1.1, 0.02);
    for words in ["left speaker's level", "left microphone", "polarity inverted", "facing forward"] {
        assert!(report.contains(words), "{words}: {report}");
    }
    assert!(std::fs::read_to_string(session.path("seat.svg")).unwrap().contains("Early reflections"));

    let measured_db = separation_db(&session, &room, Layout::Stereo, 0);
    assert!(measured_db > 28.0, "{measured_db}");
    assert!(number_before(&report, "dB for the direct sound") < measured_db - 5.0, "{report}");
}

#[test]
fn any_seat_and_clock_gives_a_canceller() {
    let (session, mut random) = (Session::new(), fastrand::Rng::with_seed(5));
    for _ in 0..3 {
        let (angle_deg, yaw_deg) = (f64::from(random.u8(12..50)), f64::from(random.i8(-10..10)));
        let room = Room { right_m: 0.3 * (random.f64() - 0.5), yaw_deg, ..Room::stereo(angle_deg) };
        let rate_hz = RATE_HZ - 4 + random.u32(..=8);
        let report = session.calibrate(&session.record(&room), rate_hz, "").unwrap();
        let measured_db = separation_db(&session, &room, Layout::Stereo, 0);
        assert!(measured_db > 28.0 && !report.contains("polarity"), "{measured_db} dB: {report}");
        assert_near(number_before(&report, "degrees fit"), angle_deg, 0.15 * angle_deg);
    }
}

#[test]
fn a_surround_sweep_is_known_by_itself_and_by_its_file() {
    let (session, room) = (Session::new(), Room::new(&[30.0, -30.0, 0.0, 0.0, 150.0, -150.0, 100.0, -100.0]));
    let recording = session.record(&room);
    for flags in ["", "--sweep sweep.wav"] {
        let report = session.calibrate(&recording, RATE_HZ - 2, flags).unwrap();
        assert_near(number_before(&report, "ppm fast"), 100.0, 1.0);
        for left in [0, 4, 6] {
            let measured_db = separation_db(&session, &room, Layout::Surround71, left);
            assert!(measured_db > 28.0, "channel {left}: {measured_db} dB: {report}");
        }
    }
}

#[test]
fn surrounds_that_were_mixed_down_are_left_out() {
    let session = Session::new();
    let room = Room { gains: vec![1.0, 1.0, 0.7, 0.7], ..Room::new(&[30.0, -30.0, 30.0, -30.0]) };
    let report = session.calibrate(&session.record(&room), RATE_HZ, "").unwrap();
    assert!(report.contains("downmix") && !report.contains("surround"), "{report}");
}

#[test]
fn another_programs_sweep_assumes_a_centred_seat() {
    let (session, room) = (Session::new(), Room::stereo(30.0));
    // A linear sweep of a second and a half, whose file has another rate than the recording.
    let sweep = |rate_hz: u32| -> Vec<f32> {
        let times_s = (0..rate_hz * 3 / 2).map(|frame| f64::from(frame) / f64::from(rate_hz));
        times_s
            .map(|time_s| (0.2 * (std::f64::consts::TAU * 3000.0 * time_s * time_s).sin()) as f32)
            .collect()
    };
    session.put("theirs.wav", &vec![sweep(32_000)], 32_000);
    let mut played = vec![vec![0.0; 120_000]; 2];
    for (channel, start) in played.iter_mut().zip([7000, 61_357]) {
        channel[start..][..30_000].copy_from_slice(&sweep(RATE_HZ));
    }
    let recording = with_noise(room.hear(&played, RATE_HZ.into()), 0.0005);
    let report = session.calibrate(&recording, RATE_HZ + 2, "--sweep theirs.wav").unwrap();
    assert!(report.contains("a centred seat is assumed"), "{report}");
    let measured_db = separation_db(&session, &room, Layout::Stereo, 0);
    assert!(measured_db > 20.0, "{measured_db}");

    assert!(session.run("calibrate ears.wav seat.cal").unwrap_err().contains("--sweep"));
}

#[test]
fn a_false_start_and_a_knock_do_no_harm() {
    let (session, room) = (Session::new(), Room::stereo(30.0));
    let mut recording = session.record(&room);
    for ear in &mut recording {
        let false_start = ear[..130_000].to_vec();
        ear.splice(..0, [1.0; 300].into_iter().chain(false_start));
    }
    let report = session.calibrate(&recording, RATE_HZ, "").unwrap();
    assert_near(number_before(&report, "s on"), 7.5, 0.1);
    assert!(separation_db(&session, &room, Layout::Stereo, 0) > 28.0);
}
