//! Recordings that must not become a filter.

use std::fs;

use crate::room::{Audio, Room};
use crate::session::{RATE_HZ, Session, with_noise};

const SECOND: usize = RATE_HZ as usize;

#[track_caller]
fn assert_refused(session: &Session, recording: &Audio, cause: &str) {
    fs::write(session.path("seat.cal"), "an older calibration").unwrap();
    let error = session.calibrate(recording, RATE_HZ, "").expect_err(cause);
    assert!(error.contains("ears.wav") && error.contains(cause), "expected {cause:?} in {error:?}");
    assert_eq!(fs::read(session.path("seat.cal")).unwrap(), b"an older calibration");
}

fn mapped(audio: &Audio, map: impl Fn(usize, f32) -> f32) -> Audio {
    audio.iter().map(|ear| ear.iter().enumerate().map(|(frame, &x)| map(frame, x)).collect()).collect()
}

#[test]
fn faults_of_the_recorder_are_named() {
    let session = Session::new();
    let good = session.record(&Room::stereo(30.0));
    let (left, right, silence) = (good[0].clone(), good[1].clone(), mapped(&good, |_, _| 0.0));
    let hiss = with_noise(silence.clone(), 0.0002);
    let weaker = mapped(&good, |_, x| 0.7 * x).remove(0);
    for (recording, cause) in [
        (vec![Vec::new(); 2], "silent"),
        (silence.clone(), "silent"),
        (hiss.clone(), "silent"),
        (vec![left.clone(), silence[1].clone()], "right ear's channel is silent"),
        (vec![hiss[0].clone(), right.clone()], "left ear's channel is silent"),
        (vec![left.clone()], "mono"),
        (vec![left.clone(); 2], "mono"),
        (with_noise(vec![left.clone(), weaker], 0.0005), "mono"),
        (vec![right, left], "ears are swapped"),
        (mapped(&good, |_, x| (12.0 * x).clamp(-1.0, 1.0)), "clipped"),
        (mapped(&good, |_, x| x.clamp(-0.08, 0.08)), "clipped"),
        (mapped(&good, |_, x| (20.0 * x).tanh()), "clipped"),
        (with_noise(good.clone(), 0.6), "too noisy"),
        (session.sweep(2), "the signal that was played"),
        (with_noise(silence, 0.1), "no sweep was found"),
        (mapped(&good, |frame, x| if frame < 8 * SECOND { x } else { 0.6 * x }), "changed its gain"),
    ] {
        assert_refused(&session, &recording, cause);
    }
    assert!(session.calibrate(&good, 4000, "").unwrap_err().contains("4000 Hz"));
}

#[test]
fn missing_sound_is_named() {
    let session = Session::new();
    let good = session.record(&Room::stereo(30.0));
    let without = |frames: std::ops::Range<usize>| -> Audio {
        good.iter().map(|ear| [&ear[..frames.start], &ear[frames.end..]].concat()).collect()
    };
    assert_refused(&session, &without(0..2 * SECOND), "short of a sweep");
    assert_refused(&session, &without(11 * SECOND..13 * SECOND), "short of a sweep");
    assert_refused(&session, &without(2 * SECOND..13 * SECOND), "short of a sweep");
    assert_refused(&session, &without(90_000..90_200), "skipped");
    assert!(session.calibrate(&good, RATE_HZ * 48 / 44, "").is_err());

    let surround = session.record(&Room::new(&[30.0, -30.0, 110.0, -110.0]));
    let three_sweeps = surround.iter().map(|ear| ear[..13 * SECOND].to_vec()).collect();
    assert_refused(&session, &three_sweeps, "stops short");
}

#[test]
fn faults_of_the_room_are_named() {
    let (session, room) = (Session::new(), Room::stereo(30.0));
    for (room, cause) in [
        (Room { gains: vec![1.0, 0.0], ..room.clone() }, "right front speaker was not heard"),
        (Room { gains: vec![1.0, 0.15], ..room.clone() }, "dB louder"),
        (Room::new(&[10.0, 10.0]), "same place"),
        (Room::stereo(-30.0), "speakers' cables"),
    ] {
        assert_refused(&session, &session.record(&room), cause);
    }
    let (before, after) = (session.record(&room), session.record(&Room { yaw_deg: 12.0, ..room }));
    let turned =
        before.iter().zip(&after).map(|(one, other)| [&one[..8 * SECOND], &other[8 * SECOND..]].concat());
    assert_refused(&session, &turned.collect(), "the head moved");
}

#[test]
fn no_other_file_is_written_over() {
    let session = Session::new();
    assert!(session.run("calibrate ears.wav ears.wav").unwrap_err().contains(".cal"));
    assert!(session.run("calibrate ears.wav seat.cal --plot ears.wav").unwrap_err().contains(".svg"));
    assert!(session.run("sweep sweep.wav --layout 1").unwrap_err().contains("no such pair"));
    assert!(session.run("sweep sweep.wav --rate 0").unwrap_err().contains("8000"));
}
