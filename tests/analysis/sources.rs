use uncross::analysis::to_svg;
use uncross::{HeadModel, Layout, Mode};

use super::{analyse, assert_near};

#[test]
fn headphones_deliver_the_heads_own_cues() {
    let analysis = analyse(Layout::Surround51, |it| it.mode = Mode::Headphones);
    let report = analysis.report();
    assert_eq!(report.sources.iter().map(|it| it.name).collect::<Vec<_>>(), ["L", "R", "C", "Ls", "Rs"]);
    assert!(report.pairs.is_empty() && analysis.seat_map(10.0, 3).is_none() && analysis.zone().is_none());
    for source in &report.sources {
        assert_near(source.cues.level_difference_db, source.real_cues.level_difference_db, 0.5);
        assert_near(source.cues.time_difference_us, source.real_cues.time_difference_us, 20.0);
    }
    // The low-frequency delay of a sphere is 3 a sin(30 degrees) / c = 383 us; Woodworth's is 261 us.
    let [left, right] = [0, 1].map(|index| report.sources[index].real_cues);
    assert!((240.0..400.0).contains(&left.time_difference_us) && left.level_difference_db > 5.0, "{left:?}");
    assert_near(right.time_difference_us, -left.time_difference_us, 10.0);
}

#[test]
fn heights_are_scored_in_their_raised_places() {
    let report =
        analyse(Layout::Surround714, |it| (it.mode, it.height_elevation) = (Mode::Headphones, 50.0)).report();
    let heights: Vec<_> = report.sources.iter().filter(|source| source.elevation_deg == 50.0).collect();
    assert_eq!(heights.iter().map(|source| source.name).collect::<Vec<_>>(), ["Ltf", "Rtf", "Ltb", "Rtb"]);
    assert!(heights.iter().all(|source| source.error.mean_db() < -40.0), "{heights:?}");
}

#[test]
fn a_downmix_is_right_in_front_and_wrong_behind() {
    let report =
        analyse(Layout::Surround51, |it| (it.mode, it.head_model) = (Mode::Virtual, HeadModel::Measured))
            .report();
    let (left, surround) = (&report.sources[0], &report.sources[3]);
    assert!(left.plain_error.as_ref().unwrap().mean_db() < -60.0);
    assert!(surround.plain_error.as_ref().unwrap().mean_db() > -6.0);
    assert!(surround.error.mean_db() < -20.0);
    assert!(report.pairs[0].separation.mean_db() > 50.0 && report.pairs[0].tone.is_none());
}

#[test]
fn a_level_and_a_delay_are_no_error_of_a_source() {
    let report = analyse(Layout::Surround51, |it| {
        (it.mode, it.head_model, it.bypass) = (Mode::Array, HeadModel::Sphere, true);
        (it.speaker_radius, it.surround_radius, it.source_distance) = (1.5, 3.0, 3.0);
    })
    .report();
    assert_near(report.sources[3].level_db, 20.0 * 0.5f64.log10(), 1e-3);
    assert!(report.sources[3].error.mean_db() < -50.0, "{}", report.sources[3].error.mean_db());
}

#[test]
fn ambisonics_is_exact_for_sources_on_a_full_set_of_speakers() {
    let zone = analyse(Layout::Surround51, |it| it.mode = Mode::Array).zone().unwrap();
    assert_eq!(zone.displacements_cm, (0..=10).map(f64::from).collect::<Vec<_>>());
    for errors in [&zone.ambisonics, zone.plain.as_ref().unwrap()] {
        assert!(errors.mean_db.iter().all(|&db| db < -100.0), "{:?}", errors.mean_db);
    }
}

#[test]
fn the_error_of_an_array_grows_with_frequency_and_displacement() {
    let ring = Some("0,45,90,135,180,225,270,315".parse().unwrap());
    let zone = analyse(Layout::Surround51, |it| (it.mode, it.speakers) = (Mode::Array, ring)).zone().unwrap();
    assert!(zone.plain.is_none());
    assert!(
        zone.array.mean_db[0] < zone.ambisonics.mean_db[0]
            && zone.array.mean_db[0] < zone.array.mean_db[10] - 6.0
    );
    let at_7_cm = |hz| zone.ambisonics.error_db[7][zone.frequencies_hz.partition_point(|&other| other < hz)];
    assert!(at_7_cm(300.0) < -25.0 && at_7_cm(6000.0) > -8.0, "{} {}", at_7_cm(300.0), at_7_cm(6000.0));
}

#[test]
fn a_heads_name_stays_text_in_a_plot() {
    let mut report = analyse(Layout::Stereo, |_| ()).report();
    report.head = "</text><script>&".into();
    let svg = to_svg(&report, None, None);
    assert!(svg.contains("&lt;/text&gt;&lt;script&gt;&amp;") && !svg.contains("<script>"));
}
