//! Heights, and layouts that have no name.

use nalgebra::DMatrix;
use uncross::Speaker::*;
use uncross::{Center as CenterMode, EngineKind, HeadModel, Layout, Mode, Speaker, SpeakerList};

use crate::listener::Room;
use crate::random::SPEAKERS;
use crate::support::*;

fn layout(speakers: &[Speaker]) -> Layout {
    Layout::from_speakers(speakers).unwrap()
}

fn channel(layout: Layout, speaker: Speaker) -> usize {
    layout.speakers().position(|other| other == speaker).unwrap()
}

#[test]
fn every_channel_is_a_source_in_its_place_with_the_heights_raised() {
    let places = [
        (TopFrontLeft, 45.0, 50.0),
        (TopFrontRight, -45.0, 50.0),
        (TopSideRight, -90.0, 50.0),
        (TopBackLeft, 135.0, 50.0),
        (TopCenter, 0.0, 90.0),
        (BottomCenter, 0.0, -30.0),
        (WideLeft, 60.0, 0.0),
        (BackCenter, 180.0, 0.0),
    ];
    let layout = layout(&places.map(|place| place.0));
    for (mode, engine) in [
        (Mode::Headphones, EngineKind::Precise),
        (Mode::Headphones, EngineKind::Live),
        (Mode::Virtual, EngineKind::Precise),
        (Mode::Virtual, EngineKind::Live),
    ] {
        // Sources share `max_boost`, so none may reach it: the band ends below the ear's notch, at 8 kHz.
        let settings = settings!(mode: mode, engine: engine, height_elevation: 50.0, max_boost: 36.0, front_high: 5000.0);
        let all = Filters::of(layout, &settings);
        for (speaker, azimuth, elevation) in places {
            let alone = Filters::of(
                Layout::Mono,
                &settings!(source_azimuth: azimuth, source_elevation: elevation; ..settings),
            );
            let difference = largest_difference(&all.taps[channel(layout, speaker)][..2], &alone.taps[0], 0);
            claim!(2.0 * power_db(difference), < -60.0, "{mode:?}, {engine:?}, {speaker:?}");
        }
    }
}

#[test]
fn surrounds_on_two_speakers_sound_the_same_without_a_front_pair() {
    for &engine in EngineKind::ALL {
        let settings = settings!(mode: Mode::Virtual, engine: engine, max_boost: 36.0, front_high: 5000.0, surround_low: 900.0);
        let quad = Filters::of(Layout::Quad, &settings);
        for layout in [layout(&[SurroundLeft, SurroundRight]), layout(&[Center, SurroundLeft, SurroundRight])]
        {
            let (filters, input) = (Filters::of(layout, &settings), channel(layout, SurroundLeft));
            // The live engine's crossovers turn the phase of both speakers alike.
            let error = filters.worst(50.0..=5000.0, |hz| {
                let (ours, theirs) = (filters.at(hz), quad.at(hz));
                let turn = ours[(0, input)] / theirs[(0, 2)];
                (turn.norm() - 1.0).powi(2) + (ours[(1, input)] - turn * theirs[(1, 2)]).norm_sqr()
            });
            claim!(power_db(error), < -50.0, "{engine:?}, {} channels", layout.channels());
        }
    }
}

#[test]
fn cancel_mode_cancels_each_pair_at_ear_height_and_passes_the_rest() {
    // No front pair, and a lone side.
    let pairs =
        [(InnerLeft, 15.0), (BackLeft, 150.0), (SurroundLeft, 110.0), (SideLeft, 90.0), (WideLeft, 60.0)];
    let layout = layout(&SPEAKERS[1..25]);
    for (engine, least_db) in [(EngineKind::Precise, 80.0), (EngineKind::Live, 30.0)] {
        let settings =
            settings!(engine: engine, head_model: HeadModel::FreeField, center: CenterMode::Phantom);
        let filters = Filters::of(layout, &settings);
        for (left, angle_deg) in pairs {
            claim!(Room::pair(angle_deg).mean_separation_db(&filters, channel(layout, left)), >= least_db, "{engine:?}, {left:?}");
        }
        let is_cancelled =
            |input: usize| pairs.iter().any(|pair| input.wrapping_sub(channel(layout, pair.0)) < 2);
        for hz in [100.0, 1000.0, 10_000.0] {
            let matrix = filters.at(hz);
            for input in (0..24).filter(|&input| !is_cancelled(input)) {
                let (own, all) = (matrix[(input, input)].norm(), matrix.column(input).norm());
                assert!((own - 1.0).abs() < 1e-3 && all - own < 1e-6, "{engine:?}, input {input} at {hz} Hz");
            }
        }
    }
}

#[test]
fn an_array_plays_heights_on_its_own_height_speakers() {
    let filters = Filters::of(Layout::Surround714, &settings!(mode: Mode::Array));
    let error =
        filters.worst(0.0..=20_000.0, |hz| (filters.at(hz) - DMatrix::identity(12, 12)).norm_squared());
    claim!(power_db(error), <= -30.0, "against a wire");

    // The treble is panned. Turned, each channel stays among the speakers at its own height.
    let turned =
        Filters::of(Layout::Surround714, &settings!(mode: Mode::Array, source_azimuth: 12.0)).at(10_000.0);
    let between_layers =
        turned.view((0, 8), (8, 4)).norm_squared() + turned.view((8, 0), (4, 8)).norm_squared();
    claim!(power_db(between_layers), <= -50.0, "between the layers");
    claim!(power_db(turned.norm_squared() / 12.0).abs(), <= 0.1, "change of level");
}

#[test]
fn an_array_without_height_speakers_plays_heights_below_their_places() {
    let speakers = SpeakerList::new(&[45.0, -45.0, 135.0, -135.0]).ok();
    let filters = Filters::of(Layout::Surround714, &settings!(mode: Mode::Array, speakers: speakers));
    for (speaker, input) in (8..12).enumerate() {
        claim!(power_db(filters.at(10_000.0)[(speaker, input)].norm_sqr()).abs(), <= 0.5, "treble of input {input}");
        let level_db =
            power_db(filters.mean(100.0..=4000.0, |hz| filters.at(hz).column(input).norm_squared()));
        claim!(level_db.abs(), <= 4.0, "its level");
    }
}

#[test]
fn each_speaker_alone_is_heard_in_every_mode() {
    for (speaker, &mode) in SPEAKERS.into_iter().flat_map(|it| Mode::ALL.iter().map(move |mode| (it, mode))) {
        let filters = Filters::at_rate(layout(&[speaker]), &settings!(mode: mode), 16_000.0);
        claim!(filters.peak_level_db(0), >= -0.1, "{speaker:?}, {mode:?}");
    }
}
