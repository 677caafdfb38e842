//! An audio file of any format, with its labels, tags and markers. Each channel gets a place of its own.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(mut slots) = uncross::internals::cli::read_audio(bytes) {
        slots.sort_unstable();
        assert!(slots.iter().copied().eq(0..slots.len()));
    }
});
