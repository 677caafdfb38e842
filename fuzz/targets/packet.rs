//! Whatever a datagram holds, its pose gives settings that are in range.
#![no_main]

use uncross::internals::tracking::{Axis, Pose, read_packet};
use uncross::{Mode, Settings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((pose, _protocol)) = read_packet(bytes, Pose::default()) {
        assert!(Axis::ALL.iter().all(|&axis| pose[axis].abs() < 1000.0), "{pose:?}");
        for &mode in Mode::ALL {
            let mut settings = Settings::default();
            settings.mode = mode;
            assert_eq!(pose.applied_to(&settings).check(), Ok(()));
        }
    }
});
