//! Samples, automation, latency and tail.

use std::f32::consts::TAU;
use std::process::Command;

use clack_extensions::tail::PluginTail;
use clack_host::events::UnknownEvent;
use clack_host::events::io::{InputEventBuffer, InputEvents};
use uncross::{Engine, EngineKind, Head, Layout, Mode, Parameter as P, Settings};

use crate::host::{CLASSES, Host};
use crate::signals::*;
use crate::state::{imported_head, project_with_head};

#[test]
fn every_class_gives_the_librarys_samples_in_every_mode() {
    keep_live_filters();
    for (_, layout) in CLASSES.into_iter().take(4) {
        for &mode in Mode::ALL {
            for &engine in EngineKind::ALL {
                let mut settings =
                    settings(&[(P::SpeakerAngle, 20.0), (P::SpeakerRadius, 0.9), (P::FrontLow, 333.0)]);
                (settings.mode, settings.engine) = (mode, engine);
                let mut host = Host::playing(layout, &settings, RATE_HZ);
                assert_sounds_like(&mut host, layout, Head::built_in(), settings);
            }
        }
    }
}

#[test]
fn automation_gives_the_same_samples_at_any_block_size() {
    let layout = Layout::Surround51;
    let input = noise(layout, 9000);
    let mut changes: Vec<_> =
        (0..60).map(|step| (500 + 37 * step, P::SpeakerAngle, 10.0 + step as f32 / 2.0)).collect();
    changes.extend([
        (3001, P::ListenerX, 4.0),
        (3001, P::ListenerYaw, -8.0),
        (4100, P::HeadModel, 3.0),
        (5000, P::OutputGain, -3.0),
        (5600, P::Mode, 1.0),
        (7777, P::Bypass, 1.0),
    ]);
    let expected = reference(layout, Head::built_in(), RATE_HZ, Settings::default(), &input, &changes);
    let mut random = fastrand::Rng::with_seed(3);
    for block in [Some(1), Some(63), Some(441), Some(9000), None] {
        let mut host = Host::playing(layout, &Settings::default(), RATE_HZ);
        assert_same(
            &host.play(&input, || block.unwrap_or_else(|| random.usize(1..700)), &changes),
            &expected,
        );
    }
}

/// The engine looks at its settings on a grid, so one sample decides which look a change is in time for.
#[test]
fn a_change_counts_from_its_own_sample() {
    let input = noise(Layout::Stereo, 6000);
    let [in_time, too_late] = [0, 1].map(|late| {
        let changes = [(32 * Engine::CONTROL_PERIOD + late, P::OutputGain, -12.0)];
        let output =
            Host::playing(Layout::Stereo, &Settings::default(), RATE_HZ).play(&input, || 6000, &changes);
        assert_same(
            &output,
            &reference(Layout::Stereo, Head::built_in(), RATE_HZ, Settings::default(), &input, &changes),
        );
        output
    });
    assert!(in_time != too_late);
}

#[test]
fn every_parameter_can_be_automated_without_allocating() {
    let mut random = fastrand::Rng::with_seed(5);
    for (_, layout) in CLASSES {
        let mut host = Host::playing(layout, &Settings::default(), RATE_HZ);
        let automatable = P::ALL.iter().filter(|&&parameter| parameter != P::Engine);
        let mut changes = Vec::new();
        for (step, &parameter) in automatable.cycle().take(200).enumerate() {
            // Numbers are clamped to their range; small ones also reach each choice.
            let value = if random.bool() { random.u8(0..4).into() } else { 300.0 * random.f32() - 100.0 };
            changes.push((step * 90, parameter, value));
        }
        let output = host.play(&noise(layout, 18_000), || 64, &changes);
        assert!(output.iter().flatten().all(|sample| sample.is_finite() && !sample.is_subnormal()));
    }
}

