//! AIFF and AIFF-C.

use std::collections::HashMap;

use super::{NO_LENGTH, Sample, cut_short};
use crate::audio_file::bytes::{Bytes, big, chunk_id, field, text};
use crate::audio_file::labels::{apple, ixml};
use crate::audio_file::{CUT_SHORT, Foreign, Info, Metadata, Opened, Result, damaged};

/// What SoX gives for the size of audio that it writes to a pipe, give or take a frame.
const PIPE_SIZES: std::ops::Range<u64> = 0x7EFF_0000..0x7F01_0000;

pub(in crate::audio_file) fn open(file: &Bytes) -> Result<Opened> {
    let is_compressed = match file.get(8, 4)?.as_slice() {
        b"AIFF" => false,
        b"AIFC" => true,
        [_, _, _, _] => return Err(Foreign::Named("IFF that is not AIFF".into()).into()),
        _ => return Err(CUT_SHORT.into()),
    };
    let mut info = Info::default();
    let (mut bodies, mut sound, mut is_from_ffmpeg) = (HashMap::new(), None, false);
    // The size of the whole is often wrong, and not needed.
    let mut position = 12;
    while let header = file.get(position, 8)?
        && let Some((id, size)) = chunk_id(&header).zip(big(&header, 4, 4))
    {
        let body = file.part(position + 8..position + 8 + size);
        match &id {
            b"SSND" if sound.is_none() => {
                sound = Some((file.after(position + 8), size));
                if size < 8 {
                    break;
                }
            }
            b"COMM" | b"CHAN" | b"MARK" | b"INST" | b"iXML" => {
                // No other program that we know of puts so short a layout first.
                is_from_ffmpeg |= &id == b"CHAN" && size == 12 && bodies.is_empty();
                bodies.insert(id, body.all()?);
            }
            b"NAME" => info.metadata.add_tag("TITLE", &text(&body.all()?)),
            b"AUTH" => info.metadata.add_tag("ARTIST", &text(&body.all()?)),
            b"(c) " => info.metadata.add_tag("COPYRIGHT", &text(&body.all()?)),
            b"ANNO" => info.metadata.add_tag("COMMENT", &text(&body.all()?)),
            b"ID3 " | b"id3 " => _ = bodies.insert(*b"ID3 ", body.all()?),
            b"FVER" | b"FLLR" | b"PEAK" | b"LGWV" => {}
            _ if body.len() == size => info.metadata.add_other_chunk(&id),
            _ => {}
        }
        position += 8 + size.next_multiple_of(2);
    }

    let (sound, stated_bytes) = sound.ok_or("the file is cut short or damaged: it has no SSND chunk")?;
    let body = |id: &[u8; 4]| bodies.get(id).map_or(&[][..], Vec::as_slice);
    let (sample, frames) = read_common(body(b"COMM"), is_compressed, &mut info)?;
    info.labels = ixml::labels(body(b"iXML"), info.channels)?;
    apple::apply(body(b"CHAN"), is_from_ffmpeg, &mut info)?;
    add_markers(body(b"MARK"), body(b"INST"), &mut info.metadata);
    info.metadata.add_id3(&Bytes::in_memory(body(b"ID3 "))?, info.rate_hz);
    if bodies.contains_key(b"iXML") {
        info.metadata.add_other_chunk(b"iXML");
    }

    let offset = 8 + big(&sound.get(0, 4)?, 0, 4).ok_or(CUT_SHORT)?;
    let (data, size) = (sound.after(offset), stated_bytes.saturating_sub(offset));
    let counted_bytes = frames * (sample.bytes * info.channels) as u64;
    let data_bytes = if stated_bytes >= 8 && size <= data.len() {
        size
    } else if (1..=data.len()).contains(&counted_bytes) {
        counted_bytes
    } else if frames == 0 || PIPE_SIZES.contains(&size) {
        info.notes.push(NO_LENGTH.into());
        data.len()
    } else {
        return Err(cut_short(counted_bytes, data.len()));
    };
    Ok(super::open(info, sample, data.part(0..data_bytes), Some(data_bytes)))
}

/// Sets the rate and the channels, and returns the number of frames too.
fn read_common(chunk: &[u8], is_compressed: bool, info: &mut Info) -> Result<(Sample, u64)> {
    let number =
        |offset, count| big(chunk, offset, count).ok_or_else(|| damaged("it has no whole COMM chunk"));
    info.channels = number(0, 2)? as usize;
    // A float of 80 bits, whose mantissa keeps its leading one.
    info.rate_hz = (number(10, 8)? as f64 * 2f64.powi(number(8, 2)? as i32 - 16_383 - 63)).round() as u32;
    let code = field(chunk, 18).filter(|_| is_compressed).unwrap_or(*b"NONE");
    let sample = Sample::of_apple_code(&code, number(6, 2)?);
    Ok((sample.ok_or_else(|| Foreign::codec("AIFF", &text(&code)))?, number(2, 4)?))
}

fn add_markers(markers: &[u8], instrument: &[u8], metadata: &mut Metadata) {
    let (mut rest, mut frames) = (markers.get(2..).unwrap_or_default(), HashMap::new());
    while let Some(((id, frame), length)) = big(rest, 0, 2).zip(big(rest, 2, 4)).zip(big(rest, 6, 1))
        && let Some(name) = rest.get(7..7 + length as usize)
    {
        frames.insert(id, frame);
        metadata.add_marker(frame, 0, text(name));
        rest = rest.get((7 + name.len()).next_multiple_of(2)..).unwrap_or_default();
    }
    // The sustain and release loops: a mode, and the ids of two markers.
    for offset in
        [8, 14].into_iter().filter(|&offset| big(instrument, offset, 2).is_some_and(|mode| mode != 0))
    {
        let frame = |offset| frames.get(&big(instrument, offset, 2)?).copied();
        if let Some((start, end)) = frame(offset + 2).zip(frame(offset + 4)) {
            metadata.add_loop(start..end);
        }
    }
}
