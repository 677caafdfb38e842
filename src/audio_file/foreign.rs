//! Formats that we know by name, and do not decode.

use std::path::Path;

const FORMATS: &str =
    "Uncross reads WAV, AIFF, FLAC, Ogg Vorbis and MP3, and also W64, CAF, MP4 and Matroska";

/// Audio that ffmpeg can probably decode for us. The caller knows which command would help.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Foreign {
    #[error("it holds {0}, which is not supported")]
    Named(String),
    #[error("it holds {0} that is packed as PCM, which would play as loud noise")]
    Packed(&'static str),
    #[error("this is not audio of a known format, or is cut short; {FORMATS}")]
    Unknown,
}

/// An offset, the bytes there, and the format that they mark.
const SIGNATURES: &[(usize, &[u8], &str)] = &[
    (0, b"\x7F\xFE\x80\x01", "DTS"),
    (0, b"\xFE\x7F\x01\x80", "DTS"),
    (0, b"\x1F\xFF\xE8\x00", "DTS"),
    (0, b"\xFF\x1F\x00\xE8", "DTS"),
    (0, b"DTSHDHDR", "DTS-HD"),
    (0, b"\x72\xF8\x1F\x4E", "an S/PDIF stream"),
    (4, b"\xF8\x72\x6F\xBA", "Dolby TrueHD"),
    (4, b"\xF8\x72\x6F\xBB", "MLP"),
    (0, b"wvpk", "WavPack"),
    (0, b"MAC ", "Monkey's Audio"),
    (0, b"TTA1", "True Audio (TTA)"),
    (0, b"tBaK", "TAK"),
    (0, b"MPCK", "Musepack"),
    (0, b"MP+", "Musepack"),
    (0, b"ajkg", "Shorten"),
    (0, b"DSD ", "DSD"),
    (0, b"FRM8", "DSD"),
    (0, b".snd", "Sun AU"),
    (0, b"RIFX", "big-endian WAV (RIFX)"),
    (0, b"#!AMR", "AMR"),
    (0, b"Creative Voice File", "Creative Voice (VOC)"),
    (0, b"\x30\x26\xB2\x75\x8E\x66\xCF\x11", "Windows Media (WMA)"),
    (0, b"\x06\x0E\x2B\x34", "MXF"),
    (0, b"\x00\x00\x01\xBA", "an MPEG program stream"),
    (0, b"FLV\x01", "Flash video"),
    (0, b".RMF", "RealMedia"),
    (8, b"AVI ", "AVI, not WAV"),
    // The first packet of an Ogg file.
    (28, b"OpusHead", "Opus"),
    (28, b"Speex ", "Speex"),
];

pub(super) fn refuse_by_signature(head: &[u8]) -> Result<(), Foreign> {
    let has = |offset: usize, bytes: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(bytes));
    let has_packets = |first: usize, bytes: usize| (0..4).all(|packet| has(first + packet * bytes, b"G"));
    let name = match head {
        // The version that follows the sync word tells the two apart.
        [0x0B, 0x77, _, _, _, 0..=0x57, ..] => "AC-3",
        [0x0B, 0x77, ..] => "E-AC-3",
        _ if has_packets(0, 188) || has_packets(4, 192) => "an MPEG transport stream",
        _ => match SIGNATURES.iter().find(|(offset, bytes, _)| has(*offset, bytes)) {
            Some((.., name)) => name,
            None => return Ok(()),
        },
    };
    Err(Foreign::Named(name.into()))
}

/// What WAV's format tags, Apple's four letters and Matroska's ids call a codec, and its usual name.
const CODECS: [(&str, &str); 14] = [
    ("0x2000 0x0092 0x0240 ac-3 a_ac3", "AC-3"),
    ("ec-3 a_eac3", "E-AC-3"),
    ("ac-4", "AC-4"),
    ("0x2001 0x0008 dtsc dtsh dtsl dtse a_dts", "DTS"),
    ("mlpa a_truehd a_mlp", "Dolby TrueHD"),
    ("0x704f opus a_opus", "Opus"),
    ("0x0002 0x0011 0x0020 0x0045 0x0064 0x028f ima4", "ADPCM"),
    ("0x0031 agsm", "GSM"),
    ("0x0050 0x0055 .mp2 .mp3", "MPEG audio"),
    ("0x00ff 0x1610", "AAC"),
    ("0x0160 0x0161 0x0162 0x0163", "Windows Media (WMA)"),
    ("0xf1ac flac", "FLAC"),
    ("a_wavpack4", "WavPack"),
    ("a_tta1", "True Audio (TTA)"),
];

impl Foreign {
    pub(super) fn codec(container: &str, code: &str) -> Self {
        let is_named = |codes: &str| codes.split(' ').any(|known| known.eq_ignore_ascii_case(code));
        Self::Named(match CODECS.iter().find(|(codes, _)| is_named(codes)) {
            Some((_, name)) => format!("{name} in {container}"),
            None => format!("the encoding {} in {container}", code.escape_debug()),
        })
    }
}

/// The path as one word of a command that the user may paste.
pub(crate) fn shell_word(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = |letter: char| letter.is_alphanumeric() || "._-+/:".contains(letter);
    if text.chars().all(is_plain) {
        text
    } else if cfg!(windows) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
