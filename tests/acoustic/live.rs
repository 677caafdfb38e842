//! The engine without latency.

use uncross::{Center, EngineKind, HeadModel, Layout, Mode, Settings, SurroundOutside};

use crate::listener::Room;
use crate::support::*;

fn live(settings: Settings) -> Settings {
    settings!(engine: EngineKind::Live; ..settings)
}

#[test]
fn there_is_no_latency() {
    for mode in [Mode::Cancel, Mode::Virtual, Mode::Headphones] {
        let filters = Filters::of(Layout::Surround51, &live(settings!(mode: mode)));
        assert_eq!(filters.latency, 0);
        for (input, outputs) in filters.taps.iter().enumerate() {
            let largest = |frames: usize| {
                outputs.iter().flat_map(|taps| &taps[..frames]).fold(0.0, |most, tap| tap.abs().max(most))
            };
            claim!(f64::from(largest(1) / largest(1000)), >= 0.5, "{mode:?}, input {input}: first sample over the peak");
        }
    }
}

#[test]
fn array_mode_keeps_the_precise_filters_and_reports_their_latency() {
    let array = settings!(mode: Mode::Array);
    let (precise, live) = (Filters::of(Layout::Stereo, &array), Filters::of(Layout::Stereo, &live(array)));
    assert_eq!(live.latency, 768);
    assert!(live.taps == precise.taps);
}

#[test]
fn the_free_field_is_cancelled_with_its_tone_kept() {
    for (angle, x) in [(10.0, 0.0), (20.0, 0.0), (30.0, 0.0), (30.0, 25.0)] {
        let settings = settings!(head_model: HeadModel::FreeField, speaker_angle: angle, listener_x: x, center_tone: 0.0);
        let filters = Filters::of(Layout::Surround51, &live(settings));
        let room = Room { right_m: f64::from(x) / 100.0, ..Room::pair(angle.into()) };
        claim!(room.mean_separation_db(&filters, 0), >= 30.0, "{angle} degrees, {x} cm");
        claim!(room.colouration_db(&filters), <= 1.5, "its colouration");
        claim!(Room { azimuths_deg: vec![110.0, -110.0], ..room }.mean_separation_db(&filters, 4), >= 30.0, "its surrounds");
    }
}

#[test]
fn a_head_that_is_a_little_off_gets_within_3_db_of_the_precise_separation() {
    let room = Room { head_radius_m: 0.085, right_m: 0.003, ..Room::pair(30.0) };
    let settings = settings!(head_model: HeadModel::FreeField);
    let [precise, live] = [settings, live(settings)]
        .map(|settings| room.mean_separation_db(&Filters::of(Layout::Stereo, &settings), 0));
    claim!(live, >= precise - 3.0, "live separation");
}

#[test]
fn all_channels_stay_in_phase_and_the_bass_keeps_its_level() {
    let filters = Filters::of(Layout::Surround51, &live(settings!()));
    let error_db = |hz: f64| {
        let matrix = filters.at(hz);
        2.0 * power_db(largest_gain(&(&matrix - nalgebra::DMatrix::identity(6, 6) * matrix[(3, 3)])))
    };
    claim!(filters.worst(0.0..=200.0, error_db), < -35.0, "bass against LFE");
    claim!(filters.worst(0.0..=24_000.0, |hz| power_db(filters.at(hz)[(3, 3)].norm_sqr()).abs()), < 0.01, "LFE level");
    let lead_deg = |hz: f64| (filters.at(hz)[(0, 0)] / filters.at(hz)[(2, 2)]).arg().to_degrees().abs();
    claim!(filters.worst(0.0..=20_000.0, lead_deg), < 30.0, "phase of left against centre");
}

#[test]
fn cut_phantom_and_no_amount_work() {
    let filters = Filters::of(
        Layout::Surround51,
        &live(settings!(surround_outside: SurroundOutside::Cut, center: Center::Phantom)),
    );
    for band in [0.0..=150.0, 9000.0..=24_000.0] {
        claim!(filters.worst(band.clone(), |hz| 2.0 * power_db(largest_gain(&filters.pair_at(4, hz)))), < -35.0, "cut, {band:?} Hz");
    }
    let folding_error = |hz: f64| {
        let matrix = filters.at(hz);
        (matrix.column(2) - (matrix.column(0) + matrix.column(1)).unscale(2f64.sqrt())).norm_squared()
    };
    claim!(power_db(filters.worst(0.0..=24_000.0, folding_error)), < -80.0, "phantom centre against left and right");

    let input = noise(6, 2000, 7);
    assert!(
        render(Layout::Surround51, &live(settings!(front_amount: 0.0, surround_amount: 0.0)), &input)
            == input
    );
}

#[test]
fn headphones_sound_as_on_the_precise_engine() {
    for (rate_hz, distance, azimuth, elevation) in
        [(48_000.0, 1.7, 0.0, 0.0), (48_000.0, 0.25, 13.0, 25.0), (96_000.0, 1.7, 0.0, 0.0)]
    {
        let settings = settings!(mode: Mode::Headphones, source_distance: distance, source_azimuth: azimuth, source_elevation: elevation);
        let [precise, live] = [settings, live(settings)]
            .map(|settings| Filters::at_rate(Layout::Surround51, &settings, rate_hz));
        let mut worst_db: f64 = 0.0;
        for path in (0..6).flat_map(|input| [(0, input), (1, input)]) {
            let squares = (-13..=12).map(|band| {
                let band = third_octave(1000.0 * 2f64.powf(f64::from(band) / 3.0));
                let power =
                    |filters: &Filters| filters.mean(band.clone(), |hz| filters.at(hz)[path].norm_sqr());
                power_db(power(&live) / power(&precise)).powi(2)
            });
            worst_db = worst_db.max((squares.sum::<f64>() / 26.0).sqrt());
        }
        claim!(worst_db, <= 1.0, "worst path in third octaves, {rate_hz} Hz, {distance} m");
    }
}

/// 9.1.6 and eight more.
fn widest_layout() -> Layout {
    use uncross::Speaker::*;
    let level =
        [Left, Right, Center, Lfe, SurroundLeft, SurroundRight, BackLeft, BackRight, WideLeft, WideRight];
    let top = [TopFrontLeft, TopFrontRight, TopSideLeft, TopSideRight, TopBackLeft, TopBackRight];
    let more = [InnerLeft, InnerRight, SideLeft, SideRight, BackCenter, TopCenter, BottomLeft, SecondLfe];
    Layout::from_speakers(&[&level[..], &top, &more].concat()).unwrap()
}

#[test]
fn every_channel_of_24_sounds_and_keeps_its_bass_in_phase() {
    let layout = widest_layout();
    let filters = Filters::of(layout, &live(settings!()));
    let bass = filters.at(100.0);
    let error = &bass - nalgebra::DMatrix::identity(24, 24) * bass[(0, 0)];
    claim!(2.0 * power_db(largest_gain(&error)), < -35.0, "each channel against the first");

    for mode in [Mode::Virtual, Mode::Headphones] {
        let filters = Filters::of(layout, &live(settings!(mode: mode)));
        let least = filters.at(100.0).column_iter().map(|ears| ears.norm_squared()).fold(1.0, f64::min);
        claim!(power_db(least), > -15.0, "{mode:?}: the quietest input");
    }
}
