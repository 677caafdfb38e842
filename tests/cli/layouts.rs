//! Each channel plays on the speaker that the file names, and the output names its own.

use uncross::Speaker::{self, *};
use uncross::{Layout, Mode};

use crate::apple;
use crate::render::library;
use crate::support::{Audio, Folder, assert_says, decode, difference, noise, pick};
use crate::wav::{self, chunk};

const FRAMES: usize = 300;
const FRONTS: [Speaker; 4] = [Left, Right, Center, Lfe];
const SURROUNDS: [Speaker; 2] = [SurroundLeft, SurroundRight];
const BACKS: [Speaker; 2] = [BackLeft, BackRight];
const TOP_SIDES: [Speaker; 2] = [TopSideLeft, TopSideRight];
const TOPS: [Speaker; 4] = [TopFrontLeft, TopFrontRight, TopBackLeft, TopBackRight];
const FILM: [Speaker; 6] = [Left, Center, Right, SurroundLeft, SurroundRight, Lfe];

/// The file holds `noise`. Returns the notes.
#[track_caller]
fn assert_plays_on(speakers: &[Speaker], file: &[u8], flags: &str) -> String {
    let layout = Layout::from_speakers(speakers).unwrap();
    let channels: Vec<usize> =
        layout.speakers().map(|speaker| speakers.iter().position(|&it| it == speaker).unwrap()).collect();
    let input = pick(&noise(speakers.len(), FRAMES), &channels);
    let expected = library(layout, &input, |settings, _| settings.mode = Mode::Headphones);
    let (output, notes) =
        Folder::holding(file).render_with_notes(&format!("--mode headphones --tail {flags}"));
    assert_eq!(difference(&output.audio, &expected), 0.0, "{speakers:?}");
    notes
}

fn ixml(tag: &str, names: &str) -> Vec<u8> {
    let tracks: String =
        names.split(' ').map(|name| format!("<TRACK><{tag}>{name}</{tag}></TRACK>")).collect();
    chunk("iXML", format!("<BWFXML><SCENE>9</SCENE><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>").as_bytes())
}

/// Takes the type and the number of each track's format.
fn chna(formats: &[u32]) -> Vec<u8> {
    let entry = |(track, format): (u8, &u32)| {
        format!("{}\0ATU_00000001AT_{format:08x}_01AP_00010003\0", track as char)
    };
    let entries: String = (1..).zip(formats).map(entry).collect();
    chunk("chna", &[&[formats.len() as u8, 0].repeat(2), entries.as_bytes()].concat())
}

fn wav_with(channels: usize, mask: Option<u32>, chunks: &[u8]) -> Vec<u8> {
    wav::with_chunks(&noise(channels, FRAMES), mask, chunks)
}

#[test]
fn a_mask_places_every_channel_and_is_kept() {
    let auro_tops = [TopCenter, TopFrontLeft, TopFrontCenter, TopFrontRight, TopBackLeft, TopBackRight];
    for (mask, speakers) in [
        (0xB, vec![Left, Right, Lfe]),
        (0x7, vec![Left, Right, Center]),
        (0x107, vec![Left, Right, Center, BackCenter]),
        (0x633, [&[Left, Right][..], &BACKS, &SURROUNDS].concat()),
        (0x70F, [&FRONTS[..], &[BackCenter], &SURROUNDS].concat()),
        (0x13F, [&FRONTS[..], &SURROUNDS, &[BackCenter]].concat()),
        (0xF7, [&FRONTS[..3], &SURROUNDS, &[InnerLeft, InnerRight]].concat()),
        (0x560F, [&FRONTS[..], &SURROUNDS, &TOPS[..2]].concat()),
        (0x2D63F, [&FRONTS[..], &BACKS, &SURROUNDS, &TOPS].concat()),
        (0x2F83F, [&FRONTS[..], &SURROUNDS, &auro_tops].concat()),
    ] {
        let file = wav_with(speakers.len(), Some(mask), &[]);
        assert!(!assert_plays_on(&speakers, &file, "").contains("taken as"), "{mask:#x}");
        let output = Folder::holding(&file).render("--bypass");
        assert_eq!((output.mask, output.audio), (Some(mask), noise(speakers.len(), FRAMES)));
    }
    assert_says(&decode(&wav_with(12, Some(0xFFF), &[])).1, &["0xfff", "a mere count", "--layout"]);
}

