//! Apple's channel layout, which AIFF, CAF and QuickTime share: a tag, a mask, or a label for each channel.

use super::{AMBISONICS, Label, Labels, Naming, apple_tags};
use crate::audio_file::bytes::big;
use crate::audio_file::{Info, Result};

const BY_DESCRIPTIONS: u64 = 0;
const BY_MASK: u64 = 1;
const AMBISONIC_TAGS: [u64; 3] = [107, 190, 191];
const DESCRIPTION_BYTES: usize = 20;

/// Tags that ffmpeg gives to channels which it leaves in the order of this WAV mask, not in the tag's.
const MISUSED_BY_FFMPEG: [(u64, u32); 3] = [(125, 0x70F), (126, 0x6CF), (128, 0x63F)];

/// The first label of each run, and the speakers of the run.
const LABELS: [(u64, &str); 5] = [
    (1, "L R C LFE Ls Rs Lc Rc Cs Sl Sr Tc Tfl Tfc Tfr Tbl Tbc Tbr"),
    (33, "Lb Rb Lw Rw LFE Lt Rt ? ? C ? Cs"),
    (49, "Tsl ? Tsr Tbl Tbc Tbr Sl Sr Bfl Bfr Bfc Tbl Tbr LFE Lb Rb Lc Rc"),
    (206, "L R L R"),
    (301, "L R"),
];

/// Sets the mask or the labels. A layout for another number of channels says nothing.
pub(in crate::audio_file) fn apply(layout: &[u8], is_from_ffmpeg: bool, info: &mut Info) -> Result<()> {
    let (Some(tag), Some(mask)) = (big(layout, 0, 2), big(layout, 4, 4)) else { return Ok(()) };
    let speakers: Vec<Option<Label>> = match tag {
        BY_DESCRIPTIONS => {
            let descriptions = layout.get(12..).unwrap_or_default().as_chunks::<DESCRIPTION_BYTES>().0;
            let codes = descriptions.iter().take(info.channels).filter_map(|it| big(it, 0, 4));
            codes.map(described).collect::<Result<_>>()?
        }
        BY_MASK if mask >> 21 == 0 => {
            info.mask = Some(mask as u32);
            return Ok(());
        }
        // Above those of a WAV mask, the bits stand for the labels from 49 on.
        BY_MASK => {
            let bits = (0..32).filter(|bit| mask >> bit & 1 == 1);
            bits.map(|bit| described(if bit < 21 { bit + 1 } else { bit + 28 })).collect::<Result<_>>()?
        }
        _ if AMBISONIC_TAGS.contains(&tag) => return Err(AMBISONICS.into()),
        _ => apple_tags::speakers(tag).split(' ').map(Label::named).collect(),
    };
    if speakers.len() != info.channels {
        return Ok(());
    }
    match MISUSED_BY_FFMPEG.iter().find(|(misused, _)| *misused == tag && is_from_ffmpeg) {
        Some(&(_, mask)) => {
            info.mask = Some(mask);
            info.notes.push(
                "ffmpeg wrote it, so its channels are taken in WAV's order, not its tag's (see --layout)"
                    .into(),
            );
        }
        None => info.labels = Labels::new(Naming::Apple, speakers),
    }
    Ok(())
}

fn described(code: u64) -> Result<Option<Label>> {
    // B-format, and numbered components without and with a normalisation.
    if matches!(code, 200..=203 | 500 | 0x2_0000..0x4_0000) {
        return Err(AMBISONICS.into());
    }
    let name = LABELS.iter().find_map(|(first, run)| run.split(' ').nth(code.checked_sub(*first)? as usize));
    Ok(name.and_then(Label::named))
}
