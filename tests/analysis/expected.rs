//! The separation to expect. `lab` holds it against people who were left out of the fit.

use uncross::analysis::{Expected, ExpectedFrom};
use uncross::{Head, HeadModel, Layout, Mode, Settings};

use super::{analyse, assert_near};

fn expected(change: impl FnOnce(&mut Settings)) -> Expected {
    analyse(Layout::Stereo, change).report().pairs.remove(0).expected
}

#[test]
fn the_default_promises_what_people_get_and_not_what_the_model_does() {
    let front = analyse(Layout::Stereo, |_| ()).report().pairs.remove(0);
    let [low_db, high_db] = front.expected.spread_db.unwrap();
    assert_eq!(front.expected.basis, ExpectedFrom::People);
    assert_near(front.expected.mean_db, 18.0, 0.4);
    assert_near(front.expected.plain_db, 7.5, 0.3);
    assert_near(high_db - low_db, 6.0, 0.7);
    assert!(front.separation.mean_db() > 50.0);
}

#[test]
fn it_follows_the_settings_but_not_the_listener() {
    let usual = expected(|_| ());
    let half = expected(|it| it.front_amount = 50.0);
    assert!((usual.plain_db + 3.0..usual.mean_db - 3.0).contains(&half.mean_db), "{half}");
    assert_near(expected(|it| it.bypass = true).mean_db, usual.plain_db, 0.01);
    assert!(expected(|it| it.head_model = HeadModel::FreeField).mean_db < usual.plain_db);
    assert!(expected(|it| it.head_radius = 7.0).mean_db < usual.mean_db - 3.0);
    assert_near(expected(|it| it.listener_x = 10.0).mean_db, usual.mean_db, 0.5);
    assert_eq!(expected(|it| it.mode = Mode::Virtual), usual);
    assert_eq!(analyse(Layout::Stereo, |_| ()).heard_by(Head::built_in()).report().pairs[0].expected, usual);
}

#[test]
fn the_expected_seat_map_peaks_at_the_expected_figure() {
    let map = analyse(Layout::Stereo, |_| ()).expected_seat_map(6.0, 3).unwrap();
    let [left_db, seat_db, right_db] = map.separation_db[1][..] else { panic!("{map:?}") };
    assert_near(seat_db, expected(|_| ()).mean_db, 0.1);
    assert!(left_db.max(right_db) < 9.0, "{map:?}");
}
