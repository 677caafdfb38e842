//! Settings that move: no clicks, a prompt arrival, and the same samples at any block size.

use std::f64::consts::PI;

use uncross::{Engine, EngineKind, HeadModel, Layout, Mode, Parameter, Settings};

use crate::support::*;

const FRAMES: usize = 2 * RATE_HZ as usize;

/// From 0 to 1 between 0.25 s and 1.75 s.
fn sweep(frame: usize) -> f32 {
    ((frame as f32 / RATE_HZ as f32 - 0.25) / 1.5).clamp(0.0, 1.0)
}

fn jump(frame: usize) -> f32 {
    f32::from(u8::from(frame >= FRAMES / 2))
}

/// The share of a 1 kHz tone's energy that lands more than 500 Hz from it.
fn splatter_db(layout: Layout, automation: impl Fn(usize) -> Settings) -> f64 {
    let head = head(RATE_HZ);
    if automation(0).engine == EngineKind::Live || automation(FRAMES).engine == EngineKind::Live {
        head.prepare_live();
    }
    let mut engine = Engine::new(layout, head, &automation(0)).unwrap();
    let output = play(&mut engine, &vec![tone(1000.0, FRAMES)], || 64, automation);
    // The window hides the tone's start and end, and is flat wherever the settings move.
    let window = |frame: usize| {
        let from_end_s = frame.min(FRAMES - frame) as f64 / RATE_HZ;
        (0.5 * PI * ((from_end_s - 0.1) / 0.15).clamp(0.0, 1.0)).sin().powi(4)
    };
    let (mut far, mut total) = (0.0, 0.0);
    for channel in &output {
        let windowed = channel.iter().enumerate().map(|(frame, &sample)| f64::from(sample) * window(frame));
        for (bin, value) in spectrum(windowed, FRAMES).iter().enumerate() {
            total += value.norm_sqr();
            if (bin as f64 * RATE_HZ / FRAMES as f64 - 1000.0).abs() > 500.0 {
                far += value.norm_sqr();
            }
        }
    }
    power_db(far / total)
}

fn assert_no_clicks(layout: Layout, base: Settings, parameter: Parameter, [from, to]: [f32; 2]) {
    for (name, curve, limit_db) in [("sweep", sweep as fn(usize) -> f32, -70.0), ("jump", jump, -60.0)] {
        let splatter = splatter_db(layout, |frame| {
            let mut settings = base;
            settings.set(parameter, from + (to - from) * curve(frame));
            settings
        });
        let Settings { mode, engine, head_model, .. } = base;
        claim!(splatter, < limit_db, "{name} of {parameter:?}: {mode:?}, {engine:?}, {head_model:?}");
    }
}

fn engines() -> impl Iterator<Item = Settings> {
    EngineKind::ALL.iter().map(|&engine| settings!(engine: engine))
}

#[test]
fn the_angle_moves_without_clicks_for_every_head_model() {
    for (base, &model) in engines().flat_map(|base| HeadModel::ALL.iter().map(move |model| (base, model))) {
        assert_no_clicks(
            Layout::Stereo,
            settings!(head_model: model; ..base),
            Parameter::SpeakerAngle,
            [10.0, 45.0],
        );
    }
}

#[test]
fn a_tracked_head_the_band_the_gain_and_bypass_move_without_clicks() {
    for base in engines() {
        assert_no_clicks(Layout::Stereo, base, Parameter::ListenerX, [-20.0, 20.0]);
        assert_no_clicks(Layout::Stereo, base, Parameter::ListenerYaw, [-30.0, 30.0]);
        assert_no_clicks(Layout::Stereo, base, Parameter::FrontLow, [100.0, 1000.0]);
        assert_no_clicks(Layout::Stereo, base, Parameter::FrontAmount, [0.0, 100.0]);
        assert_no_clicks(Layout::Stereo, base, Parameter::OutputGain, [-24.0, 12.0]);
        assert_no_clicks(Layout::Stereo, base, Parameter::Bypass, [0.0, 1.0]);
    }
}

#[test]
fn a_source_circles_and_flies_in_without_clicks() {
    for (base, mode) in engines().flat_map(|base| [(base, Mode::Headphones), (base, Mode::Virtual)]) {
        let base = settings!(mode: mode, source_azimuth: 70.0; ..base);
        assert_no_clicks(Layout::Mono, base, Parameter::SourceAzimuth, [-180.0, 170.0]);
        assert_no_clicks(Layout::Mono, base, Parameter::SourceDistance, [2.0, 0.15]);
        assert_no_clicks(Layout::Mono, base, Parameter::SourceElevation, [-40.0, 90.0]);
    }
}

#[test]
fn an_array_moves_and_modes_and_engines_change_without_clicks() {
    assert_no_clicks(Layout::Surround51, settings!(mode: Mode::Array), Parameter::SpeakerAngle, [10.0, 45.0]);
    engines().for_each(|base| assert_no_clicks(Layout::Stereo, base, Parameter::Mode, [0.0, 3.0]));
    assert_no_clicks(Layout::Stereo, settings!(), Parameter::Engine, [0.0, 1.0]);
}

