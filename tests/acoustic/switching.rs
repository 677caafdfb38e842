//! Changes of engine and mode: the latency is that of the sound, and nothing is left silent or stale.

use std::sync::Arc;

use uncross::{Engine, EngineKind, Head, Layout, Mode, PreparedHead, Settings};

use crate::support::*;

const LIVE: EngineKind = EngineKind::Live;

/// The built-in head has no ready-made filters at this rate, and no other test uses it.
const UNUSUAL_RATE_HZ: f64 = 16_001.0;

/// Plays mono noise in periods, and returns the left output and the latency reported after each period.
fn play_noise(
    engine: &mut Engine,
    input: &[f32],
    automation: impl Fn(usize) -> Settings,
) -> (Vec<f32>, Vec<usize>) {
    let mut audio = vec![input.to_vec(); engine.channels()];
    let periods = (0..input.len()).step_by(Engine::CONTROL_PERIOD).map(|start| {
        engine.set_settings(&automation(start));
        process(engine, &mut audio, start..start + Engine::CONTROL_PERIOD);
        engine.latency_samples()
    });
    let latencies = periods.collect();
    (audio.swap_remove(0), latencies)
}

#[test]
fn every_sample_that_is_heard_has_the_reported_latency() {
    // With no amount both engines are a wire, and with an input of 1 or -1 the output's sign shows its delay.
    let input: Vec<f32> = noise(1, 19_200, 1)[0].iter().map(|sample| sample.signum()).collect();
    let precise = settings!(front_amount: 0.0);
    let automation =
        |frame| if (4000..11_000).contains(&frame) { settings!(engine: LIVE; ..precise) } else { precise };
    let (output, latencies) = play_noise(&mut engine(Layout::Stereo, &precise, RATE_HZ), &input, automation);
    for (frame, sample) in output.iter().enumerate().filter(|(_, sample)| **sample != 0.0) {
        let latency = latencies[frame / Engine::CONTROL_PERIOD];
        assert!(sample * input[frame - latency] > 0.0, "frame {frame} is not {latency} late");
    }
    assert_eq!([3000, 10_000, 19_000].map(|frame| output[frame].abs()), [1.0; 3]);
    assert_eq!([3000, 10_000, 19_000].map(|frame| latencies[frame / Engine::CONTROL_PERIOD]), [768, 0, 768]);
}

#[test]
fn bypass_never_mutes_and_ends_without_a_gap() {
    let (input, change) = (noise(1, 32_000, 2).remove(0), 4096);
    let (cancel, array) = (settings!(), settings!(mode: Mode::Array));
    let (live, phones) = (settings!(engine: LIVE), settings!(engine: LIVE, mode: Mode::Headphones));
    for (from, to) in [(cancel, live), (live, cancel), (live, phones), (phones, array)] {
        for bypass_end in [change, change + 256, usize::MAX] {
            let automation =
                |frame| settings!(bypass: frame < bypass_end; ..if frame < change { from } else { to });
            let mut engine = engine(Layout::Stereo, &automation(0), RATE_HZ);
            let (output, latencies) = play_noise(&mut engine, &input, automation);
            let power =
                |samples: &[f32]| samples.iter().map(|sample| f64::from(sample * sample)).sum::<f64>();
            let least = output[1024..].chunks_exact(128).map(power).fold(f64::INFINITY, f64::min);
            let what = format!("{:?} {:?} to {:?} {:?}", from.engine, from.mode, to.engine, to.mode);
            claim!(power_db(least * 12.0 / 128.0), > -9.0, "quietest 3 ms, {what}, bypass until {bypass_end}");
            let latency = latencies[latencies.len() - 1];
            assert_eq!(latency, if to.engine == LIVE { 0 } else { 768 });
            assert!(
                bypass_end < usize::MAX || output[8000..] == input[8000 - latency..input.len() - latency]
            );
        }
    }
}

#[test]
fn until_the_live_filters_are_ready_the_precise_engine_plays_the_same_settings() {
    let head = PreparedHead::new(Head::built_in(), UNUSUAL_RATE_HZ).unwrap();
    let new = |settings: &Settings| Engine::new(Layout::Stereo, head.clone(), settings).unwrap();
    let input = noise(2, 8000, 3);
    let difference = |engine: &mut Engine, settings: Settings, expected: Settings| {
        let output = play(engine, &input, || 500, |_| settings);
        largest_difference(&output, &play(&mut new(&expected), &input, || 500, |_| expected), 5000)
    };
    let precise = settings!(mode: Mode::Headphones, source_azimuth: 50.0);
    let live = settings!(engine: LIVE; ..precise);

    let (mut running, mut fresh) = (new(&settings!(engine: LIVE)), new(&settings!(engine: LIVE)));
    play(&mut running, &input, || 500, |_| settings!(engine: LIVE));
    assert!(!head.is_live_ready() && !running.is_waiting_for_live(), "cancel mode needs no reduction");
    fresh.set_settings(&live);
    let latency = new(&precise).latency_samples();
    assert_eq!(fresh.latency_samples(), latency);
    for engine in [&mut running, &mut fresh] {
        claim!(difference(engine, live, precise), < 1e-6, "against the precise engine");
        assert!(engine.is_waiting_for_live() && engine.latency_samples() == latency);
    }

    assert!(!head.prepare_live_unless(|| true) && running.is_waiting_for_live());
    head.prepare_live();
    let (output, _) = play_noise(&mut running, &input[0], |_| live);
    assert!(!running.is_waiting_for_live() && running.latency_samples() == 0);
    let (expected, _) = play_noise(&mut new(&live), &input[0], |_| live);
    claim!(largest_difference(&[output], &[expected], 5000), < 1e-5, "against the live engine");

    let copy = Arc::new(Head::from_bytes(&Head::built_in().to_bytes()).unwrap());
    assert!(PreparedHead::new(copy, UNUSUAL_RATE_HZ).unwrap().is_live_ready(), "the same responses share it");
}

#[test]
fn changes_of_chain_give_the_same_samples_at_any_block_size_and_after_settling() {
    let mut input = noise(6, 40_000, 4);
    input.iter_mut().for_each(|channel| channel[14_001..27_003].fill(0.0));
    let automation = |frame: usize| {
        let mut random = fastrand::Rng::with_seed(frame as u64 / 1700);
        let mode = [Mode::Cancel, Mode::Virtual, Mode::Headphones][random.usize(..3)];
        settings!(mode: mode, engine: EngineKind::ALL[random.usize(..2)], bypass: random.u8(..4) == 0)
    };
    let expected =
        play(&mut engine(Layout::Surround51, &automation(0), RATE_HZ), &input, || 4096, automation);
    let (mut engine, mut random) =
        (engine(Layout::Surround51, &settings!(), RATE_HZ), fastrand::Rng::with_seed(5));
    for settles in [false, true] {
        engine.reset();
        if settles {
            engine.set_settings(&automation(0));
            engine.settle();
        }
        assert!(play(&mut engine, &input, || random.usize(0..200), automation) == expected);
    }
}
