//! What hosts do that they should not, or that is merely hard.

use std::sync::Arc;

use clack_host::prelude::InputEvents;
use serde_json::json;
use uncross::internals::plugin::Processor;
use uncross::{Head, Layout, Parameter as P, Settings};

use crate::host::{CLASSES, Host};
use crate::signals::*;
use crate::state::{imported_head, project_with_head};

const LAYOUT: Layout = Layout::Surround51;

fn default_host() -> Host {
    Host::playing(LAYOUT, &Settings::default(), RATE_HZ)
}

fn default_reference(input: &Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    reference(LAYOUT, Head::built_in(), RATE_HZ, Settings::default(), input, &[])
}

#[test]
fn empty_blocks_change_nothing() {
    let input = noise(LAYOUT, 3000);
    let mut sizes = [0, 1500, 0, 7].into_iter().cycle();
    assert_same(&default_host().play(&input, || sizes.next().unwrap(), &[]), &default_reference(&input));
}

#[test]
fn missing_inputs_are_silence() {
    let mut input = noise(LAYOUT, 3000);
    let output = default_host().player().call(input[..2].to_vec(), 6, &InputEvents::empty());
    input[2..].fill(vec![0.0; 3000]);
    assert_same(&output, &default_reference(&input));
}

/// The framework does not call the plugin at all while an output is missing.
#[test]
fn missing_outputs_pass_the_audio_and_leave_the_plugin_sound() {
    let (mut host, input) = (default_host(), noise(Layout::Stereo, 500));
    assert_same(&host.player().call(input.clone(), 2, &InputEvents::empty()), &input);
    assert_sounds_like(&mut host, LAYOUT, Head::built_in(), Settings::default());
}

#[test]
fn a_reset_before_every_block_starts_each_from_silence() {
    let mut host = default_host();
    for _ in 0..50 {
        host.player().processor.reset();
        assert_sounds_like(&mut host, LAYOUT, Head::built_in(), Settings::default());
    }
}

#[test]
fn samples_that_are_not_numbers_are_silence() {
    let mut input = noise(LAYOUT, 4000);
    let mut clean = input.clone();
    for (channel, value) in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::NAN].into_iter().enumerate() {
        (input[channel][100], clean[channel][100]) = (value, 0.0);
    }
    assert_same(&default_host().play(&input, || 441, &[]), &default_reference(&clean));
}

#[test]
fn a_change_of_rate_keeps_the_head_and_the_settings() {
    let (state, settings) = project_with_head();
    let (mut host, input) = (Host::new(LAYOUT), noise(LAYOUT, 5000));
    host.load(&state);
    for rate_hz in [48_000.0, 96_000.0, 96_000.0, 8_000.0, 44_100.0] {
        host.start(rate_hz);
        let expected = reference(LAYOUT, imported_head(), rate_hz, settings, &input, &[]);
        assert_same(&host.play(&input, || 512, &[]), &expected);
    }
}

#[test]
fn an_unsupported_rate_passes_the_audio_until_a_good_one_comes() {
    let (mut host, input) = (default_host(), noise(LAYOUT, 500));
    for rate_hz in [768_000.0, 1_234.5] {
        host.start(rate_hz);
        assert_same(&host.play(&input, || 100, &[(50, P::SpeakerAngle, 20.0)]), &input);
        assert_eq!(host.latency(), 0);
    }
    host.start(RATE_HZ);
    assert_sounds_like(&mut host, LAYOUT, Head::built_in(), settings(&[(P::SpeakerAngle, 20.0)]));
}

#[test]
fn sixty_four_instances_come_and_go_while_their_workers_are_busy() {
    let (mut state, _) = project_with_head();
    state["params"]["mode"] = json!({"string": "headphones"});
    let mut survivor = default_host();
    let mut hosts = Vec::new();
    for (index, (_, layout)) in CLASSES.into_iter().take(4).cycle().take(64).enumerate() {
        let mut host = Host::new(layout);
        host.load(&state);
        host.start(RATE_HZ);
        // This sets the worker to making the head's live filters.
        host.play(&noise(layout, 64), || 64, &[(0, P::Engine, 1.0)]);
        if index % 2 == 1 {
            hosts.push(host);
        }
    }
    drop(hosts);
    assert_sounds_like(&mut survivor, LAYOUT, Head::built_in(), Settings::default());
}

#[test]
fn sixty_four_instances_dropped_while_reading_a_head_leave_nothing_behind() {
    let processors: Vec<_> = (0..64).map(|_| Processor::new(Layout::Stereo)).collect();
    let instances: Vec<_> = processors.iter().map(|processor| Arc::downgrade(processor.instance())).collect();
    for (index, mut processor) in processors.into_iter().enumerate() {
        processor.instance().import_head(sofa_path());
        if index % 2 == 1 {
            processor.activate(RATE_HZ);
        }
    }
    // A worker that was still running would hold its instance.
    assert!(instances.iter().all(|instance| instance.strong_count() == 0));
}
