use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use uncross::analysis::{Analysis, to_svg};
use uncross::{Head, Layout, Mode, Parameter, PreparedHead, Settings, SpeakerList};

const LAYOUTS: &[Layout] = &[Layout::Mono, Layout::Stereo, Layout::Quad, Layout::Surround51, Layout::Ring];

proptest! {
    #![proptest_config(Config { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_figure_is_finite_whatever_the_settings(
        layout in select(LAYOUTS),
        mode in select(Mode::ALL),
        rate_hz in select(&[8000.0, 22_050.0, 48_000.0, 96_000.0][..]),
        changes in prop::collection::vec((select(&Parameter::ALL[1..]), select(&[-1e9, 0.0, 1.0, 2.0, 1e9][..])), 0..12),
        azimuths_deg in prop::collection::vec(-180f32..180.0, 0..5),
    ) {
        let mut settings = Settings::default();
        (settings.mode, settings.speakers) = (mode, SpeakerList::new(&azimuths_deg).ok());
        for (parameter, value) in changes {
            settings.set(parameter, value);
        }
        let analysis = Analysis::new(layout, PreparedHead::new(Head::built_in(), rate_hz)?, &settings)?;
        let (report, seats, zone) = (analysis.report(), analysis.seat_map(50.0, 3), analysis.zone());
        let all = format!("{report:?} {seats:?} {zone:?} {}", to_svg(&report, seats.as_ref(), zone.as_ref()));
        prop_assert!(!all.contains("NaN") && !all.contains("inf"));
    }
}