#[test]
fn no_channel_of_9_1_6_is_dropped_in_any_mode() {
    let (spacing, mut audio) = (4000, vec![vec![0.0; 16 * 4000]; 16]);
    (0..16).for_each(|channel| audio[channel][channel * spacing + 1000..][..200].fill(0.1));
    let folder = Folder::with(&audio);
    for mode in ["cancel", "virtual", "headphones", "array", "array --speakers 30,-30,110,-110"] {
        let output = folder.render(&format!("--layout 9.1.6 --mode {mode}")).audio;
        for channel in 0..16 {
            let burst = output.iter().flat_map(|it| &it[channel * spacing + 900..][..800]);
            let energy: f32 = burst.map(|sample| sample * sample).sum();
            assert!(energy > 0.1, "channel {channel} in {mode}: {energy} of 2");
        }
    }
}

#[test]
fn speakers_that_a_mask_has_no_bits_for_come_from_track_names_or_by_custom() {
    let bed = [&FRONTS[..], &BACKS, &SURROUNDS, &TOP_SIDES].concat();
    let generic = |names: &str| ixml("FUNCTION", &(names.replace(' ', "-GENERIC ") + "-GENERIC"));
    for mask in [0, 0x63F, 0x563F] {
        assert_plays_on(&bed, &wav_with(10, Some(mask), &generic("L R C LFE Ls Rs Sl Sr Tsl Tsr")), "");
    }
    assert_says(&assert_plays_on(&bed, &wav_with(10, Some(0x63F), &[]), ""), &["names only 8", "Ltm Rtm"]);

    let high = [Left, Right, TopCenter, TopFrontLeft, TopFrontCenter, TopFrontRight];
    assert_plays_on(&high, &wav_with(6, Some(0), &generic("L R VoG Tl Tc Tr")), "");
    let sdds = [&FRONTS[..], &SURROUNDS, &[InnerLeft, InnerRight]].concat();
    assert_plays_on(&sdds, &wav_with(8, Some(0xFF), &generic("L R C LFE Ls Rs Lc Rc")), "");
}

#[test]
fn adm_labels_are_followed_and_kept() {
    let common = chna(&[1, 3, 2, 5, 6, 4].map(|number| 0x1_0000 + number));
    assert_says(&assert_plays_on(&FILM, &wav_with(6, Some(0x3F), &common), ""), &["L C R Ls Rs LFE", "ADM"]);
    let output = Folder::holding(&wav_with(6, Some(0x3F), &common)).render("");
    assert_eq!((output.mask, output.chunk("chna")), (Some(0), Some(&common[8..])));

    let defined = |(number, label): (u32, &str)| {
        format!(
            r#"<audioChannelFormat audioChannelFormatID="AC_0001100{number}"><audioBlockFormat>
               <speakerLabel>{label}</speakerLabel></audioBlockFormat></audioChannelFormat>"#
        )
    };
    let formats: String =
        (1..).zip(["RC_Lts", "urn:itu:bs:2051:0:speaker:M-060", "RC_LFE"]).map(defined).collect();
    let axml = chunk("axml", format!("<adm xmlns='urn:ebu'>{formats}</adm>").as_bytes());
    let file = wav_with(3, None, &[chna(&[0x1_1001, 0x1_1002, 0x1_1003]), axml].concat());
    assert_plays_on(&[TopSideLeft, WideRight, Lfe], &file, "");
}

#[test]
fn apple_layouts_are_followed_and_become_a_mask() {
    let atmos = [&FRONTS[..], &SURROUNDS, &BACKS, &TOPS].concat();
    for (speakers, layout) in [
        (&FILM[..], apple::tagged(123, 6)),
        (&FILM, apple::described(&[1, 3, 2, 5, 6, 4])),
        (&atmos, apple::tagged(192, 12)),
        (&atmos[..8], apple::tagged(128, 8)),
        (&[Left, Right, Lfe], apple::words(&[1 << 16, 0xB, 0])),
    ] {
        for file in apple::with_layout(&noise(speakers.len(), FRAMES), &layout) {
            assert_plays_on(speakers, &file, "");
        }
    }
    let audio = noise(6, FRAMES);
    let output = Folder::holding(&apple::with_layout(&audio, &apple::tagged(123, 6))[0]).render("--bypass");
    assert_eq!((output.mask, output.audio), (Some(0x3F), pick(&audio, &[0, 2, 1, 5, 3, 4])));
}

