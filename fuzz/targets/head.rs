//! A compact head that loads can be stored again, and gives finite sound.
#![no_main]

use std::io::Write;
use std::sync::Arc;

use flate2::{Compression, write::ZlibEncoder};
use uncross::{Engine, Head, HeadModel, Layout, Mode, PreparedHead, Settings};

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let _ = Head::from_bytes(body);

    // Mutations would never get past the checksum, so the input is also packed as a head's body.
    let mut packer = ZlibEncoder::new(b"UXHD\x01\x00".to_vec(), Compression::none());
    packer.write_all(body).unwrap();
    let Ok(head) = Head::from_bytes(&packer.finish().unwrap()) else { return };
    assert_eq!(Head::from_bytes(&head.to_bytes()).unwrap().name(), head.name());

    let mut settings = Settings::default();
    (settings.mode, settings.head_model) = (Mode::Virtual, HeadModel::Measured);
    let head = PreparedHead::new(Arc::new(head), 8000.0).unwrap();
    let (mut left, mut right) = ([0.5; 512], [0.0; 512]);
    Engine::new(Layout::Stereo, head, &settings).unwrap().process(&mut [&mut left, &mut right]);
    assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
});
