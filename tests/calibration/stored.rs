//! Saved files of each format keep their sound.

use std::path::Path;

use uncross::{Calibration, Layout};

use crate::room::{Filters, Room};
use crate::session::{Session, prepared};

/// Recorded in this room, with `--speaker-angle 25`.
fn room() -> Room {
    Room { gains: vec![1.0, 0.8], right_m: -0.04, ..Room::stereo(25.0) }
}

#[test]
fn format_1_opens_whole() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/calibration/fixtures/format-1.cal");
    let calibration = Calibration::from_file(&path).unwrap();
    assert_eq!((calibration.name(), calibration.to_bytes()), ("seat", std::fs::read(&path).unwrap()));
    let (head, settings) = prepared(calibration, 48_000.0);
    assert_eq!(settings.speaker_angle, 25.0);
    let measured_db = room().separation_db(&Filters::of(Layout::Stereo, &head, &settings), 0);
    assert!(measured_db > 30.0, "{measured_db}");
}

#[test]
fn another_file_is_refused_by_name() {
    let session = Session::new();
    session.sweep(2);
    let error = Calibration::from_file(&session.path("sweep.wav")).unwrap_err().to_string();
    assert!(error.contains("sweep.wav: not a calibration"), "{error}");
}
