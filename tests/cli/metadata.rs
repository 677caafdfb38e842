//! Markers, loops and tags, and FLAC output.

use crate::apple::{self, aiff_chunk, caf_chunk};
use crate::support::{Folder, assert_says, decode, fixture, noise, pick};
use crate::wav::{self, Wav, chunk};

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// A title, the marker "Chorus" at frame 2400, and a loop from there to frame 4800.
fn marks() -> [Vec<u8>; 4] {
    [
        chunk("LIST", &[b"INFO", &chunk("INAM", "Tüne\0".as_bytes())[..]].concat()),
        chunk("cue ", &words(&[1, 1, 2400, u32::from_le_bytes(*b"data"), 0, 0, 2400])),
        chunk("LIST", &[b"adtl", &chunk("labl", b"\x01\0\0\0Chorus\0")[..]].concat()),
        chunk("smpl", &words(&[0, 0, 20_833, 60, 0, 0, 0, 1, 0, 0, 0, 2400, 4799, 0, 0])),
    ]
}

fn holds(file: &[u8], part: &[u8]) -> bool {
    file.windows(part.len()).any(|window| window == part)
}

#[test]
fn a_wav_keeps_its_chunks_in_every_mode_and_names_those_that_it_cannot() {
    let others = [chunk("PEAK", &[0; 16]), chunk("ResU", b"private"), chunk("iXML", b"<BWFXML/>")];
    let folder = Folder::holding(&wav::with_chunks(
        &noise(6, 5000),
        Some(0x3F),
        &[marks().concat(), others.concat()].concat(),
    ));
    for (flags, lost) in [("", "the ResU chunk\n"), ("--mode headphones", "the ResU chunk, the iXML chunk\n")]
    {
        assert_says(&folder.render_with_notes(flags).1, &[&format!("not kept in the output: {lost}")]);
        let output = folder.bytes("out.wav");
        assert!(holds(&output, &marks().concat()) && !holds(&output, b"PEAK"), "{flags}");
    }
}

#[test]
fn they_survive_a_trip_through_flac() {
    let folder = Folder::holding(&wav::with_chunks(&noise(2, 5000), None, &marks().concat()));
    assert_eq!(folder.run("render in.wav out.flac --bypass").stderr, "");
    for comment in ["TITLE=Tüne", "CHAPTER000=00:00:00.050", "CHAPTER000NAME=Chorus", "LOOPLENGTH=2400"] {
        assert!(holds(&folder.bytes("out.flac"), comment.as_bytes()), "{comment}");
    }
    assert_eq!(folder.run("render out.flac back.wav --bypass").stderr, "");
    assert!(holds(&folder.bytes("back.wav"), &marks().concat()));
    assert_eq!(Wav::read(&folder.path("back.wav")).audio, noise(2, 5000));
}

#[test]
fn those_of_aiff_and_caf_become_chunks() {
    let audio = noise(2, 5000);
    let markers = aiff_chunk("MARK", b"\0\x02\0\x01\0\0\x09\x60\x06Chorus\0\0\x02\0\0\x12\xC0\0\0");
    let looped = aiff_chunk("INST", b"\x3C\0\0\x7F\x01\x7F\0\0\0\x01\0\x01\0\x02\0\0\0\0\0\0");
    let aiff = apple::aiff(&audio, &[aiff_chunk("NAME", "Tüne".as_bytes()), markers, looped].concat());
    let marker =
        [&apple::words(&[0, 1, 0])[..], &2400f64.to_be_bytes(), &apple::words(&[7, 0, 0, 0])].concat();
    let caf = [
        caf_chunk("info", "\0\0\0\x01title\0Tüne\0".as_bytes()),
        caf_chunk("mark", &marker),
        caf_chunk("strg", &[&apple::words(&[1, 7, 0, 0])[..], b"Chorus\0"].concat()),
    ];
    let [title, cue, label, sampler] = marks();
    for (file, parts) in [
        (aiff, [&title[..], &cue[12..], &label[12..], &sampler]),
        (apple::caf(&audio, &caf.concat()), [&title, &cue, &label, &label]),
    ] {
        let folder = Folder::holding(&file);
        assert_eq!(folder.render_with_notes("").1, "");
        assert!(parts.iter().all(|part| holds(&folder.bytes("out.wav"), part)));
    }
}

#[test]
fn tags_of_other_formats_are_kept_or_named() {
    for name in ["6.0.mka", "5.1-alac.m4a"] {
        let (output, notes) = decode(&fixture(name));
        assert!(holds(output.chunk("LIST").unwrap(), b"INAM\x05\0\0\0Tone\0"), "{name}");
        assert_says(&notes, &["not kept in the output: the tag LYRICS\n"]);
    }
}

#[test]
fn flac_output_has_the_samples_of_a_wav_in_the_order_of_its_mask() {
    let folder = Folder::with(&noise(6, 5000));
    for (flac_bits, wav_bits) in [("", "--bits 24"), ("--bits 16", "--bits 16")] {
        folder.run(&format!("render in.wav out.FLAC {flac_bits}"));
        assert!(folder.bytes("out.FLAC").starts_with(b"fLaC"));
        assert!(decode(&folder.bytes("out.FLAC")).0.audio == folder.render(wav_bits).audio);
    }
    folder.run("render in.wav out.flac --bypass --layout L,C,R,Ltf,Rtf,LFE");
    let output = decode(&folder.bytes("out.flac")).0;
    assert_eq!((output.mask, output.audio), (Some(0x500F), pick(&noise(6, 5000), &[0, 2, 1, 5, 3, 4])));
}

#[test]
fn what_flac_cannot_hold_is_an_error() {
    for (channels, flags, cause) in [
        (2, "--bits 32", "16 or 24"),
        (2, "--output-gain 12", "would clip"),
        (12, "--layout 7.1.4", "at most 8 channels"),
        (4, "--layout L,R,Lw,Rw", "no labels"),
    ] {
        let folder = Folder::with(&vec![vec![0.5; 2000]; channels]);
        assert_says(&folder.error(&format!("render in.wav out.flac {flags}")), &["out.flac: ", cause]);
    }
}
