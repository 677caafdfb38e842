//! Public files from other programs. These need `UNCROSS_TEST_DATA` and ffmpeg.

use std::fs;
use std::path::PathBuf;

use crate::support::{Folder, assert_says, difference};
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
