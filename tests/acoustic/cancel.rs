//! Cancel mode on the precise engine.

use std::f32::consts::FRAC_1_SQRT_2;

use nalgebra::DMatrix;
use uncross::{Center, Compensation, HeadModel, Layout, Settings, SurroundOutside};

use crate::listener::{BARK_EDGES_HZ, Room};
use crate::support::*;

/// With the tone set for unrelated channels, which is what these tests play.
fn free_field() -> Settings {
    settings!(head_model: HeadModel::FreeField, center_tone: 0.0)
}

fn distance_from_wire_db(filters: &Filters, left: usize, hz: f64) -> f64 {
    2.0 * power_db(largest_gain(&(filters.pair_at(left, hz) - DMatrix::identity(2, 2))))
}

#[test]
fn the_free_field_is_separated_as_the_manual_states() {
    for (rate_hz, angle) in
        [44_100.0, 48_000.0, 96_000.0].into_iter().flat_map(|rate| [(rate, 20.0), (rate, 30.0)])
    {
        let settings = settings!(head_model: HeadModel::FreeField, speaker_angle: angle);
        let filters = Filters::at_rate(Layout::Surround51, &settings, rate_hz);
        for (left, angle_deg, least_db) in
            [(0, f64::from(angle), [55.0, 96.0, 103.0]), (4, 110.0, [51.0, 95.0, 92.0])]
        {
            let room = Room::pair(angle_deg);
            let [low, middle] =
                [500.0, 1260.0].map(|hz| room.separation_db(&filters, left, third_octave(hz)));
            let figures =
                [("500 Hz", low), ("1.25 kHz", middle), ("mean", room.mean_separation_db(&filters, left))];
            for ((band, separation), least_db) in figures.into_iter().zip(least_db) {
                claim!(separation, >= least_db, "{angle_deg} degrees at {rate_hz} Hz, {band}");
            }
        }
    }
}

#[test]
fn narrow_front_and_rear_pairs_both_cancel() {
    let settings = settings!(speaker_angle: 10.0, surround_angle: 100.0, back_angle: 170.0; ..free_field());
    let filters = Filters::of(Layout::Surround71, &settings);
    for (left, angle_deg) in [(0, 10.0), (4, 170.0), (6, 100.0)] {
        claim!(Room::pair(angle_deg).mean_separation_db(&filters, left), >= 50.0, "{angle_deg} degrees");
    }
}

#[test]
fn the_papers_ratio_and_gain_range_are_reproduced() {
    let paper =
        settings!(head_radius: 7.35, max_boost: 36.0, compensation: Compensation::Off; ..free_field());
    let filters = Filters::of(Layout::Stereo, &paper);
    let ratio = |hz: f64| -filters.at(hz)[(1, 0)] / filters.at(hz)[(0, 0)];
    let g = filters.mean(600.0..=6000.0, |hz| ratio(hz).norm());
    claim!((g - 0.9577).abs() * 1e4, <= 0.5, "error of g in its last place");
    let gain_db = |hz: f64| 2.0 * power_db(g / (1.0 - ratio(hz).powi(2)).norm());
    claim!((filters.worst(600.0..=6000.0, gain_db) - 21.3).abs(), <= 0.05, "error of the highest gain");
    claim!((filters.worst(600.0..=6000.0, |hz| -gain_db(hz)) - 6.0).abs(), <= 0.05, "error of the lowest gain");
}

#[test]
fn equivalent_gains_follow_the_papers_table() {
    let table_db = [
        15.9, 8.3, 3.7, 0.9, -1.2, -2.8, -4.1, -5.2, -5.8, -6.0, -5.7, -4.4, -1.2, 11.4, 13.4, -2.5, -5.8,
        -2.1, 11.5, -5.1, 10.1, 8.5, 7.5, 6.0,
    ];
    let paper =
        settings!(head_radius: 7.35, max_boost: 36.0, compensation: Compensation::Equivalent; ..free_field());
    let filters = Filters::of(Layout::Stereo, &paper);
    // The first five bands lie below the low edge or on it, where the sound is left alone.
    let errors = BARK_EDGES_HZ.windows(2).zip(table_db).skip(5).map(|(band, expected_db)| {
        (power_db(filters.at(0.5 * (band[0] + band[1]))[(0, 0)].norm_sqr()) - expected_db).abs()
    });
    claim!(errors.fold(0.0, f64::max), <= 2.0, "largest error in dB");
}

