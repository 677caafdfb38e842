//! Channel orders, masks and track names.

use crate::support::{Audio, Folder, assert_says, difference, noise, pick};
use crate::wav::{self, FLOAT, chunk, data, fmt, riff};

/// L C R Ls Rs LFE, as channels of a WAV file.
const FILM: [usize; 6] = [0, 2, 1, 4, 5, 3];

fn with_mask(audio: &Audio, mask: u32) -> Folder {
    Folder::holding(&wav::float(audio, Some(mask)))
}

/// The tracks are listed last to first, after a note that is not valid XML.
fn with_track_names(audio: &Audio, mask: Option<u32>, names: [&str; 6]) -> Folder {
    let track = |index: usize| {
        format!(
            "<TRACK><INTERLEAVE_INDEX>{}</INTERLEAVE_INDEX><NAME>{}</NAME></TRACK>",
            index + 1,
            names[index]
        )
    };
    let tracks: String = (0..6).rev().map(track).collect();
    let ixml = format!("<BWFXML><NOTE>M&E <2</NOTE><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>\0\0");
    let folder = Folder::new();
    folder.put(
        "in.wav",
        riff(&[&fmt(FLOAT, 32, 6, mask), &data(audio, FLOAT, 32), &chunk("iXML", ixml.as_bytes())]),
    );
    folder
}

#[test]
fn side_back_and_empty_masks_sound_alike_and_are_kept() {
    let audio = noise(6, 2000);
    let (plain, notes) = Folder::with(&audio).render_with_notes("");
    assert_says(&notes, &["taken as L R C LFE Ls Rs"]);
    assert_eq!(plain.mask, Some(0x3F));
    assert_eq!(difference(&plain.audio[2..4], &audio[2..4]), 0.0, "centre and LFE pass");
    for mask in [0x3F, 0x60F, 0] {
        let output = with_mask(&audio, mask).render("");
        assert_eq!((difference(&output.audio, &plain.audio), output.mask), (0.0, Some(mask)));
    }
}

#[test]
fn film_order_is_processed_by_role_and_kept_in_the_output() {
    let audio = noise(6, 2000);
    let (usual, film) = (Folder::with(&audio), Folder::with(&pick(&audio, &FILM)));
    for mode in ["cancel", "array"] {
        let output = film.render(&format!("--mode {mode} --layout film"));
        assert_eq!(
            difference(&output.audio, &pick(&usual.render(&format!("--mode {mode}")).audio, &FILM)),
            0.0
        );
        assert_eq!(output.mask, Some(0), "no mask describes this order");
    }
    let headphones = film.render("--mode headphones --layout L,C,R,Ls,Rs,LFE").audio;
    assert_eq!(difference(&headphones, &usual.render("--mode headphones").audio), 0.0);
}

#[test]
fn track_names_that_contradict_the_mask_stop_the_render_until_layout_decides() {
    let audio = noise(6, 2000);
    let expected = pick(&Folder::with(&audio).render("").audio, &FILM);
    let names = ["Mix.L", "C-5.1", "Right", "Left Surround", "rs", "LFE"];

    let masked = with_track_names(&pick(&audio, &FILM), Some(0x3F), names);
    assert_says(
        &masked.error("render in.wav out.wav"),
        &["iXML", "L C R Ls Rs LFE", "0x3f", "--layout film"],
    );
    let output = masked.render("--layout film");
    assert_eq!((difference(&output.audio, &expected), output.mask), (0.0, Some(0)), "the mask was wrong");
    assert!(output.chunk("iXML").is_some());
    assert!(masked.render("--layout film --mode headphones").chunk("iXML").is_none());

    let (output, notes) = with_track_names(&pick(&audio, &FILM), None, names).render_with_notes("");
    assert_eq!(difference(&output.audio, &expected), 0.0);
    assert_says(&notes, &["iXML"]);
}

#[test]
fn track_names_that_agree_or_name_no_speakers_are_no_obstacle() {
    for names in [["L", "R", "C", "LFE", "Lss", "Rss"], ["Boom", "Ann & Bo", "C", "Lav 1", "Lav 2", "L"]] {
        assert_eq!(with_track_names(&noise(6, 10), Some(0x3F), names).render_with_notes("").1, "");
    }
}

#[test]
fn unlabelled_channels_that_fit_no_one_layout_are_refused() {
    for count in [3, 7, 16] {
        let message = Folder::with(&noise(count, 10)).error("render in.wav out.wav");
        assert_says(&message, &["in.wav", &format!("{count} channels"), "2 (stereo)", "6 (5.1)", "8 (7.1)"]);
    }
    let six_point_zero = with_mask(&noise(6, 10), 0x707);
    assert_says(&six_point_zero.error("render in.wav out.wav --layout 7.1"), &["6 channels", "names 8"]);
}

#[test]
fn mono_is_one_source_and_passes_cancel_mode_with_a_note() {
    let folder = Folder::with(&noise(1, 2000));
    let (passed, notes) = folder.render_with_notes("");
    assert_says(&notes, &["in.wav", "mono", "--mode virtual"]);
    assert_eq!(passed.audio, noise(1, 2000));
    let array = folder.render("--mode array --speakers 30,-30").audio;
    assert_eq!(difference(&folder.render("--mode array").audio, &array), 0.0);
}

#[test]
fn twelve_channels_lose_nothing_unannounced() {
    let audio = noise(12, 2000);
    let folder = with_mask(&audio, 0);
    let (output, notes) = folder.render_with_notes("");
    assert_says(&notes, &["9 to 12 pass"]);
    assert_eq!(difference(&output.audio[8..], &audio[8..]), 0.0);
    assert_says(&folder.render_with_notes("--mode headphones").1, &["9 to 12 are left out"]);
}

#[test]
fn a_speaker_list_sets_the_channels_and_has_no_mask() {
    let output = with_mask(&noise(6, 100), 0x3F).render("--mode array --speakers 0,60,120,180,-120,-60");
    assert_eq!((output.audio.len(), output.mask), (6, Some(0)));
}

#[test]
fn an_automated_mode_gets_the_channels_of_the_widest() {
    let output = Folder::with(&noise(6, 9600)).render("--automate mode=0:headphones,0.1:cancel").audio;
    assert!(output[4][..2400].iter().all(|&sample| sample == 0.0));
    assert!(output[4][9000..].iter().any(|&sample| sample.abs() > 0.01));
}
