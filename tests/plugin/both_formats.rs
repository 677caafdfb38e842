//! What holds alike in CLAP and VST3, played on an audio thread.

use serde_json::Value;
use uncross::{Head, Layout, Mode, Parameter as P, Settings};

use crate::daw::{Clap, Format, News, Track, Vst3, in_both_formats, wait_until};
use crate::host::CLASSES;
use crate::signals::*;
use crate::state::{imported_head, project_with_head};

in_both_formats!(
    every_class_follows_automation_to_the_sample_at_any_block_size,
    a_project_loads_during_playback_and_is_not_modified_by_that,
    #[cfg_attr(target_os = "macos", ignore = "a test's thread does not serve the main queue")]
    the_host_is_told_the_latency_of_the_sound,
);

fn every_class_follows_automation_to_the_sample_at_any_block_size<F: Format>() {
    let mut changes: Vec<_> =
        (0..40).map(|step| (500 + 37 * step, P::SpeakerAngle, 10.0 + step as f32 / 2.0)).collect();
    changes.extend([(2048, P::ListenerX, 4.0), (2049, P::OutputGain, -3.0), (2999, P::Mode, 1.0)]);
    for ((_, layout), size) in CLASSES.into_iter().zip([1, 63, 441, 4500, 1024]) {
        let input = noise(layout, 4500);
        let expected = reference(layout, Head::built_in(), RATE_HZ, Settings::default(), &input, &changes);
        assert_same(&Track::<F>::playing(layout, RATE_HZ).play(&input, size, &changes), &expected);
    }
}

fn a_project_loads_during_playback_and_is_not_modified_by_that<F: Format>() {
    let ((state, settings), layout) = (project_with_head(), Layout::Surround51);
    let mut track = Track::<F>::playing(layout, RATE_HZ);
    track.plugin.load(&state);
    let input = noise(layout, 3000);
    let expected = reference(layout, imported_head(), RATE_HZ, settings, &input, &[]);
    assert_same(&track.play(&input, 256, &[]), &expected);
    assert_eq!(track.news(), News::default());
}

#[test]
fn both_formats_read_and_write_the_same_state() {
    let first: Value = serde_json::from_str(include_str!("fixtures/state-v1.json")).unwrap();
    let mut edited = Track::<Clap>::playing(Layout::Ring, RATE_HZ);
    edited.set(&[(P::SpeakerRadius, 0.5731), (P::Compensation, 3.0), (P::Bypass, 1.0)]);
    for state in [first, project_with_head().0, edited.plugin.save()] {
        let (mut clap, mut vst3) = (Clap::create(Layout::Ring), Vst3::create(Layout::Ring));
        clap.load(&state);
        vst3.load(&state);
        assert_eq!(clap.save(), vst3.save());
    }
}

/// Where an impulse peaks, once all that came before has died away.
fn heard_delay<F: Format>(track: &mut Track<F>) -> usize {
    let mut input = vec![vec![0.0; 24_000]; 2];
    input[0][20_000] = 1.0;
    let output = track.play(&input, 4000, &[]).swap_remove(0);
    (0..4000).max_by(|a, b| output[20_000 + a].abs().total_cmp(&output[20_000 + b].abs())).unwrap()
}

fn the_host_is_told_the_latency_of_the_sound<F: Format>() {
    let mut track = Track::<F>::playing(Layout::Stereo, RATE_HZ);
    assert_eq!((track.plugin.latency(), heard_delay(&mut track), track.news().restart), (768, 768, false));
    // Without cancellation, the impulse has one clear peak.
    track.set(&[(P::FrontAmount, 0.0)]);
    for (change, latency) in [((P::Engine, 1.0), 0), ((P::Mode, Mode::Array as usize as f32), 768)] {
        track.set(&[change]);
        wait_until("the host is asked to restart", || {
            track.set(&[]);
            track.news().restart
        });
        assert_eq!((track.plugin.latency(), heard_delay(&mut track)), (latency, latency));
        track.start(RATE_HZ, false);
        assert_eq!((track.plugin.latency(), heard_delay(&mut track)), (latency, latency));
        assert!(!track.news().restart, "a restart must not ask for another");
    }
}
