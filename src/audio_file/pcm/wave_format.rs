//! The fmt chunk of a WAV file.

use super::{Coding, Sample};
use crate::audio_file::bytes::{field, little};
use crate::audio_file::labels::AMBISONICS;
use crate::audio_file::{Foreign, Info, Result, damaged};

pub(crate) const TAG_INTEGER: u16 = 1;
pub(crate) const TAG_FLOAT: u16 = 3;
const TAG_A_LAW: u16 = 6;
const TAG_MU_LAW: u16 = 7;
pub(crate) const TAG_EXTENSIBLE: u16 = 0xFFFE;

/// An extensible header names its encoding by a GUID: one of the tags above, and then this.
pub(crate) const GUID_AFTER_TAG: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];
/// How that of a B-format file goes on.
const AMBISONIC_AFTER_TAG: [u8; 6] = [0, 0, 0x21, 0x07, 0xD3, 0x11];

/// Sets the rate, the channels and the mask.
pub(super) fn read(chunk: &[u8], info: &mut Info) -> Result<Sample> {
    let short = || damaged("its fmt chunk is too short");
    let number = |offset, count| little(chunk, offset, count).ok_or_else(short);
    let (mut tag, frame_bytes, bits) =
        (number(0, 2)? as u16, number(12, 2)? as usize, number(14, 2)? as usize);
    info.channels = number(2, 2)? as usize;
    info.rate_hz = number(4, 4)? as u32;
    if tag == TAG_EXTENSIBLE {
        info.mask = Some(number(20, 4)? as u32);
        tag = number(24, 2)? as u16;
        let guid: [u8; 14] = field(chunk, 26).ok_or_else(short)?;
        if guid.starts_with(&AMBISONIC_AFTER_TAG) {
            return Err(AMBISONICS.into());
        } else if guid != GUID_AFTER_TAG {
            let name = if tag == 0x87AF { "E-AC-3 in WAV" } else { "a special encoding in WAV" };
            return Err(Foreign::Named(name.into()).into());
        }
    }
    // A frame may leave room round each sample. One that is too small for them is a slip of the writer's.
    let slot_bytes =
        frame_bytes.checked_div(info.channels).filter(|slot| slot * info.channels == frame_bytes);
    let bytes = slot_bytes.filter(|&slot| slot <= 4).unwrap_or_default().max(bits.div_ceil(8));
    let coding = match (tag, bits, bytes) {
        (TAG_INTEGER, _, 1) => Some(Coding::Unsigned),
        (TAG_INTEGER, 24, 4) => Some(Coding::Padded),
        (TAG_INTEGER, ..) => Some(Coding::Signed),
        (TAG_FLOAT, ..) => Some(Coding::Float),
        (TAG_A_LAW, ..) => Some(Coding::ALaw),
        (TAG_MU_LAW, ..) => Some(Coding::MuLaw),
        _ => None,
    };
    let coding = coding.ok_or_else(|| Foreign::codec("WAV", &format!("{tag:#06x}")))?;
    Sample::new(coding, bytes, false)
        .ok_or_else(|| damaged(format_args!("its header gives format {tag} with samples of {bits} bits")))
}
