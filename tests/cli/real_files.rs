//! Public files from other programs. These need `UNCROSS_TEST_DATA` and ffmpeg.

use std::fs;
use std::path::PathBuf;

use crate::support::{Folder, assert_says, difference, noise};
use crate::wav::Wav;

fn data(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("UNCROSS_TEST_DATA").expect("set UNCROSS_TEST_DATA")).join(name)
}

fn copy(name: &str, folder: &Folder, to: &str) {
    folder.put(to, fs::read(data(name)).unwrap());
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA and ffmpeg"]
fn each_file_renders_as_its_clean_copy() {
    let names: Vec<_> =
        fs::read_dir(data("audio")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert!(names.len() >= 9);
    for name in names.iter().map(|name| name.to_str().unwrap()) {
        let folder = Folder::new();
        copy(&format!("audio/{name}"), &folder, "original");
        let convert = "-v error -i original -map 0:a -c:a pcm_f32le in.wav".split(' ');
        assert!(folder.command("ffmpeg").args(convert).status().unwrap().success());
        let flags = match Wav::read(&folder.path("in.wav")).audio.len() {
            1 => "--mode headphones",
            _ if name.contains("Film") => "--layout film",
            _ => "",
        };
        folder.run(&format!("render original direct.wav {flags}"));
        let error = difference(&Wav::read(&folder.path("direct.wav")).audio, &folder.render(flags).audio);
        // Two Vorbis decoders round differently.
        assert!(error <= if name.ends_with(".ogg") { 1e-5 } else { 0.0 }, "{name}: {error}");
    }
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn a_film_mix_from_resolve_is_caught_and_keeps_its_time_reference() {
    let folder = Folder::new();
    copy("audio/5.1-Film-channel-identif.wav", &folder, "in.wav");
    assert_says(&folder.error("render in.wav out.wav"), &["iXML", "--layout film"]);
    assert_eq!(folder.render("--layout film").chunk("bext"), Wav::read(&folder.path("in.wav")).chunk("bext"));
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn sofa_selects_the_measured_head_unless_another_is_asked_for() {
    let folder = Folder::with(&noise(2, 2000));
    copy("heads/MIT_KEMAR.sofa", &folder, "head.sofa");
    let imported = folder.render("--sofa head.sofa --preset paper-2005").audio;
    assert!(imported == folder.render("--sofa head.sofa --preset paper-2005 --head-model measured").audio);
    let sphere = folder.render("--sofa head.sofa --head-model sphere").audio;
    assert!(sphere == folder.render("--head-model sphere").audio);
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn a_head_without_the_elevation_says_which_it_uses() {
    let folder = Folder::with(&noise(1, 100));
    copy("heads/ARI_nh2.sofa", &folder, "head.sofa");
    for flags in ["--source-elevation -40", "--automate source-elevation=0:0,1:-40"] {
        let notes = folder.render_with_notes(&format!("--mode headphones --sofa head.sofa {flags}")).1;
        assert_says(&notes, &["elevation of -40 deg", "the nearest, -30 deg"]);
    }
}
