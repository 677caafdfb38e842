//! The models on public measurements, which the scoring reads untouched.

use super::*;

const HEADS: [&str; 7] = ["MIT_KEMAR", "KU100", "FABIAN", "HUTUBS_pp91", "ARI_nh2", "ARI_nh4", "ARI_nh821"];
const ANGLES_DEG: [f64; 4] = [10.0, 20.0, 30.0, 110.0];

fn path(name: &str) -> PathBuf {
    data_file(&format!("heads/{name}.sofa"))
}

fn assert_mean_separation(model: HeadModel, least_db: [f64; 4]) {
    let (head, sets) = (Head::built_in(), HEADS.map(|name| Measurements::read(&path(name)).unwrap()));
    let assumed = |azimuth_deg| heard(listener(&head, model), Place::level(azimuth_deg, 1.7));
    let found_db = ANGLES_DEG.map(|angle_deg| {
        mean(
            sets.iter()
                .map(|set| separation_db(angle_deg, assumed, |azimuth_deg| from_file(set, azimuth_deg))),
        )
    });
    println!("{model:?}: {found_db:.1?} dB");
    assert!(found_db.iter().zip(least_db).all(|(&found, least)| found >= least), "{found_db:?}");
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn the_sphere_cancels_on_real_heads() {
    assert_mean_separation(HeadModel::Sphere, [14.6, 13.1, 12.4, 10.6]);
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn the_typical_head_cancels_on_real_heads() {
    assert_mean_separation(HeadModel::Typical, [15.4; 4]);
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn each_head_cancels_on_its_own_file() {
    let imported = HEADS.map(|name| (name, std::sync::Arc::new(Head::from_sofa(&path(name)).unwrap())));
    for (name, head) in imported.into_iter().chain([("MIT_KEMAR", Head::built_in())]) {
        let set = Measurements::read(&path(name)).unwrap();
        let found_db = ANGLES_DEG.map(|angle_deg| {
            separation_db(
                angle_deg,
                |azimuth_deg| measured(&head, azimuth_deg, 0.0),
                |azimuth_deg| from_file(&set, azimuth_deg),
            )
        });
        println!(
            "{name}: {found_db:.1?} dB, {} responses, {} bytes",
            head.response_count(),
            head.to_bytes().len()
        );
        assert!(found_db.iter().all(|&found| found > 70.0), "{name}: {found_db:?}");
    }
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn each_head_has_a_sane_level_its_bass_and_the_left_ear_on_the_left() {
    for path in HEADS.map(path).into_iter().chain([data_file("odd-sofa/delay_field_96k.sofa")]) {
        let head = Head::from_sofa(&path).unwrap();
        let front = measured(&head, 30.0, 0.0);
        let bands_db = third_octaves_db(-15..=0, |bin| front[0][bin].norm_sqr() + front[1][bin].norm_sqr());
        let [left_s, right_s] = Ear::BOTH.map(|ear| {
            head.tables().recipe(ear, Place::level(90.0, 1.7), USUAL_RADIUS_M, HeadTone::Flat).onset_s
        });
        assert!(loudness_db(&front).abs() < 1.0, "{head:?}");
        assert!(
            bands_db[..6].iter().all(|band_db| (band_db - bands_db[15]).abs() < 8.0),
            "{head:?}: {bands_db:?}"
        );
        assert!((500e-6..850e-6).contains(&(right_s - left_s)), "{head:?}: {left_s} s, {right_s} s");
        let side = measured(&head, 90.0, 0.0).map(|ear| level_db(500.0, 8000.0, |bin| ear[bin].norm_sqr()));
        assert!(side[0] > side[1] + 6.0, "{head:?}");
    }
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn no_good_head_is_corrected() {
    let files = ["heads", "near-field", "people"].map(|folder| std::fs::read_dir(data_file(folder)).unwrap());
    let odd =
        ["non_ascii_attributes", "delay_field_96k"].map(|name| data_file(&format!("odd-sofa/{name}.sofa")));
    let paths: Vec<PathBuf> =
        files.into_iter().flatten().map(|file| file.unwrap().path()).chain(odd).collect();
    assert!(paths.len() > 200);
    for path in paths {
        assert_eq!(Head::from_sofa(&path).unwrap().remarks(), &Default::default(), "{}", path.display());
    }
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn no_head_has_a_comb_between_measurements() {
    // The step of each grid, and the azimuth from which it holds on either side.
    let grids_deg = [(5.0, 0.0), (1.0, 0.0), (2.0, 0.0), (10.0, 0.0), (5.0, 45.0), (5.0, 45.0), (5.0, 45.0)];
    let sets = HEADS
        .map(path)
        .into_iter()
        .zip(grids_deg)
        .chain([(data_file("odd-sofa/delay_field_96k.sofa"), (15.0, 0.0))]);
    for (path, (step_deg, from_deg)) in sets {
        assert_no_comb(&Head::from_sofa(&path).unwrap(), step_deg, from_deg);
    }
}
