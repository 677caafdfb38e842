//! Files as people have them render as a clean copy would.

use crate::support::{Folder, assert_says, decode, difference, fixture, noise, tones};
use crate::wav::{FLOAT, INTEGER, chunk, data, fmt, riff};

#[test]
fn every_sample_format_gives_the_same_samples() {
    for (channels, mask) in [(2, None), (5, Some(0x607)), (6, Some(0x3F)), (8, Some(0x63F))] {
        let audio = noise(channels, 1003);
        for (tag, bits) in
            [(INTEGER, 8), (INTEGER, 16), (INTEGER, 24), (INTEGER, 32), (FLOAT, 32), (FLOAT, 64)]
        {
            let (output, notes) = decode(&riff(&[&fmt(tag, bits, channels, mask), &data(&audio, tag, bits)]));
            assert_eq!(
                (difference(&output.audio, &audio), output.mask, &notes[..]),
                (0.0, mask, ""),
                "{bits}"
            );
        }
    }
}

#[test]
fn g711_has_its_standard_values() {
    for (tag, codes, values) in [
        (6, [0xD5, 0x55, 0xAA, 0x2A], [8.0, -8.0, 32_256.0, -32_256.0]),
        (7, [0xFF, 0x7E, 0x80, 0x00], [0.0, -8.0, 32_124.0, -32_124.0]),
    ] {
        let audio = decode(&riff(&[&fmt(tag, 8, 2, None), &chunk("data", &codes)])).0.audio;
        assert_eq!([audio[0][0], audio[1][0], audio[0][1], audio[1][1]].map(|it| it * 32_768.0), values);
    }
}

#[test]
fn chunks_may_be_odd_unpadded_or_out_of_order() {
    let audio = noise(5, 1001);
    let (format, samples) = (fmt(INTEGER, 24, 5, Some(0x37)), data(&audio, INTEGER, 24));
    let (odd, bext) = (chunk("LIST", b"odd"), chunk("bext", &[1; 603]));
    let unpadded = |chunk: &[u8]| chunk[..chunk.len() - 1].to_vec();
    let sizes = [0, 1001 * 15, 1001].map(u64::to_le_bytes).concat();
    let mut rf64 = riff(&[&chunk("ds64", &sizes), &format, b"data\xFF\xFF\xFF\xFF", &samples[8..], &bext]);
    rf64[..8].copy_from_slice(b"RF64\xFF\xFF\xFF\xFF");
    for (index, file) in [
        riff(&[&odd, &format, &samples, &odd, &bext]),
        riff(&[&unpadded(&odd), &format, &unpadded(&odd), &unpadded(&samples), &bext]),
        riff(&[&bext, &samples, &format]),
        [riff(&[&format, &bext, &samples]), b"TAG".to_vec(), vec![0; 125]].concat(),
        rf64,
    ]
    .iter()
    .enumerate()
    {
        let (output, notes) = decode(file);
        assert_eq!((difference(&output.audio, &audio), &notes[..]), (0.0, ""), "file {index}");
        assert_eq!(output.chunk("bext").unwrap().len(), 603, "file {index}");
    }
}

#[test]
fn a_header_without_a_length_is_read_to_the_end_with_a_note() {
    let audio = noise(2, 2000);
    let with_size = |size: u32| {
        riff(&[&fmt(INTEGER, 16, 2, None), b"data", &size.to_le_bytes(), &data(&audio, INTEGER, 16)[8..]])
    };
    for size in [0, 0x7FFF_F000, 0x7FFF_FFFF, 0xFFFF_FFFF] {
        let (output, notes) = decode(&with_size(size));
        assert_eq!(difference(&output.audio, &audio), 0.0);
        assert_says(&notes, &["in.wav", "gives no length"]);
    }
    assert_says(&decode(&with_size(400)).1, &["the last 7600 bytes"]);
}

#[test]
fn the_time_reference_is_kept_in_every_mode_and_stale_loudness_is_not() {
    let mut bext = vec![0; 602];
    bext[338..346].copy_from_slice(&0x1_2345_6789u64.to_le_bytes());
    (bext[346], bext[412]) = (2, 99);
    let expected = [&bext[..412], &[0xFF, 0x7F].repeat(5), &bext[422..]].concat();
    let folder = Folder::new();
    folder.put(
        "in.wav",
        riff(&[&chunk("bext", &bext), &fmt(FLOAT, 32, 6, None), &data(&noise(6, 9), FLOAT, 32)]),
    );
    for flags in ["", "--mode headphones --bits 24"] {
        assert_eq!(folder.render(flags).chunk("bext").unwrap(), expected);
    }
}

#[test]
fn other_formats_keep_their_length_timing_and_channel_order() {
    // A shift of one sample would differ by 0.016 in stereo, and a wrong channel by 0.5.
    for (name, channels, frames, mask, tolerance) in [
        ("stereo.aiff", 2, 3001, None, 4e-5),
        ("7.1.flac", 8, 9001, Some(0x63F), 4e-5),
        ("stereo.w64", 2, 3002, None, 4e-5),
        ("6.0.mka", 6, 3001, Some(0x707), 4e-5),
        ("5.1-alac.m4a", 6, 3001, Some(0x3F), 4e-5),
        ("stereo-aac.m4a", 2, 3001, None, 0.008),
        ("stereo.mp3", 2, 3001, None, 0.008),
        ("stereo.ogg", 2, 3001, None, 0.008),
        ("5.1.ogg", 6, 3001, Some(0x3F), 0.06),
        ("7.1.ogg", 8, 3001, Some(0x63F), 0.06),
    ] {
        let output = decode(&fixture(name)).0;
        assert_eq!((output.audio[0].len(), output.mask), (frames, mask), "{name}");
        // A lossy encoder smears the tones' sudden start and end.
        let middle = |audio: &[Vec<f32>]| audio.iter().map(|it| it[1000..2000].to_vec()).collect::<Vec<_>>();
        let error = difference(&middle(&output.audio), &middle(&tones(channels, frames)));
        assert!(error < tolerance, "{name}: {error}");
    }
}

#[test]
fn an_mp3_without_a_length_is_not_cut_to_an_estimate() {
    // A second and the encoder's delay fill 43 packets.
    assert_eq!(decode(&fixture("no-length.mp3")).0.audio[0].len(), 43 * 1152);
}