/// How long after the angle's last change the output differs from that of the fixed setting.
fn arrival_ms(layout: Layout, fixed: Settings, rate_hz: f64, last_change: usize) -> f64 {
    let input = noise(layout.channels(), last_change + rate_hz as usize, 4);
    let moving = |frame: usize| {
        let to_go = last_change.saturating_sub(frame) as f32 / last_change as f32;
        settings!(speaker_angle: fixed.speaker_angle - 15.0 * to_go; ..fixed)
    };
    let moved = play(&mut engine(layout, &moving(0), rate_hz), &input, || 64, moving);
    let expected = play(&mut engine(layout, &fixed, rate_hz), &input, || 4096, |_| fixed);
    let differs =
        |frame: &usize| moved.iter().zip(&expected).any(|(one, other)| one[*frame] != other[*frame]);
    1e3 * ((0..input[0].len()).rfind(differs).unwrap() as f64 - last_change as f64) / rate_hz
}

#[test]
fn the_fixed_settings_output_is_reached_within_150_ms() {
    for (base, &model) in engines().flat_map(|base| HeadModel::ALL.iter().map(move |model| (base, model))) {
        let fixed = settings!(head_model: model, speaker_angle: 45.0; ..base);
        for (rate_hz, last_change) in [(48_000.0, 4160), (44_100.0, 4800), (8000.0, 1920), (192_000.0, 4160)]
        {
            claim!(arrival_ms(Layout::Surround71, fixed, rate_hz, last_change), <= 150.0, "{:?} at {rate_hz} Hz", base.engine);
        }
    }
    for (base, rate_hz) in engines().flat_map(|base| [(base, RATE_HZ), (base, 192_000.0)]) {
        let fixed = settings!(mode: Mode::Virtual; ..base);
        for last_change in [128, 4160] {
            claim!(arrival_ms(Layout::Surround71, fixed, rate_hz, last_change), <= 150.0, "virtual, {:?} at {rate_hz} Hz", base.engine);
        }
    }
}

/// Of the 40 ms that a tracked head may take to half-way, half a fade is 10.7 and a host's block 1.3.
#[test]
fn a_step_of_a_moving_head_starts_to_be_heard_within_28_ms() {
    let input = noise(8, 8192, 4);
    let stepping_at = |step: usize| {
        let swaying = |frame: usize| settings!(listener_x: frame as f32 / 8192.0 + if frame < step { 2.0 } else { 8.0 });
        play(&mut engine(Layout::Surround71, &swaying(0), RATE_HZ), &input, || 64, swaying).swap_remove(0)
    };
    let without = stepping_at(usize::MAX);
    let wait = |step: usize| {
        stepping_at(step).iter().zip(&without).position(|(one, other)| one != other).unwrap() - step
    };
    let longest = (4096..5120).step_by(64).map(wait).max().unwrap();
    claim!(1e3 * longest as f64 / RATE_HZ, <= 28.0, "ms, at the worst point of a fade");
}

#[test]
fn an_array_arrives_in_the_time_that_the_manual_states() {
    for (rate_hz, zone_yaw, limit_ms) in
        [(RATE_HZ, 0.0, 350.0), (RATE_HZ, 15.0, 600.0), (192_000.0, 0.0, 500.0), (192_000.0, 15.0, 750.0)]
    {
        // The last change comes just after a design has begun, which is the worst case.
        let fixed = settings!(mode: Mode::Array, zone_yaw: zone_yaw);
        claim!(arrival_ms(Layout::Surround71, fixed, rate_hz, 128), <= limit_ms, "zone_yaw {zone_yaw} at {rate_hz} Hz");
    }
}

#[test]
fn any_block_size_gives_the_same_samples() {
    let mut input = noise(6, 24_000, 5);
    input.iter_mut().for_each(|channel| channel[9001..17_003].fill(0.0));
    for (base, &mode) in engines().flat_map(|base| Mode::ALL.iter().map(move |mode| (base, mode))) {
        let automation = |frame: usize| {
            let progress = (frame / 3000) as f32;
            settings!(mode: mode, speaker_angle: 10.0 + 4.0 * progress, source_azimuth: 7.0 * progress, output_gain: -progress; ..base)
        };
        let mut engine = engine(Layout::Surround51, &automation(0), RATE_HZ);
        let expected = play(&mut engine, &input, || 4096, automation);
        let mut random = fastrand::Rng::with_seed(6);
        for size in [Some(1), Some(63), Some(441), None] {
            engine.reset();
            let output =
                play(&mut engine, &input, || size.unwrap_or_else(|| random.usize(0..700)), automation);
            assert!(output == expected, "{mode:?}, {:?}, blocks of {size:?}", base.engine);
        }
    }
}

#[test]
fn a_change_during_a_long_silence_is_whole_when_the_sound_returns() {
    let (burst, pause) = (4096, 65_536);
    let mut input = noise(6, burst + pause + burst, 12);
    input.iter_mut().for_each(|channel| channel[burst..burst + pause].fill(0.0));
    let second_burst: Audio = input.iter().map(|channel| channel[burst + pause..].to_vec()).collect();
    for (base, &mode) in engines().flat_map(|base| Mode::ALL.iter().map(move |mode| (base, mode))) {
        let before = settings!(mode: mode; ..base);
        let after = settings!(speaker_angle: 17.0, source_azimuth: 40.0, front_low: 400.0; ..before);
        let automation = |frame: usize| if frame < pause * 2 / 3 { before } else { after };
        let mut output = play(&mut engine(Layout::Surround51, &before, RATE_HZ), &input, || 441, automation);
        let rest = pause / 2..burst + pause;
        assert!(output.iter().all(|channel| channel[rest.clone()].iter().all(|&sample| sample == 0.0)));
        output.iter_mut().for_each(|channel| drop(channel.drain(..rest.end)));
        let expected = render(Layout::Surround51, &after, &second_burst);
        claim!(largest_difference(&output, &expected, 0), < 1e-6, "{mode:?}, {:?}", base.engine);
    }
}