#[test]
fn bark_keeps_the_tone_and_the_loudness_of_pink_noise() {
    let (filters, room) = (Filters::of(Layout::Stereo, &free_field()), Room::pair(30.0));
    claim!(room.colouration_db(&filters), <= 1.5, "colouration");
    let pink = |ears: &dyn Fn(f64) -> DMatrix<Complex>| {
        filters.mean(20.0..=20_000.0, |hz| ears(hz).norm_squared() / hz)
    };
    let change_db = power_db(pink(&|hz| room.paths(hz) * filters.at(hz)) / pink(&|hz| room.paths(hz)));
    claim!(change_db.abs(), <= 1.0, "change of loudness");
}

#[test]
fn exact_brings_each_input_to_its_ear_unchanged() {
    let settings = settings!(compensation: Compensation::Exact, max_boost: 36.0; ..free_field());
    let filters = Filters::of(Layout::Stereo, &settings);
    let level_db = |hz: f64| power_db((Room::pair(30.0).paths(hz) * filters.at(hz))[(0, 0)].norm_sqr());
    claim!(filters.mean(500.0..=16_000.0, |hz| level_db(hz).abs()), <= 0.5, "mean error in dB");
}

#[test]
fn boost_stays_within_its_limit() {
    for &compensation in Compensation::ALL {
        for (head_model, max_boost) in
            HeadModel::ALL.iter().flat_map(|&model| [0.0, 6.0, 12.0].map(|db| (model, db)))
        {
            let settings =
                settings!(compensation: compensation, head_model: head_model, max_boost: max_boost);
            let boost_db = Filters::of(Layout::Stereo, &settings).boost_db();
            claim!(boost_db, <= f64::from(max_boost) + 0.5, "{compensation:?}, {head_model:?}");
        }
    }
}

#[test]
fn outside_the_band_is_a_wire_or_is_cut() {
    for &head_model in HeadModel::ALL {
        let filters = Filters::of(Layout::Surround51, &settings!(head_model: head_model));
        for (left, band) in [(0, 0.0..=200.0), (4, 0.0..=200.0), (4, 9000.0..=24_000.0)] {
            let worst_db = filters.worst(band.clone(), |hz| distance_from_wire_db(&filters, left, hz));
            claim!(worst_db, < -35.0, "{head_model:?}, channel {left}, {band:?} Hz against a wire");
        }
        let cut = settings!(head_model: head_model, surround_outside: SurroundOutside::Cut);
        let filters = Filters::of(Layout::Surround51, &cut);
        for band in [0.0..=150.0, 9000.0..=24_000.0] {
            let worst_db =
                filters.worst(band.clone(), |hz| 2.0 * power_db(largest_gain(&filters.pair_at(4, hz))));
            claim!(worst_db, < -35.0, "{head_model:?}, cut, {band:?} Hz");
        }
    }
}

#[test]
fn the_band_follows_its_edges() {
    let filters =
        Filters::of(Layout::Stereo, &settings!(front_low: 800.0, front_high: 4000.0; ..free_field()));
    for band in [0.0..=700.0, 4400.0..=24_000.0] {
        claim!(filters.worst(band.clone(), |hz| distance_from_wire_db(&filters, 0, hz)), < -35.0, "{band:?} Hz");
    }
    claim!(Room::pair(30.0).separation_db(&filters, 0, 1100.0..=3900.0), >= 50.0, "within the band");
}

#[test]
fn amount_moves_steadily_from_a_wire_to_the_canceller() {
    let filters = |amount: f32| Filters::of(Layout::Stereo, &settings!(front_amount: amount; ..free_field()));
    let almost_none = filters(0.1);
    claim!(almost_none.worst(0.0..=24_000.0, |hz| distance_from_wire_db(&almost_none, 0, hz)), < -50.0, "0.1 %");
    let separations =
        [0.0, 25.0, 50.0, 75.0, 100.0].map(|amount| Room::pair(30.0).mean_separation_db(&filters(amount), 0));
    assert!(separations.is_sorted(), "{separations:?}");
    claim!(Room::pair(30.0).colouration_db(&filters(50.0)), <= 1.0, "colouration at half");
}

#[test]
fn every_rate_has_the_same_separation_level_and_a_latency_within_16_ms() {
    let room = Room::pair(30.0);
    let figures =
        |filters: &Filters| [room.mean_separation_db(filters, 0), room.level_db(filters, 20.0..=16_000.0)];
    let reference = figures(&Filters::of(Layout::Stereo, &settings!()));
    for rate_hz in [44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0] {
        let filters = Filters::at_rate(Layout::Stereo, &settings!(), rate_hz);
        for (figure, reference) in figures(&filters).into_iter().zip(reference) {
            claim!((figure - reference).abs(), <= 0.1, "difference at {rate_hz} Hz");
        }
        claim!(1e3 * filters.latency as f64 / rate_hz, <= 16.0, "latency in ms");
        assert_eq!(peak_index(&filters.taps[0][0]), filters.latency);
    }
}

