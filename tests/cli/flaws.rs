//! Harmless flaws are read through, and what we do not decode is named.

use crate::apple;
use crate::support::{Folder, assert_says, decode, difference, fixture, noise};
use crate::wav::{INTEGER, chunk, data, fmt, riff};

#[test]
fn a_flac_may_have_anything_after_it_a_tag_before_it_and_wrong_block_sizes() {
    let good = fixture("7.1.flac");
    let with = |offset: usize, bytes: &[u8]| [&good[..offset], bytes, &good[offset + bytes.len()..]].concat();
    let expected = decode(&good).0.audio;
    let no_length = with(22, &[0; 4]);
    for (index, file) in [
        [&good[..], b"TAG", &[0; 125]].concat(),
        [&good[..], &b"APETAGEX\xFF\xF8 and so on".repeat(300)].concat(),
        [&no_length[..], b"TAG", &[7; 125]].concat(),
        [b"ID3\x03\0\0\0\0\0\x0A\0\0\0\0\0\0\0\0\0\0", &good[..]].concat(),
        with(8, &[0; 2]),
        with(8, &[0, 16]),
        with(8, &[0; 4]),
    ]
    .iter()
    .enumerate()
    {
        assert!(decode(file).0.audio == expected, "file {index}");
    }
    for cut in [&good[..good.len() - 1], &no_length[..good.len() - 40]] {
        let file = [cut, b"TAG", &[7; 125]].concat();
        assert_says(&Folder::holding(&file).error("render in.wav out.wav"), &["cut short"]);
    }
}

#[test]
fn an_ogg_need_not_start_at_zero() {
    // Both have a single page of sound, which leaves most in doubt.
    let whole = decode(&fixture("long.ogg")).0.audio;
    for name in ["early.ogg", "late.ogg"] {
        let shifted = decode(&fixture(name)).0.audio;
        assert!(shifted[0].starts_with(&whole[0]) && shifted[0].len() < whole[0].len() + 2048, "{name}");
    }
}

#[test]
fn the_sizes_of_an_aiff_may_be_wrong_while_its_frames_are_there() {
    let audio = noise(2, 500);
    let good = apple::aiff(&audio, &[]);
    // The sizes of the whole and of the sound, and the count of frames.
    for changes in [&[(4, 9999)][..], &[(4, 4)], &[(42, 2016)], &[(22, 0)], &[(4, 0), (42, 0), (22, 0)]] {
        let mut file = good.clone();
        changes.iter().for_each(|&(at, size)| file[at..at + 4].copy_from_slice(&apple::words(&[size])));
        assert_eq!(decode(&file).0.audio, audio, "{changes:?}");
    }
}

#[test]
fn samples_of_24_bits_are_found_in_slots_of_four_bytes() {
    let mut random = fastrand::Rng::with_seed(3);
    // Silence says nothing of how the slots are filled.
    let integers: Vec<i32> =
        (0..20_000).map(|at| if at < 18_000 { 0 } else { random.i32(-99_999..99_999) }).collect();
    let mut format = fmt(INTEGER, 32, 1, None);
    format[22] = 24;
    let ways: [fn(i32) -> [u8; 4]; 4] = [
        |it| (it << 8).to_le_bytes(),
        |it| it.to_le_bytes(),
        |it| (it & 0xFF_FFFF).to_le_bytes(),
        |it| (it as f32).to_le_bytes(),
    ];
    let expected: Vec<f32> = integers.iter().map(|&it| it as f32 / 8_388_608.0).collect();
    for (index, way) in ways.into_iter().enumerate() {
        let samples: Vec<u8> = integers.iter().copied().flat_map(way).collect();
        assert!(decode(&riff(&[&format, &chunk("data", &samples)])).0.audio[0] == expected, "way {index}");
    }
}

#[test]
fn a_wav_may_misstate_its_frame_size() {
    let audio = noise(2, 100);
    let mut format = fmt(INTEGER, 16, 2, None);
    format[20] = 2;
    assert_eq!(difference(&decode(&riff(&[&format, &data(&audio, INTEGER, 16)])).0.audio, &audio), 0.0);
}

#[test]
fn an_encoded_stream_is_refused_by_name_and_never_played() {
    for (words, name) in [
        ([0x1FFF, 0xE800, 0x07F0], "DTS"),
        ([0x7FFE, 0x8001, 0xFC3C], "DTS"),
        ([0xF872, 0x4E1F, 0x000B], "DTS"),
        ([0xF872, 0x4E1F, 0x0001], "AC-3"),
        ([0x770B, 0x1234, 0x401C], "AC-3"),
        ([0xF872, 0x4E1F, 0x001C], "Dolby E"),
    ] {
        let mut burst: Vec<u8> = words.into_iter().flat_map(u16::to_le_bytes).collect();
        burst.resize(6144, 0x5A);
        let silence_bytes = if words[0] == 0x770B { 0 } else { 384_000 };
        let samples = [vec![0; silence_bytes], burst.repeat(3)].concat();
        let folder = Folder::holding(&riff(&[&fmt(INTEGER, 16, 2, None), &chunk("data", &samples)]));
        assert_says(&folder.error("render in.wav out.wav"), &[name, "ffmpeg"]);
    }
    // A square wave in antiphase starts as DTS does.
    let square = [0x7FFE, 0x8001].repeat(500).into_iter().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    assert_eq!(decode(&riff(&[&fmt(INTEGER, 16, 2, None), &chunk("data", &square)])).0.audio[0].len(), 500);
}

#[test]
fn a_format_that_is_not_decoded_is_named_with_a_command_that_pipes_it_in() {
    let padded = |start: &[u8]| [start, &[0; 200]].concat();
    for (file, name) in [
        (padded(b"wvpk"), "WavPack"),
        (padded(b"\x0B\x77\0\0\x1C\x40"), " AC-3"),
        (padded(b"\x0B\x77\0\0\x1C\x80"), "E-AC-3"),
        (riff(&[&fmt(0x2000, 16, 2, None), &chunk("data", &[0; 8])]), "AC-3 in WAV"),
        (fixture("stereo.opus"), "Opus"),
        (fixture("5.1-aac.m4a"), "AAC of more than two channels"),
    ] {
        let command = "ffmpeg -v error -i in.wav -c:a pcm_f32le -f wav - | uncross render - out.wav";
        assert_says(&Folder::holding(&file).error("render in.wav out.wav"), &[name, command]);
    }
}

#[test]
fn no_damage_ends_in_a_panic_or_a_partial_file() {
    let mut random = fastrand::Rng::with_seed(14);
    let mut files = apple::with_layout(&noise(6, 101), &apple::tagged(123, 6)).to_vec();
    files.extend(["6.0.mka", "5.1-alac.m4a", "stereo.w64"].map(fixture));
    for mut file in files.into_iter().cycle().take(48) {
        for _ in 0..3 {
            // The headers are at the ends.
            let (offset, length) = (random.usize(..400), file.len());
            file[if random.bool() { offset } else { length - 1 - offset }] = random.u8(..);
        }
        let folder = Folder::holding(&file);
        let printed = folder.exit_with(&[0, 1], "render in.wav out.wav --bypass");
        assert_eq!(folder.names().len(), if printed.stderr.contains("error: ") { 1 } else { 2 });
    }
}
