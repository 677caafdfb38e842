//! Plugin state that loads is in range.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok((settings, _problems)) = uncross::internals::plugin::parse_state(bytes) {
        assert_eq!(settings.check(), Ok(()));
    }
});