#[test]
fn layout_names_the_channels_of_the_input_and_of_the_output() {
    let dolby = [&FRONTS[..], &SURROUNDS, &BACKS, &[WideLeft, WideRight], &TOPS[..2], &TOP_SIDES, &TOPS[2..]];
    for (flag, speakers, mask) in [
        ("7.1.4", [&FRONTS[..], &BACKS, &SURROUNDS, &TOPS].concat(), 0x2D63F),
        ("6.1", [&FRONTS[..], &[BackCenter], &SURROUNDS].concat(), 0x70F),
        ("9.1.6-smpte", dolby.concat(), 0),
        ("L,C,R", FILM[..3].to_vec(), 0),
    ] {
        let (file, flags) = (wav_with(speakers.len(), Some(0), &[]), format!("--layout {flag}"));
        assert_plays_on(&speakers, &file, &flags);
        let folder = Folder::holding(&file);
        assert_eq!(folder.render(&format!("--bypass {flags}")).mask, Some(mask));
        assert_plays_on(&speakers, &folder.bytes("out.wav"), "");
    }
    let sides_first = [&FRONTS[..], &SURROUNDS, &BACKS, &TOPS].concat();
    assert_plays_on(&sides_first, &wav_with(12, Some(0x2D63F), &[]), "--layout smpte");
}

#[test]
fn track_names_that_layout_overrules_are_corrected_in_the_output() {
    let folder = Folder::holding(&wav_with(6, Some(0x3F), &ixml("NAME", "L C R Ls Rs LFE")));
    let output = folder.render("--layout wav --bypass");
    assert_says(&String::from_utf8_lossy(output.chunk("iXML").unwrap()), &["<SCENE>9</SCENE>"]);
    assert_plays_on(&[&FRONTS[..], &SURROUNDS].concat(), &folder.bytes("out.wav"), "");
}

#[test]
fn sound_fields_and_objects_are_refused_by_name_whatever_layout_says() {
    let mut b_format = wav_with(4, Some(0), &[]);
    b_format[48..60].copy_from_slice(b"\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\0\0\0");
    let audio: Audio = noise(4, FRAMES);
    let mut files = vec![
        b_format,
        wav_with(4, Some(0), &ixml("FUNCTION", "ACN0-FOA ACN1-FOA ACN2-FOA ACN3-FOA")),
        wav_with(4, Some(0x33), &ixml("NAME", "W Y Z X")),
        wav_with(4, None, &chna(&[0x4_0001, 0x4_0002, 0x4_0003, 0x4_0004])),
    ];
    for layout in [apple::tagged(107, 4), apple::tagged(190, 4), apple::described(&[200, 201, 202, 203])] {
        files.extend(apple::with_layout(&audio, &layout));
    }
    for file in files {
        assert_says(&Folder::holding(&file).error("render in.wav out.wav --layout quad"), &["Ambisonics"]);
    }
    let objects = wav_with(4, None, &chna(&[0x1_0001, 0x1_0002, 0x3_1001, 0x3_1002]));
    assert_says(&Folder::holding(&objects).error("render in.wav out.wav"), &["ADM", "objects"]);
}

#[test]
fn labels_that_make_no_layout_are_an_error_until_layout_decides() {
    for (layout, cause) in [
        (apple::tagged(130, 8), "two channels"),
        (apple::described(&[1, 2, 3, 4, 5, 6, 40, 41]), "channel 7"),
    ] {
        let folder = Folder::holding(&apple::with_layout(&noise(8, FRAMES), &layout)[1]);
        assert_says(&folder.error("render in.wav out.wav"), &[cause, "--layout"]);
        assert_eq!(folder.render("--layout 7.1 --bypass").audio, noise(8, FRAMES));
    }
}
