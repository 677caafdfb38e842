//! `--sofa`.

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
        assert_says(&notes(&format!("--sofa head.sofa {flags}")), &["elevation of 60 deg", "nearest, 0 deg"]);
        assert_eq!(notes(flags), "");
    }
}
