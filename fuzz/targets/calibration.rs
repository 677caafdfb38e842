//! A calibration that loads is stored again unchanged, and gives finite sound from any seat.
#![no_main]

use std::sync::Arc;

use uncross::{Calibration, Engine, EngineKind, Head, Layout, Mode, PreparedHead, Settings};

const SAVED: &[u8] = include_bytes!("../../tests/calibration/fixtures/format-1.cal");

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = Calibration::from_bytes(input);

    // Mutations would never find the length and the checksum, so the input also changes bits of a good file.
    let Some((&choice, changes)) = input.split_first() else { return };
    let mut bytes = SAVED[..SAVED.len() - 4].to_vec();
    bytes[6..].iter_mut().zip(changes).for_each(|(byte, change)| *byte ^= change);
    let mut crc = flate2::Crc::new();
    crc.update(&bytes);
    bytes.extend(crc.sum().to_le_bytes());
    let Ok(calibration) = Calibration::from_bytes(&bytes) else { return };
    assert_eq!(Calibration::from_bytes(&calibration.to_bytes()).unwrap(), calibration);

    let mut settings = Settings::default();
    calibration.restore(&mut settings);
    settings.mode = if choice & 1 == 0 { Mode::Cancel } else { Mode::Virtual };
    settings.engine = if choice & 3 == 2 { EngineKind::Live } else { EngineKind::Precise };
    settings.listener_x = f32::from(choice) / 2.55 - 50.0;
    let head = Head::built_in().with_calibration(Some(Arc::new(calibration)));
    let head = PreparedHead::new(Arc::new(head), 8000.0).unwrap();
    let (mut left, mut right) = ([0.5; 512], [0.0; 512]);
    Engine::new(Layout::Stereo, head, &settings).unwrap().process(&mut [&mut left, &mut right]);
    assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
});
