//! Each fault is an error that names its cause, and leaves no file.

use crate::support::{Folder, assert_says, fixture, noise};
use crate::wav::{self, INTEGER, chunk, fmt, riff};

#[test]
fn a_bad_flag_says_what_would_do() {
    let folder = Folder::with(&noise(2, 10));
    for (flags, parts) in [
        ("--speaker-angle 95", &["speaker-angle", "from 3 to 80 deg"][..]),
        ("--listener-x -51", &["from -50 to 50 cm"]),
        ("--max-boost nan", &["from 0 to 36 dB"]),
        ("--head-model spere", &["nearest is sphere"]),
        ("--speakers 30", &["2 to 12"]),
        ("--bits 8", &["16, 24, 32"]),
        ("--layout 8.3", &["5.1-film"]),
        ("--automate speaker-angle=0:10,1:99", &["from 3 to 80 deg"]),
        ("--automate mid-gain=0:1 --automate mid_gain=0:2", &["mid-gain is automated twice"]),
        ("--engine live --automate mode=0:cancel,1:array", &["latency"]),
        ("--preset dekstop", &["nearest preset is desktop"]),
        ("--preset gone.toml", &["gone.toml: "]),
        ("--sofa gone.sofa", &["gone.sofa"]),
        ("--sofa in.wav", &["in.wav"]),
        ("third.wav", &["--out-dir"]),
    ] {
        assert_says(&folder.error(&format!("render in.wav out.wav {flags}")), parts);
    }
}

#[test]
fn a_damaged_file_is_named_with_its_cause_and_the_older_output_stays() {
    let good = wav::float(&noise(2, 1000), None);
    let cut = |bytes: &[u8]| bytes[..bytes.len() * 9 / 10].to_vec();
    let mut slow = good.clone();
    slow[24..28].copy_from_slice(&4000u32.to_le_bytes());
    let mut holed = fixture("7.1.flac");
    holed[2000..2100].fill(0);
    let silence = chunk("data", &[0; 400]);

    let folder = Folder::new();
    folder.put("out.wav", "older");
    assert_says(&folder.error("render gone.wav out.wav"), &["gone.wav: "]);
    assert_says(&folder.error("render . out.wav"), &["folder"]);
    for (bytes, cause) in [
        (Vec::new(), "empty"),
        (b"not audio at all\n".repeat(99), "WAV, AIFF, FLAC, Ogg Vorbis and MP3"),
        (chunk("RIFF", b"AVI LIST"), "not WAV"),
        (good[..30].to_vec(), "cut short"),
        (cut(&good), "cut short"),
        (cut(&fixture("7.1.flac")), "cut short"),
        (cut(&fixture("stereo.aiff")), "cut short"),
        (cut(&fixture("stereo.mp3")), "cut short"),
        (cut(&fixture("5.1.ogg")), "cut short"),
        (holed, "damaged"),
        (fixture("stereo.mp3").repeat(4), "joined"),
        (slow, "from 8000 to 384000 Hz"),
        (riff(&[&silence]), "no fmt chunk"),
        (riff(&[&fmt(INTEGER, 16, 0, None), &silence]), "0 channels"),
        (riff(&[&fmt(2, 4, 2, None), &silence]), "not supported"),
    ] {
        folder.put("in.wav", bytes);
        assert_says(&folder.error("render in.wav out.wav"), &["in.wav: ", cause]);
        assert_eq!(folder.bytes("out.wav"), b"older");
    }
}

#[test]
fn an_output_never_takes_the_place_of_an_input_or_of_another_output() {
    let folder = Folder::with(&noise(2, 10));
    folder.put("in.flac", fixture("7.1.flac"));
    let before = folder.bytes("in.wav");
    for (arguments, cause) in [
        ("in.wav ./in.wav", "would replace an input"),
        ("--out-dir . in.wav", "would replace an input"),
        ("--out-dir new in.wav in.flac", "both in.wav and in.flac"),
        ("in.wav in.mp3", "always a WAV file"),
        ("in.wav gone/out.wav", "gone/out.wav: cannot be written"),
    ] {
        assert_says(&folder.error(&format!("render {arguments}")), &[cause]);
    }
    assert_eq!(folder.bytes("in.wav"), before);
}
