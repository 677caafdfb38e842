//! A host's word that it is bouncing reaches the processor, which then ignores the head tracker.

use std::net::{Ipv4Addr, UdpSocket};

use serde_json::json;
use uncross::internals::tracking::OtherDevices;
use uncross::{Head, Layout, Settings};

use crate::daw::{Format, Track, in_both_formats, wait_until};
use crate::signals::*;

in_both_formats!(a_bounce_ignores_the_tracker);

fn a_bounce_ignores_the_tracker<F: Format>() {
    OtherDevices::keep_in(concat!(env!("CARGO_TARGET_TMPDIR"), "/no-such-folder/tracking.toml").into());
    let socket = || UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let (tracker, plugin) = (socket(), socket().local_addr().unwrap());
    let mut track = Track::<F>::new(Layout::Stereo);
    let fields = json!({"format": "2", "tracker": json!({"port": plugin.port()}).to_string()});
    track.plugin.load(&json!({"params": {"tracking": {"bool": true}}, "fields": fields}));

    let input = noise(Layout::Stereo, 3000);
    let seated = reference(Layout::Stereo, Head::built_in(), RATE_HZ, Settings::default(), &input, &[]);
    let leaning: Vec<u8> = [10.0, 0.0, 0.0, 0.0, 0.0, 0.0].into_iter().flat_map(f64::to_le_bytes).collect();
    let mut play = |offline| {
        tracker.send_to(&leaning, plugin).unwrap();
        track.start(RATE_HZ, offline);
        track.play(&input, 500, &[])
    };
    for _ in 0..2 {
        wait_until("the tracker is heard", || play(false) != seated);
        assert_same(&play(true), &seated);
    }
}
