//! `center_tone`, in the free field. Its figures on people are with the tests of the binary.

use uncross::{Compensation, EngineKind, HeadModel, Layout, Settings};

use crate::listener::{BARK_EDGES_HZ, Room};
use crate::support::*;

fn engines() -> impl Iterator<Item = Settings> {
    EngineKind::ALL
        .iter()
        .map(|&engine| settings!(engine: engine, head_model: HeadModel::FreeField, max_boost: 24.0))
}

#[test]
fn inputs_of_the_correlation_that_is_set_keep_their_tone_best_and_separation_does_not_move() {
    let room = Room { head_radius_m: 0.085, ..Room::pair(30.0) };
    for base in engines() {
        let all = [0.0, 50.0, 100.0]
            .map(|percent| Filters::of(Layout::Stereo, &settings!(center_tone: percent; ..base)));
        for (index, correlation) in [0.0, 0.5, 1.0].into_iter().enumerate() {
            let changes_db = all
                .each_ref()
                .map(|filters| Room::pair(30.0).correlated_colouration_db(filters, correlation));
            claim!(changes_db[index], <= 1.0, "{:?}: tone at a correlation of {correlation}", base.engine);
            assert!(changes_db.iter().all(|&other| other >= changes_db[index]), "{changes_db:?}");
            let separation_db = |filters: &Filters| {
                filters.mean(500.0..=6300.0, |hz| room.separation_db(filters, 0, hz - 0.1..=hz + 0.1))
            };
            claim!((separation_db(&all[index]) - separation_db(&all[0])).abs(), <= 0.1, "change of separation");
        }
    }
}

#[test]
fn off_centre_a_centred_voice_does_not_get_the_comb_of_plain_playback() {
    for base in engines() {
        let level_db =
            |right_cm: f32, band: &[f64]| {
                let filters =
                    Filters::of(Layout::Stereo, &settings!(center_tone: 100.0, listener_x: right_cm; ..base));
                let room = Room { right_m: f64::from(right_cm) / 100.0, ..Room::pair(30.0) };
                power_db(filters.mean(band[0]..=band[1], |hz| {
                    (room.paths(hz) * filters.at(hz)).column_sum().norm_squared()
                }))
            };
        // At 25 cm plain playback has its first notch near 700 Hz.
        for band in BARK_EDGES_HZ[5..9].windows(2) {
            claim!((level_db(25.0, band) - level_db(0.0, band)).abs(), <= 1.0, "{:?}, {band:?} Hz", base.engine);
        }
    }
}

#[test]
fn it_leaves_the_surrounds_and_the_other_compensations_alone() {
    let input = noise(6, 2000, 14);
    for (base, &compensation) in engines().flat_map(|base| Compensation::ALL.iter().map(move |it| (base, it)))
    {
        let [none, all] = [0.0, 100.0].map(|percent| {
            render(
                Layout::Surround51,
                &settings!(center_tone: percent, compensation: compensation; ..base),
                &input,
            )
        });
        assert!(none[2..] == all[2..]);
        assert_eq!(none[..2] != all[..2], compensation == Compensation::Bark);
    }
}