#[test]
fn reported_latency_is_the_delay_of_an_impulse() {
    for (rate_hz, (_, layout)) in [44_100.0, 48_000.0, 96_000.0, 192_000.0].into_iter().zip(CLASSES) {
        for changes in [&[][..], &[(P::Bypass, 1.0)]] {
            let mut host = Host::playing(layout, &settings(changes), rate_hz);
            assert_eq!(host.latency(), impulse_delay(&mut host, layout), "{rate_hz} Hz, {changes:?}");
            assert!(host.latency() > 0 && host.latency() as f64 <= 0.016 * rate_hz);
        }
    }
    keep_live_filters();
    let mut host = Host::playing(Layout::Stereo, &settings(&[(P::Engine, 1.0)]), RATE_HZ);
    assert_eq!((host.latency(), impulse_delay(&mut host, Layout::Stereo)), (0, 0));
}

#[test]
fn only_a_change_of_latency_asks_for_a_restart() {
    keep_live_filters();
    let mut host = Host::playing(Layout::Stereo, &Settings::default(), RATE_HZ);
    // The latency changes once the sound has faded out, so each change gets time for that and for the way back.
    let (precise, input) = (host.latency(), noise(Layout::Stereo, 8192));
    for (change, latency, restart) in [
        ((P::Mode, Mode::Headphones as usize as f32), precise, false),
        ((P::Engine, 1.0), 0, true),
        ((P::Mode, Mode::Array as usize as f32), precise, true),
        ((P::Engine, 0.0), precise, false),
    ] {
        host.play(&input, || 256, &[(10, change.0, change.1)]);
        assert_eq!((host.latency(), host.restart_requested()), (latency, restart), "{change:?}");
    }
}

/// Some hosts ignore the request to restart, so the worker has to make the live filters.
#[test]
fn the_live_engine_starts_without_a_restart() {
    // No other test has this rate, and with it these filters.
    let (rate_hz, input) = (32_000.0, noise(Layout::Stereo, 2000));
    let (state, mut settings) = project_with_head();
    let mut host = Host::new(Layout::Stereo);
    host.load(&state);
    host.start(rate_hz);
    host.play(&input, || 256, &[(0, P::Mode, Mode::Headphones as usize as f32), (300, P::Engine, 1.0)]);
    let started = (0..6000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        host.player().processor.reset();
        impulse_delay(&mut host, Layout::Stereo) < 100
    });
    assert!(started);
    (settings.mode, settings.engine) = (Mode::Headphones, EngineKind::Live);
    host.player().processor.reset();
    let output = host.play(&input, || 256, &[]);
    assert_same(&output, &reference(Layout::Stereo, imported_head(), rate_hz, settings, &input, &[]));
}

#[test]
fn nothing_sounds_after_the_reported_tail() {
    for &mode in Mode::ALL {
        // A source on its own speaker would be a wire, which has no tail.
        let settings = settings(&[(P::Mode, mode as usize as f32), (P::SourceAngle, 60.0)]);
        let mut host = Host::playing(Layout::Stereo, &settings, RATE_HZ);
        host.play(&noise(Layout::Stereo, 2000), || 512, &[]);
        let (tail, _) = host.extension::<PluginTail>();
        let tail = tail.get(&host.player().processor.plugin_handle()).to_raw() as usize;
        let output = host.play(&vec![vec![0.0; tail + 2000]; 2], || 512, &[]);
        assert!(output[0][host.latency()..tail].iter().any(|sample| sample.abs() > 1e-4));
        assert!(output.iter().flat_map(|channel| &channel[tail..]).all(|sample| sample.abs() < 1e-6));
    }
}

/// The amplitude of a tone that fits the signal a whole number of times.
fn amplitude(signal: &[f32], hz: f32) -> f32 {
    let part = |wave: fn(f32) -> f32| -> f32 {
        signal
            .iter()
            .enumerate()
            .map(|(frame, sample)| sample * wave(TAU * hz * frame as f32 / RATE_HZ as f32))
            .sum()
    };
    2.0 * part(f32::sin).hypot(part(f32::cos)) / signal.len() as f32
}