#[test]
fn an_off_centre_or_turned_seat_is_cancelled_when_it_is_set() {
    for (x, y, yaw) in [(10.0, 0.0, 0.0), (-40.0, 30.0, 0.0), (0.0, 0.0, 20.0), (25.0, -20.0, -15.0)] {
        let filters = Filters::of(
            Layout::Stereo,
            &settings!(listener_x: x, listener_y: y, listener_yaw: yaw; ..free_field()),
        );
        let [right_m, forward_m] = [x, y].map(|cm| f64::from(cm) / 100.0);
        let room = Room { right_m, forward_m, yaw_deg: yaw.into(), ..Room::pair(30.0) };
        claim!(room.mean_separation_db(&filters, 0), >= 50.0, "seat {x}, {y}, {yaw}");
        claim!(room.colouration_db(&filters), <= 1.5, "its colouration");
    }
}

/// The output for 5.1 noise, lined up with that noise.
fn render_aligned(settings: &Settings) -> (Audio, Audio) {
    let input = noise(6, 6000, 1);
    let output = render(Layout::Surround51, settings, &input);
    (input, output.iter().map(|channel| channel[768..].to_vec()).collect())
}

#[test]
fn centre_and_lfe_pass_untouched_and_so_does_all_in_bypass_or_at_no_amount() {
    let all = [0, 1, 2, 3, 4, 5];
    for (settings, channels) in [
        (settings!(), &all[2..4]),
        (settings!(bypass: true, output_gain: -6.0), &all),
        (settings!(front_amount: 0.0, surround_amount: 0.0), &all),
    ] {
        let (input, output) = render_aligned(&settings);
        channels
            .iter()
            .for_each(|&channel| assert!(input[channel].starts_with(&output[channel]), "{channel}"));
    }
}

#[test]
fn each_channel_stays_within_its_pair() {
    let filters = Filters::of(Layout::Surround71, &settings!());
    for (input, outputs) in filters.taps.iter().enumerate() {
        for (output, taps) in outputs.iter().enumerate() {
            let is_path = input == output || (input / 2 == output / 2 && input / 2 != 1);
            assert_eq!(taps.iter().any(|&tap| tap != 0.0), is_path, "{input} to {output}");
        }
    }
}

#[test]
fn centre_modes_mid_gain_and_output_gain_are_plain_mixes_around_the_canceller() {
    let input = noise(6, 6000, 2);
    type Mix = fn([f32; 3]) -> [f32; 3];
    let cases: [(Settings, Mix); 4] = [
        (settings!(center: Center::Phantom), |[l, r, c]| [l + FRAC_1_SQRT_2 * c, r + FRAC_1_SQRT_2 * c, 0.0]),
        (settings!(center: Center::Matrix), |[l, r, c]| [l, r, c + FRAC_1_SQRT_2 * (l + r)]),
        (settings!(mid_gain: 6.0), |[l, r, c]| [l + 0.49763 * (l + r), r + 0.49763 * (l + r), c]),
        (settings!(output_gain: -20.0), |channels| channels.map(|sample| 0.1 * sample)),
    ];
    for (settings, mix) in cases {
        let mut mixed = input.clone();
        for frame in 0..6000 {
            [mixed[0][frame], mixed[1][frame], mixed[2][frame]] =
                mix([0, 1, 2].map(|channel| input[channel][frame]));
        }
        let expected = render(Layout::Surround51, &settings!(), &mixed);
        let difference =
            largest_difference(&render(Layout::Surround51, &settings, &input)[..3], &expected[..3], 0);
        claim!(2.0 * power_db(difference), < -90.0, "difference");
    }
}

#[test]
fn nan_and_infinity_are_silence() {
    let (mut broken, mut silenced) = (noise(2, 5000, 3), noise(2, 5000, 3));
    for (frame, value) in [(10, f32::NAN), (700, f32::INFINITY), (701, f32::NEG_INFINITY)] {
        (broken[frame % 2][frame], silenced[frame % 2][frame]) = (value, 0.0);
    }
    for settings in [settings!(), settings!(bypass: true)] {
        assert!(render(Layout::Stereo, &settings, &broken) == render(Layout::Stereo, &settings, &silenced));
    }
}
