use uncross::{Compensation, EngineKind, Head, HeadModel, Layout, Settings};

use super::{analyse, assert_near};

/// The gain of the far path against the near one, for the default head in the free field.
fn far_gain(angle_deg: f64) -> f64 {
    let path_m = |side: f64| {
        (1.7f64.powi(2) + 0.0875f64.powi(2) + side * 3.4 * 0.0875 * angle_deg.to_radians().sin()).sqrt()
    };
    path_m(-1.0) / path_m(1.0)
}

fn free_field(settings: &mut Settings) {
    settings.head_model = HeadModel::FreeField;
}

#[test]
fn a_wire_has_the_separation_of_two_straight_paths_and_no_colour() {
    let report = analyse(Layout::Surround71, |it| {
        free_field(it);
        (it.front_amount, it.surround_amount) = (0.0, 0.0);
    })
    .report();
    assert_eq!(report.pairs.iter().map(|pair| pair.name).collect::<Vec<_>>(), ["front", "back", "surround"]);
    for (pair, angle_deg) in report.pairs.iter().zip([30.0, 150.0, 110.0]) {
        let tone = pair.tone.as_ref().unwrap();
        assert_near(pair.separation.mean_db(), -20.0 * far_gain(angle_deg).log10(), 1e-3);
        assert_near(pair.plain_separation.mean_db(), pair.separation.mean_db(), 1e-3);
        for curve in [&tone.colouration, &tone.centre_colouration, &tone.gains] {
            assert_eq!(curve.bands.len(), 24);
            assert_near(curve.worst_db(), 0.0, 1e-3);
        }
    }
    assert_near(report.boost.peak_db, 0.0, 1e-3);
}

#[test]
fn an_uncompensated_canceller_boosts_by_one_plus_the_far_gain() {
    let report = analyse(Layout::Stereo, |it| {
        free_field(it);
        it.compensation = Compensation::Off;
    })
    .report();
    assert_near(report.boost.peak_db, 20.0 * (1.0 + far_gain(30.0)).log10(), 0.1);
    assert_near(report.boost.bands.bands[0].db, 0.0, 0.1);
    assert_near(report.pairs[0].tone.as_ref().unwrap().gains.worst_db(), 0.0, 0.1);
    assert!(report.pairs[0].separation.mean_db() > 50.0);
    assert_eq!((report.head.as_str(), report.latency_samples), ("free field", 768));
}

#[test]
fn mid_gain_shows_in_the_tone_of_a_centred_source() {
    let centre_db = |mid_gain| {
        let report = analyse(Layout::Stereo, |it| it.mid_gain = mid_gain).report();
        report.pairs[0].tone.as_ref().unwrap().centre_colouration.mean_db()
    };
    assert_near(centre_db(0.0) - centre_db(-3.0), 3.0, 0.1);
}

#[test]
fn output_gain_is_left_out_and_bypass_is_not() {
    let report = analyse(Layout::Stereo, |_| ()).report();
    assert_eq!(analyse(Layout::Stereo, |it| it.output_gain = -9.0).report(), report);
    let bypassed = analyse(Layout::Stereo, |it| it.bypass = true).report();
    assert_near(bypassed.pairs[0].separation.mean_db(), report.pairs[0].plain_separation.mean_db(), 1e-3);
    assert_eq!(bypassed.notices, ["Bypass is on."]);
}

#[test]
fn the_free_field_model_is_worse_than_nothing_on_a_real_head() {
    let report = analyse(Layout::Stereo, free_field).heard_by(Head::built_in()).report();
    assert_eq!(report.head, Head::built_in().name());
    assert!(report.pairs[0].separation.mean_db() < report.pairs[0].plain_separation.mean_db());
}

#[test]
fn the_live_engine_is_measured_as_it_runs() {
    let report = analyse(Layout::Stereo, |it| it.engine = EngineKind::Live).report();
    assert_eq!(report.latency_samples, 0);
    assert!(report.pairs[0].separation.mean_db() > report.pairs[0].plain_separation.mean_db() + 6.0);
}

#[test]
fn the_sweet_spot_is_at_the_set_seat_and_narrow() {
    let analysis = analyse(Layout::Stereo, |it| {
        free_field(it);
        (it.listener_x, it.listener_y) = (12.0, -4.0);
    });
    let map = analysis.seat_map(10.0, 3).unwrap();
    assert_eq!((&map.x_cm[..], &map.y_cm[..]), (&[2.0, 12.0, 22.0][..], &[-14.0, -4.0, 6.0][..]));
    let [left_db, seat_db, right_db] = map.separation_db[1][..] else { panic!("{map:?}") };
    assert_near(seat_db, analysis.report().pairs[0].separation.mean_db(), 1.0);
    assert!(seat_db > 40.0 && left_db.max(right_db) < 10.0, "{map:?}");
    assert!(map.separation_db[0][1] > 10.0 + left_db, "leaning back costs less than leaning aside");
}
