//! A preset that loads is in range, and comes back the same after it is saved.
#![no_main]

use uncross::Settings;
use uncross::internals::presets::{parse, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(mut settings) = parse(bytes) {
        assert_eq!(settings.check(), Ok(()));
        settings.bypass = Settings::default().bypass;
        assert_eq!(parse(write(&settings).as_bytes()), Some(settings));
    }
});
