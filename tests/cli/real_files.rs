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

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn awkward_files_are_heard_in_the_right_places_or_refused_by_name() {
    let folder = Folder::new();
    let ears = |name: &str| {
        copy(&format!("awkward/{name}"), &folder, "in.wav");
        folder.render("--mode headphones").audio
    };
    for name in ["film-order-centre-only.aiff", "adm-film-order-centre-only.wav", "7.1.4-heights-only.wav"] {
        let energies: Vec<f32> = ears(name).iter().map(|ear| ear.iter().map(|it| it * it).sum()).collect();
        let most_db = if name.contains("centre") { 0.5 } else { 6.0 };
        assert!(
            energies[0] > 1.0 && (10.0 * (energies[0] / energies[1]).log10()).abs() < most_db,
            "{name}: {energies:?}"
        );
    }
    for (clean, others) in [
        ("5.1.wav", &["format-5.1.alac.m4a", "format-5.1.caf", "format-5.1.mka", "format-5.1.w64"][..]),
        ("stereo.wav", &["form-size-too-long.aiff", "id3v1-trailer.flac", "min-block-0.flac", "markers.wav"]),
    ] {
        let expected = ears(clean);
        others.iter().for_each(|name| assert!(ears(name) == expected, "{name}"));
    }
    assert!(ears("trimmed.ogg")[0].len() >= 48_000);
    for (name, cause) in
        [("ambisonic-ixml.wav", "Ambisonics"), ("dts-in.wav", "DTS"), ("format-5.1.wv", "WavPack")]
    {
        copy(&format!("awkward/{name}"), &folder, "in.wav");
        assert_says(&folder.error("render in.wav out.wav"), &[cause]);
    }
}
