//! Catches Dolby and DTS streams that are stored as if they were samples, as on CDs and over S/PDIF.

use super::{Foreign, Result, Source};

/// Such a stream shows itself within this many frames of sound, which hold two of its longest bursts.
const WATCHED_FRAMES: usize = 1 << 16;

/// Ordinary audio has one sync word by chance in about one file of 10,000, and hardly ever two.
const SYNCS_TO_BE_SURE: usize = 2;

/// The sync word of AC-3 that is not in bursts. It is so short that it counts only in a file that starts with it.
const BARE_AC3: u32 = 0x77_0B00;

pub(super) struct Watched {
    source: Box<dyn Source>,
    frames_left: usize,
    syncs: usize,
    first_word: Option<u32>,
}

impl Watched {
    pub fn new(source: Box<dyn Source>) -> Self {
        Self { source, frames_left: WATCHED_FRAMES, syncs: 0, first_word: None }
    }
}

impl Source for Watched {
    fn read(&mut self, planes: &mut [&mut [f32]]) -> Result<usize> {
        let frames = self.source.read(planes)?;
        if self.frames_left == 0 || planes.iter().all(|plane| plane[..frames].iter().all(|&it| it == 0.0)) {
            return Ok(frames);
        }
        self.frames_left = self.frames_left.saturating_sub(frames);
        let may_be_bare = *self.first_word.get_or_insert(word(planes[0][0])) == BARE_AC3;
        for [left, right] in planes.as_chunks().0 {
            for ([first, third], second) in left[..frames].array_windows().zip(right.iter()) {
                let words = [first, second, third].map(|&sample| word(sample));
                if let Some(name) =
                    stream_at(words).or((may_be_bare && words[0] == BARE_AC3).then_some("AC-3"))
                {
                    self.syncs += 1;
                    if self.syncs == SYNCS_TO_BE_SURE {
                        return Err(Foreign::Packed(name).into());
                    }
                }
            }
        }
        Ok(frames)
    }

    fn finish(&mut self) -> Result<Option<String>> {
        self.source.finish()
    }
}

/// The sample's 24 bits. Those of a 16-bit file end in a zero byte.
fn word(sample: f32) -> u32 {
    (sample * 8_388_608.0) as i32 as u32 & 0xFF_FFFF
}

/// The stream that starts with these three words, if any does.
fn stream_at(words: [u32; 3]) -> Option<&'static str> {
    let data_type = match words {
        // DTS in words of 16 and of 14 bits, in either byte order.
        [0x7F_FE00, 0x80_0100, 0xFC_0000..=0xFF_FF00] | [0x1F_FF00, 0xE8_0000, 0x07_F000..=0x07_FF00] => {
            return Some("DTS");
        }
        [0xFE_7F00, 0x01_8000, third] if third & 0xFC00 == 0xFC00 => return Some("DTS"),
        [0xFF_1F00, 0x00_E800, third] if third & 0xF0_FF00 == 0xF0_0700 => return Some("DTS"),
        // The bursts of IEC 61937 and SMPTE ST 337, in words of 16, 20 and 24 bits.
        [0xF8_7200, 0x4E_1F00, third] | [0x6F_8720, 0x54_E1F0, third] | [0x96_F872, 0xA5_4E1F, third] => {
            third >> 8
        }
        [0x72_F800, 0x1F_4E00, third] => third >> 16,
        _ => return None,
    };
    Some(match data_type & 0x1F {
        1 => "AC-3",
        4..=6 | 8 | 9 => "MPEG audio",
        7 => "AAC",
        11..=13 | 17 => "DTS",
        16 | 21 => "E-AC-3",
        22 => "Dolby TrueHD",
        28 => "Dolby E",
        _ => "an encoded stream",
    })
}
