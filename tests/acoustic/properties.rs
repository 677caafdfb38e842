//! What holds for any settings, automation, block size and rate.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use uncross::{Engine, EngineKind, HeadModel, Layout, Mode, Parameter};

use crate::random::*;
use crate::support::*;

// With the plugin built in, its framework installs this same allocator.
#[cfg(not(feature = "plugin"))]
#[global_allocator]
static ALLOCATOR: nice_assert_no_alloc::AllocDisabler = nice_assert_no_alloc::AllocDisabler;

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
        let (layout, is_live) = (random_layout(&mut random, 12), random.bool());
        let rate_hz = rate_hz(&mut random, is_live);
        let head = random_head(&mut random, rate_hz);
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

    /// The engine would turn the output of a filter that is not finite into silence, which has no level.
    #[test]
    fn no_channel_is_dropped_and_boost_is_within_its_limit(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let layout = random_layout(&mut random, 24);
        // These are gains that the user asks for by name, on top of the limit.
        let mut settings = settings!(
            output_gain: 0.0, mid_gain: 0.0, lfe_gain: 0.0, center: uncross::Center::Discrete, bypass: false;
            ..random_settings(&mut random, layout)
        );
        settings.max_boost *= random.f32();
        let rate_hz = rate_hz(&mut random, settings.engine == EngineKind::Live && settings.mode != Mode::Cancel);
        // The test's own transforms of every path would take seconds.
        let rate_hz = if layout.channels() > 8 { rate_hz.min(48_000.0) } else { rate_hz };
        let head = random_head(&mut random, rate_hz);
        let scene = format!("{} at {rate_hz} Hz: {layout:?}, {settings:?}", head.head().name());
        let filters = Filters::of_engine(&mut Engine::new(layout, head, &settings).unwrap(), layout, rate_hz);
        for input in 0..layout.speakers().count() {
            // Twenty-four channels that share a speaker within a `max_boost` of 0 are 14 dB down.
            let level_db = filters.peak_level_db(input);
            prop_assert!(level_db >= -20.0, "input {input} has {level_db} dB with {scene}");
        }
        // Headphones invert nothing, and have no limit.
        if settings.mode != Mode::Headphones {
            let over_db = filters.boost_db() - f64::from(settings.max_boost);
            prop_assert!(over_db <= 0.5, "{over_db} dB over with {scene}");
        }
    }
}

#[test]
fn a_change_of_any_one_parameter_or_of_the_head_gives_the_filters_of_a_new_engine() {
    let (layout, rate_hz, input) = (Layout::Surround51, 16_000.0, noise(6, 1000, 13));
    let mut random = fastrand::Rng::with_seed(11);
    for (&kind, &head_model) in
        EngineKind::ALL.iter().flat_map(|kind| HeadModel::ALL.iter().map(move |model| (kind, model)))
    {
        let settings = settings!(engine: kind, head_model: head_model);
        let mut head = random_head(&mut random, rate_hz);
        let mut worn = Engine::new(layout, head.clone(), &settings).unwrap();
        // Only cancel mode keeps filters from one design to the next.
        for &parameter in Parameter::ALL
            .iter()
            .filter(|it| ![Parameter::Mode, Parameter::Engine, Parameter::Bypass].contains(it))
        {
            let mut changed = settings;
            while changed == settings {
                changed.set(parameter, random_settings(&mut random, layout).get(parameter));
            }
            for (next, is_head_changed) in [(changed, false), (settings, random.usize(..4) == 0)] {
                if is_head_changed {
                    head = random_head(&mut random, rate_hz);
                    drop(worn.set_head(head.clone()));
                }
                worn.reset();
                let mut fresh = Engine::new(layout, head.clone(), &next).unwrap();
                let [worn, fresh] =
                    [&mut worn, &mut fresh].map(|engine| play(engine, &input, || 1000, |_| next));
                assert!(worn == fresh, "{parameter:?} from {settings:?}");
            }
        }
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
