//! An audio file of any format, with its labels, tags and markers. Each channel gets a place of its own.
#![no_main]

use std::panic;

/// The product catches a panic in these decoders, and reports a damaged file.
fn forgive_decoders() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|at| ["symphonia", "lewton"].iter().any(|it| at.file().contains(it)))
        {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: forgive_decoders(), |bytes: &[u8]| {
    if let Ok(mut slots) = uncross::internals::cli::read_audio(bytes) {
        slots.sort_unstable();
        assert!(slots.iter().copied().eq(0..slots.len()));
    }
});
