//! What holds for any settings, automation, block size and rate.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use uncross::{Engine, EngineKind, Layout, Mode, Parameter, Settings, SpeakerList};

use crate::support::*;

// With the plugin built in, its framework installs this same allocator.
#[cfg(not(feature = "plugin"))]
#[global_allocator]
static ALLOCATOR: nice_assert_no_alloc::AllocDisabler = nice_assert_no_alloc::AllocDisabler;

const LAYOUTS: [Layout; 7] = [
    Layout::Mono,
    Layout::Stereo,
    Layout::Quad,
    Layout::Surround50,
    Layout::Surround51,
    Layout::Surround71,
    Layout::Ring,
];

/// Each number is its default, an end of its range, or anywhere between.
fn random_settings(random: &mut fastrand::Rng, layout: Layout) -> Settings {
    let mut settings = Settings::default();
    for &parameter in Parameter::ALL {
        let [least, most] = [f32::MIN, f32::MAX].map(|extreme| {
            let mut settings = Settings::default();
            settings.set(parameter, extreme);
            settings.sanitised().get(parameter)
        });
        match random.usize(..8) {
            0 => settings.set(parameter, least),
            1 => settings.set(parameter, most),
            2..=5 => settings.set(parameter, least + random.f32() * (most - least)),
            _ => {}
        }
    }
    settings.mode = Mode::ALL[random.usize(..Mode::ALL.len())];
    let azimuths: Vec<f32> =
        (0..random.usize(..=layout.channels())).map(|_| random.i16(-12..12) as f32 * 15.0).collect();
    settings.speakers = SpeakerList::new(&azimuths).ok();
    settings
}

/// The live filters of a head take a second to make, so only a few rates get them.
fn rate_hz(random: &mut fastrand::Rng, needs_live_head: bool) -> f64 {
    let common = [8000.0, 48_000.0, 96_000.0, 384_000.0, 11_025.0, 22_050.0, 32_000.0, 44_100.0, 176_400.0];
    match random.usize(..3) {
        _ if needs_live_head => common[random.usize(..3)],
        0 => 8000.0 * 48f64.powf(random.f64()),
        _ => common[random.usize(..common.len())],
    }
}

fn is_clean(audio: &Audio) -> bool {
    audio.iter().flatten().all(|sample| sample.is_normal() || *sample == 0.0)
}

fn config(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |text| text.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2005),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn output_is_finite_normal_and_the_same_at_any_block_size(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (layout, is_live) = (LAYOUTS[random.usize(..LAYOUTS.len())], random.bool());
        let head = head(rate_hz(&mut random, is_live));
        if is_live {
            head.prepare_live();
        }
        let mut stations = [(); 4].map(|()| random_settings(&mut random, layout));
        stations.iter_mut().filter(|_| !is_live).for_each(|settings| settings.engine = EngineKind::Precise);
        let frames = (0.3 * head.rate_hz()).min(20_000.0) as usize;
        let mut input = noise(layout.channels(), frames, seed);
        for channel in &mut input {
            channel[frames / 2..].iter_mut().for_each(|sample| *sample *= 1e-38);
            channel[random.usize(..frames)] = [f32::NAN, f32::INFINITY, f32::MAX, 1e-19][random.usize(..4)];
        }

        let automation = |frame: usize| stations[frame * 4 / frames];
        let mut engine = Engine::with_channels(layout, layout.channels().max(2), head, &stations[0]).unwrap();
        let output = play(&mut engine, &input, || random.usize(0..300), automation);
        prop_assert!(is_clean(&output));
        engine.reset();
        prop_assert!(play(&mut engine, &input, || 8192, automation) == output);
    }

    #[test]
    fn boost_is_within_its_limit(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let layout = LAYOUTS[random.usize(..LAYOUTS.len() - 1)];
        // These are gains that the user asks for by name, on top of the limit.
        let mut settings = settings!(
            output_gain: 0.0, mid_gain: 0.0, lfe_gain: 0.0, center: uncross::Center::Discrete, bypass: false;
            ..random_settings(&mut random, layout)
        );
        if settings.mode == Mode::Headphones {
            settings.mode = Mode::Cancel;
        }
        settings.max_boost *= random.f32();
        let rate_hz = rate_hz(&mut random, settings.engine == EngineKind::Live && settings.mode == Mode::Virtual);
        let over_db = Filters::at_rate(layout, &settings, rate_hz).boost_db() - f64::from(settings.max_boost);
        prop_assert!(over_db <= 0.5, "{over_db} dB over at {rate_hz} Hz: {layout:?}, {settings:?}");
    }
}

#[test]
fn ten_minutes_of_random_automation_leave_no_trace() {
    let rate_hz = 8000.0;
    head(rate_hz).prepare_live();
    let (mut random, second) = (fastrand::Rng::with_seed(10), noise(2, 8000, 9));
    for kind in [EngineKind::Precise, EngineKind::Live] {
        let fixed = settings!(mode: Mode::Virtual, engine: kind, source_azimuth: 40.0);
        let mut worn = engine(Layout::Stereo, &fixed, rate_hz);
        for _ in 0..300 {
            let settings = settings!(engine: kind; ..random_settings(&mut random, Layout::Stereo));
            (0..2).for_each(|_| assert!(is_clean(&play(&mut worn, &second, || 512, |_| settings))));
        }
        let [worn, fresh] = [worn, engine(Layout::Stereo, &fixed, rate_hz)]
            .map(|mut engine| play(&mut engine, &second, || 512, |_| fixed));
        claim!(largest_difference(&worn, &fresh, 6000), < 1e-5, "{kind:?}: difference from a new engine");
    }
}

#[test]
fn missing_and_short_channels_are_silence() {
    let mut input = noise(6, 4000, 11);
    input[1][1000..].fill(0.0);
    input[2..].iter_mut().for_each(|channel| channel.fill(0.0));
    let expected = render(Layout::Surround51, &settings!(), &input);
    let [left, right, ..] = &mut input[..] else { unreachable!() };
    engine(Layout::Surround51, &settings!(), RATE_HZ).process(&mut [left, &mut right[..1000], &mut []]);
    assert!(*left == expected[0]);
}
