//! Array mode, for a listener in the free field. The tests on measured heads are with the host tests.

use nalgebra::DMatrix;
use uncross::{Engine, EngineError, HeadModel, Layout, Mode, Settings, SpeakerList};

use crate::listener::Room;
use crate::support::*;

fn array(azimuths_deg: &[f64]) -> Settings {
    let azimuths: Vec<f32> = azimuths_deg.iter().map(|&azimuth| azimuth as f32).collect();
    settings!(mode: Mode::Array, speakers: Some(SpeakerList::new(&azimuths).unwrap()))
}

/// At the ears against a real source, in dB, averaged over log frequency from 200 Hz to 4 kHz.
fn error_db(room: &Room, source_deg: f64, feeds: impl Fn(f64) -> DMatrix<Complex>, filters: &Filters) -> f64 {
    let error_db = |step: i32| {
        let hz = filters.nearest_hz(200.0 * 20f64.powf(f64::from(step) / 49.0));
        let wanted = Room { azimuths_deg: vec![source_deg], ..room.clone() }.paths(hz);
        power_db((room.paths(hz) * feeds(hz) - &wanted).norm_squared() / wanted.norm_squared())
    };
    (0..50).map(error_db).sum::<f64>() / 50.0
}

fn mono_error_db(room: &Room, settings: Settings) -> f64 {
    let filters = Filters::of(Layout::Mono, &settings!(head_model: HeadModel::FreeField; ..settings));
    error_db(room, settings.source_azimuth.into(), |hz| filters.at(hz), &filters)
}

const RING: [f64; 8] = [0.0, 45.0, 90.0, 135.0, 180.0, -135.0, -90.0, -45.0];

#[test]
fn a_source_between_speakers_stays_in_place_as_the_head_moves_and_turns() {
    let settings = settings!(source_azimuth: 20.0; ..array(&RING));
    let moved = Room { right_m: 0.03, forward_m: 0.04, ..Room::new(&RING) };
    claim!(mono_error_db(&Room::new(&RING), settings), <= -32.0, "at the centre");
    claim!(mono_error_db(&moved, settings), <= -24.0, "at 5 cm");
    claim!(mono_error_db(&moved, settings), < mono_error_db(&moved, settings!(zone_radius: 0.0; ..settings)), "against no zone");
    let turned = Room { yaw_deg: 15.0, ..Room::new(&RING) };
    claim!(mono_error_db(&turned, settings!(zone_yaw: 15.0; ..settings)), < mono_error_db(&turned, settings), "turned");
}

#[test]
fn the_zone_follows_the_seat() {
    let room = Room { right_m: 0.3, forward_m: -0.2, ..Room::new(&RING) };
    let settings = settings!(head_model: HeadModel::FreeField, source_azimuth: 20.0, listener_x: 30.0, listener_y: -20.0; ..array(&RING));
    let filters = Filters::of(Layout::Mono, &settings);
    // The source moves along with the seat.
    let error_db = |hz: f64| {
        let wanted = Room::new(&[20.0]).paths(hz);
        power_db((room.paths(hz) * filters.at(hz) - &wanted).norm_squared() / wanted.norm_squared())
    };
    claim!(filters.mean(200.0..=2000.0, error_db), <= -25.0, "error");
}

#[test]
fn speakers_at_the_virtual_positions_are_a_wire_and_lfe_passes() {
    for &head_model in HeadModel::ALL {
        let filters = Filters::of(Layout::Surround71, &settings!(mode: Mode::Array, head_model: head_model));
        let error =
            filters.worst(0.0..=20_000.0, |hz| (filters.at(hz) - DMatrix::identity(8, 8)).norm_squared());
        claim!(power_db(error), <= -30.0, "{head_model:?}");
    }
}

#[test]
fn surrounds_that_stand_too_far_back_are_moved_forward() {
    let settings = settings!(mode: Mode::Array, head_model: HeadModel::FreeField, surround_angle: 150.0);
    let filters = Filters::of(Layout::Surround50, &settings);
    let room = Room { right_m: 0.018, forward_m: -0.024, ..Room::new(&[30.0, -30.0, 0.0, 150.0, -150.0]) };
    let column = |matrix: DMatrix<Complex>| matrix.columns(3, 1).into_owned();
    let plain_db = error_db(&room, 110.0, |_| column(DMatrix::identity(5, 5)), &filters);
    claim!(error_db(&room, 110.0, |hz| column(filters.at(hz)), &filters), <= plain_db - 10.0, "error");
}

#[test]
fn the_treble_falls_back_to_the_nearest_speakers_at_the_same_level() {
    let filters = Filters::of(Layout::Mono, &settings!(source_azimuth: 65.0; ..array(&RING)));
    claim!(filters.worst(4000.0..=20_000.0, |hz| power_db(filters.at(hz).norm_squared()).abs()), <= 2.0, "change of level");
    let elsewhere = |hz: f64| filters.at(hz).norm_squared() - filters.at(hz).rows(1, 2).norm_squared();
    claim!(power_db(filters.worst(8000.0..=20_000.0, elsewhere)), < -50.0, "in the other speakers");
}

#[test]
fn hopeless_layouts_give_bounded_sound() {
    for azimuths in [&[30.0, 30.0][..], &[60.0, 80.0, 100.0, 120.0], &[0.0; 12], &[0.0, 180.0]] {
        for max_boost in [0.0, 12.0, 36.0] {
            let filters =
                Filters::of(Layout::Surround51, &settings!(max_boost: max_boost; ..array(azimuths)));
            claim!(filters.boost_db(), <= f64::from(max_boost) + 0.5, "boost of {azimuths:?}");
            claim!(power_db(filters.mean(200.0..=8000.0, |hz| filters.at(hz).column(5).norm_squared())), > -12.0, "level");
        }
    }
}

#[test]
fn a_list_that_is_too_long_for_the_bus_is_an_error() {
    let error = Engine::with_channels(Layout::Surround51, 6, head(RATE_HZ), &array(&RING)).err();
    assert_eq!(error, Some(EngineError::TooManySpeakers { speakers: 8, channels: 6 }));
}
