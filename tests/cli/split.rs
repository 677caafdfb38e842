//! Mono files that make one mix.

use crate::support::{Folder, assert_says, noise};
use crate::wav::{self, Wav};

const PARTS: [&str; 6] = ["L", "R", "C", "LFE", "Ls", "Rs"];

/// The same mix as `in.wav`, and in parts.
fn mix(mark: char) -> Folder {
    let audio = noise(6, 9000);
    let folder = Folder::holding(&wav::float(&audio, Some(0x3F)));
    for (part, channel) in PARTS.iter().zip(audio) {
        folder.put(&format!("mix{mark}{part}.wav"), wav::float(&vec![channel], None));
    }
    folder
}

#[test]
fn parts_are_joined_by_their_names_in_any_order() {
    for (mark, lfe, mode) in [('.', "Lf", "cancel"), ('_', "Sub", "headphones")] {
        let folder = mix(mark);
        let sorted = ["C", "L", lfe, "Ls", "R", "Rs"].map(|part| format!("mix{mark}{part}.wav")).join(" ");
        std::fs::rename(
            folder.path(&format!("mix{mark}LFE.wav")),
            folder.path(&format!("mix{mark}{lfe}.wav")),
        )
        .unwrap();
        folder.run(&format!("render {sorted} joined.wav --mode {mode}"));
        folder.render(&format!("--mode {mode}"));
        assert!(folder.bytes("joined.wav") == folder.bytes("out.wav"), "{mode}");
    }
}

#[test]
fn a_part_alone_is_rendered_with_a_note() {
    let folder = mix('.');
    for arguments in ["mix.Ls.wav out.wav", "--out-dir out mix.Ls.wav"] {
        let notes = folder.run(&format!("render {arguments} --mode headphones")).stderr;
        assert_says(&notes, &["split mix", "uncross render mix.*.wav"]);
    }
    assert_eq!(Wav::read(&folder.path("out.wav")).audio.len(), 2);
}

#[test]
fn parts_that_do_not_belong_together_are_refused_and_none_is_overwritten() {
    let folder = mix('.');
    let mut slow = wav::float(&noise(1, 9000), None);
    slow[24..28].copy_from_slice(&44_100u32.to_le_bytes());
    folder.put("mix.Lb.wav", wav::float(&noise(1, 8999), None));
    folder.put("mix.Rb.wav", slow);
    folder.put("mix.Lw.wav", wav::float(&noise(2, 9000), None));
    let before = folder.bytes("mix.Rs.wav");
    for (rest, cause) in [
        ("mix.Lb.wav out.wav", "its length is not that of mix.Lb.wav"),
        ("mix.Rb.wav out.wav", "44100 Hz"),
        ("mix.Lw.wav out.wav", "only mono"),
        ("mix.L.wav out.wav", "two channels"),
        ("in.wav out.wav", "--out-dir"),
        ("mix.Rs.wav", "add the name of the output"),
        ("mix.R.wav mix.Rs.wav", "add the name of the output"),
    ] {
        assert_says(&folder.error(&format!("render mix.L.wav {rest}")), &[cause]);
    }
    assert!(folder.bytes("mix.Rs.wav") == before);
}
