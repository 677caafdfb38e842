//! `--sofa` and `--calibration`.

use crate::support::{Folder, assert_says, fixture, noise};

/// The head was measured at ear height only.
fn folder_with_head() -> Folder {
    let folder = Folder::with(&noise(2, 2000));
    folder.put("head.sofa", fixture("../../plugin/fixtures/level-only.sofa"));
    folder
}

#[test]
fn it_selects_the_measured_head_unless_another_is_asked_for() {
    let folder = folder_with_head();
    let render = |flags: &str| folder.render(&format!("--preset paper-2005 {flags}")).audio;
    let imported = render("--sofa head.sofa");
    assert!(imported == render("--sofa head.sofa --head-model measured"));
    assert!(imported != render("--head-model measured"));
    assert!(render("--sofa head.sofa --head-model sphere") == render("--head-model sphere"));
}

#[test]
fn only_a_head_without_the_elevation_says_which_it_uses() {
    let folder = folder_with_head();
    let notes = |flags: &str| folder.render_with_notes(&format!("--mode headphones {flags}")).1;
    for flags in ["--source-elevation 60", "--automate source-elevation=0:0,1:60"] {
        assert_says(&notes(&format!("--sofa head.sofa {flags}")), &["elevation of 60 deg", "nearest, 0,"]);
        assert_eq!(notes(flags), "");
    }
}

#[test]
fn what_the_import_corrected_is_told_once_by_each_command() {
    let folder = Folder::with(&noise(2, 10));
    folder.put("head.sofa", fixture("../../heads/fixtures/frontal-clockwise.sofa"));
    folder.put("other.wav", folder.bytes("in.wav"));
    for command in ["render --out-dir out in.wav other.wav", "export out.wav", "demo out.wav"] {
        let notes = folder.run(&format!("{command} --sofa head.sofa --mode headphones")).stderr;
        assert_eq!(notes.matches("counting clockwise").count(), 1, "{command}: {notes}");
    }
}

#[test]
fn a_calibration_selects_the_measured_model_and_says_where_it_has_no_effect() {
    let folder = Folder::with(&noise(2, 2000));
    folder.put("seat.cal", fixture("../../calibration/fixtures/format-1.cal"));
    let render = |flags: &str| folder.render_with_notes(&format!("--calibration seat.cal {flags}"));
    let (calibrated, notes) = render("");
    assert_eq!(notes, "");
    assert!(calibrated.audio == render("--head-model measured").0.audio);
    assert!(calibrated.audio != folder.render("--head-model measured").audio);
    for flags in ["--head-model sphere", "--mode headphones"] {
        assert_says(&render(flags).1, &["--calibration has an effect only"]);
    }
    assert_says(
        &folder.run("presets save mine --calibration seat.cal").stderr,
        &["give --calibration again"],
    );
    assert_says(&folder.error("render in.wav out.wav --calibration in.wav"), &["in.wav"]);
}
