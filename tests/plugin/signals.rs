//! Test signals, and what the library makes of them.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use uncross::{Engine, Head, Layout, Parameter, PreparedHead, Settings};

use crate::host::{Audio, Host};

pub const RATE_HZ: f64 = 48_000.0;

pub fn sofa_path() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/plugin/fixtures/level-only.sofa")
}

/// The built-in head's live filters take seconds, and last only while something holds them.
pub fn keep_live_filters() {
    static HEAD: OnceLock<Arc<PreparedHead>> = OnceLock::new();
    HEAD.get_or_init(|| PreparedHead::new(Head::built_in(), RATE_HZ).unwrap());
}

pub fn settings(changes: &[(Parameter, f32)]) -> Settings {
    let mut settings = Settings::default();
    for &(parameter, value) in changes {
        settings.set(parameter, value);
    }
    settings
}

pub fn noise(layout: Layout, frames: usize) -> Audio {
    let mut random = fastrand::Rng::with_seed(7);
    (0..layout.channels()).map(|_| (0..frames).map(|_| 0.2 * (random.f32() - 0.5)).collect()).collect()
}

/// The library's output for the same input and changes.
pub fn reference(
    layout: Layout,
    head: Arc<Head>,
    rate_hz: f64,
    mut settings: Settings,
    input: &Audio,
    changes: &[(usize, Parameter, f32)],
) -> Audio {
    let head = PreparedHead::new(head, rate_hz).unwrap();
    let mut engine = Engine::with_channels(layout, layout.channels(), head, &settings).unwrap();
    let mut audio = input.clone();
    let mut start = 0;
    for change in changes.iter().map(Some).chain([None]) {
        let end = change.map_or(input[0].len(), |&(time, ..)| time);
        engine.process(&mut audio.iter_mut().map(|channel| &mut channel[start..end]).collect::<Vec<_>>());
        if let Some(&(_, parameter, value)) = change {
            settings.set(parameter, value);
            engine.set_settings(&settings);
        }
        start = end;
    }
    audio
}

/// Asserts that, from silence, the plugin gives the library's samples for this head and these settings.
#[track_caller]
pub fn assert_sounds_like(host: &mut Host, layout: Layout, head: Arc<Head>, settings: Settings) {
    let input = noise(layout, 3000);
    assert_same(&host.play(&input, || 256, &[]), &reference(layout, head, RATE_HZ, settings, &input, &[]));
}

#[track_caller]
pub fn assert_same(ours: &Audio, expected: &Audio) {
    assert!(expected.iter().flatten().any(|&sample| sample != 0.0), "silence would prove nothing");
    for (channel, (ours, expected)) in ours.iter().zip(expected).enumerate() {
        let frame = ours.iter().zip(expected).position(|(a, b)| a != b);
        assert_eq!(frame, None, "channel {channel} differs");
    }
}

pub fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).fold(0.0, |most, (a, b)| (a - b).abs().max(most))
}

/// Where the output for an impulse on the first channel peaks.
pub fn impulse_delay(host: &mut Host, layout: Layout) -> usize {
    let mut input = vec![vec![0.0; 8192]; layout.channels()];
    input[0][0] = 1.0;
    let output = host.play(&input, || 512, &[]).swap_remove(0);
    (0..output.len()).max_by(|&a, &b| output[a].abs().total_cmp(&output[b].abs())).unwrap()
}
