use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};
use uncross::analysis::{Analysis, to_svg};
use uncross::{Head, Layout, Mode, Parameter, PreparedHead, Settings, Speaker, SpeakerList};

const LAYOUTS: &[Layout] = &[Layout::Mono, Layout::Stereo, Layout::Quad, Layout::Surround51, Layout::Ring];

const WIDEST: [Speaker; 24] = {
    use Speaker::*;
    [
        Left,
        Right,
        Center,
        Lfe,
        BackLeft,
        BackRight,
        InnerLeft,
        InnerRight,
        BackCenter,
        SurroundLeft,
        SurroundRight,
        SideLeft,
        SideRight,
        WideLeft,
        WideRight,
        TopCenter,
        TopFrontLeft,
        TopFrontRight,
        TopSideLeft,
        TopSideRight,
        TopBackLeft,
        TopBackRight,
        BottomLeft,
        BottomCenter,
    ]
};

fn layouts() -> impl Strategy<Value = Layout> {
    let labelled =
        subsequence(&WIDEST[..], 1..8).prop_map(|speakers| Layout::from_speakers(&speakers).unwrap());
    prop_oneof![select(LAYOUTS), labelled]
}

fn assert_finite(analysis: &Analysis) {
    let (report, zone) = (analysis.report(), analysis.zone());
    let seats = [analysis.seat_map(50.0, 3), analysis.expected_seat_map(50.0, 3)];
    let all = format!("{report:?} {seats:?} {zone:?} {}", to_svg(&report, seats[1].as_ref(), zone.as_ref()));
    assert!(!all.contains("NaN") && !all.contains("inf"));
}

#[test]
fn the_widest_layout_and_the_oddest_are_analysed_in_every_mode() {
    let widest = Layout::from_speakers(&WIDEST).unwrap();
    let [lfe, top] = [Speaker::Lfe, Speaker::TopCenter].map(|only| Layout::from_speakers(&[only]).unwrap());
    for (layout, pairs, sources) in [(widest, 6, 23), (lfe, 0, 0), (top, 0, 1)] {
        for &mode in Mode::ALL {
            let analysis = super::analyse(layout, |it| it.mode = mode);
            assert_finite(&analysis);
            let report = analysis.report();
            if mode == Mode::Cancel {
                assert_eq!(report.pairs.len(), pairs);
            } else {
                assert_eq!(report.sources.len(), sources);
                assert!(
                    report.sources.iter().all(|source| source.level_db > -20.0),
                    "{mode:?} drops a channel"
                );
            }
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_figure_is_finite_whatever_the_settings(
        layout in layouts(),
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
        assert_finite(&Analysis::new(layout, PreparedHead::new(Head::built_in(), rate_hz)?, &settings)?);
    }
}
