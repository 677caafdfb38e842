//! A curve that is accepted stays in range at all times.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    for time_s in [0.0, 1e-300, 0.5, 1.0, 2.25, 1e9] {
        let Some(settings) = uncross::internals::cli::automate(text, time_s) else { return };
        assert_eq!(settings.check(), Ok(()));
    }
});