#[test]
fn each_tone_of_a_surround_mix_stays_with_its_own_pair() {
    let tones_hz = [700.0, 1100.0, 1700.0, 60.0, 2300.0, 2900.0];
    let tone =
        |hz: f32| (0..9600).map(|frame| 0.1 * (TAU * hz * frame as f32 / RATE_HZ as f32).sin()).collect();
    let input = tones_hz.map(tone).to_vec();
    let mut host = Host::playing(Layout::Surround51, &Settings::default(), RATE_HZ);
    let output = host.play(&input, || 441, &[]);
    let group = [0, 0, 1, 2, 3, 3];
    for (channel, signal) in output.iter().enumerate() {
        for (source, hz) in tones_hz.into_iter().enumerate() {
            assert_eq!(
                amplitude(&signal[4800..], hz) > 1e-3,
                group[source] == group[channel],
                "{hz} Hz on {channel}"
            );
        }
    }
    let latency = host.latency();
    assert!(output[3][latency..] == input[3][..9600 - latency], "LFE is untouched");
}

#[test]
fn a_sweep_of_the_angle_in_blocks_of_64_makes_no_zipper_noise() {
    let phase = |frame: usize| TAU * (frame % 48) as f32 / 48.0;
    let input = vec![(0..72_000).map(|frame| 0.25 * phase(frame).sin()).collect(), vec![0.0; 72_000]];
    let sweep: Vec<_> =
        (0..1125).map(|block| (64 * block, P::SpeakerAngle, 10.0 + 35.0 * block as f32 / 1125.0)).collect();
    let mut host = Host::playing(Layout::Stereo, &settings(&[(P::SpeakerAngle, 10.0)]), RATE_HZ);
    for channel in host.play(&input, || 64, &sweep) {
        let steady = &channel[channel.len() - (1 << 16)..];
        let mut spectrum = vec![Default::default(); steady.len() / 2 + 1];
        let window = |frame: usize| (0.5 * TAU * frame as f32 / steady.len() as f32).sin().powi(4);
        let mut windowed: Vec<f64> =
            steady.iter().enumerate().map(|(at, sample)| (sample * window(at)).into()).collect();
        uncross_fft::double::forward(steady.len()).process(&mut windowed, &mut spectrum).unwrap();
        let (mut far, mut total) = (0.0, 0.0);
        for (bin, value) in spectrum.iter().enumerate() {
            total += value.norm_sqr();
            if (bin as f64 * RATE_HZ / steady.len() as f64 - 1000.0).abs() > 500.0 {
                far += value.norm_sqr();
            }
        }
        let far_db = 10.0 * (far / total).log10();
        assert!(far_db < -70.0, "{far_db} dB");
    }
}

/// An empty list of events that allocates when the plugin reads it, inside `process`.
struct AllocatingEvents;

impl InputEventBuffer for AllocatingEvents {
    fn len(&self) -> u32 {
        *std::hint::black_box(Box::new(0))
    }

    fn get(&self, _index: u32) -> Option<&UnknownEvent> {
        None
    }
}

/// Without this, the other tests could pass with the guard switched off. It runs itself as a child, since
/// the guard aborts.
#[test]
#[cfg_attr(not(debug_assertions), ignore = "the framework guards only debug builds")]
fn an_allocation_in_process_would_abort_these_tests() {
    const CHILD: &str = "UNCROSS_TEST_ALLOCATE";
    if std::env::var_os(CHILD).is_some() {
        let mut host = Host::playing(Layout::Stereo, &Settings::default(), RATE_HZ);
        host.player().call(noise(Layout::Stereo, 64), 2, &InputEvents::from_buffer(&AllocatingEvents));
        return;
    }
    // A core dump, if the system writes one, goes with the folder.
    let folder = tempfile::tempdir().unwrap();
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args(["an_allocation_in_process", "--nocapture"]).env(CHILD, "1").current_dir(&folder);
    let child = child.output().unwrap();
    assert!(!child.status.success());
    assert!(String::from_utf8_lossy(&child.stderr).contains("allocation of 4 bytes"), "{child:?}");
}
