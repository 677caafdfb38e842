//! MP4 and QuickTime. Symphonia reads their compressed packets, but knows neither edit lists, which take off
//! an encoder's delay, nor channel layouts, nor plain samples of more than two channels.

mod boxes;
mod plain;

use super::bytes::{Bytes, big, text};
use super::compressed::{self, Hints};
use super::labels::{AMBISONICS, apple};
use super::metadata::frame_at;
use super::{Foreign, Info, Metadata, Opened, Result, damaged, pcm};
use boxes::{after_dates, body, children, entries, find};

pub(super) fn open(file: &Bytes) -> Result<Opened> {
    let movie = find(file, "moov").ok_or("the file is cut short or damaged: it has no index (moov)")?;
    let is_sound = |track: &Bytes| body(track, "mdia/hdlr").get(8..12) == Some(b"soun");
    let mut tracks = children(&movie).filter(|(kind, track)| kind == b"trak" && is_sound(track));
    let track = tracks.next().ok_or("it has no audio track")?.1;
    let mut info = Info::default();
    info.notes.extend(compressed::tracks_note(1 + tracks.count()));

    let table = find(&track, "mdia/minf/stbl").ok_or_else(|| damaged("it has no sample table"))?;
    let entry = find(&table, "stsd").and_then(|list| children(&list.after(8)).next());
    let (code, entry) = entry.ok_or_else(|| damaged("it does not describe its audio"))?;
    let ticks_per_s = after_dates(&body(&track, "mdia/mdhd")).unwrap_or_default().max(1);
    let (sample, extras) = plain::describe(&code, &entry, ticks_per_s, &mut info)?;
    if find(&extras, "SA3D").is_some() {
        return Err(AMBISONICS.into());
    }
    let is_fragmented = find(&movie, "mvex").is_some();
    let (start_s, length_s) = span(&movie, &track, ticks_per_s)?;
    let length_s = length_s.filter(|_| !is_fragmented);
    let is_from_ffmpeg = body(&track, "mdia/hdlr").windows(12).any(|name| name == b"SoundHandler");
    let layout = body(&extras, "chan");
    let layout = layout.get(4..).unwrap_or_default();
    add_user_data(&movie, info.rate_hz, &mut info.metadata);
    if info.metadata.markers.is_empty() && find(&track, "tref/chap").is_some() {
        info.metadata.add_other("chapters");
    }

    let Some(sample) = sample else {
        // The codec has an order of its own, so only a refusal counts.
        apple::apply(layout, false, &mut Info { channels: info.channels, ..Info::default() })?;
        let track_id = after_dates(&body(&track, "tkhd")).map(|id| id as u32);
        let alac_cookie = body(&extras, "wave/alac").into_iter().skip(4).collect();
        let foreign = Some(Foreign::codec("MP4", &text(&code)));
        return compressed::open(
            file,
            Hints { info, track_id, start_s, length_s, foreign, alac_cookie, ..Hints::default() },
        );
    };
    if is_fragmented || info.channels > 2 && find(&extras, "chnl").is_some() {
        return Err(Foreign::Named("PCM in MP4 with fragments or ISO's channel layout".into()).into());
    }
    apple::apply(layout, is_from_ffmpeg, &mut info)?;
    if find(&movie, "udta/meta").or_else(|| find(&movie, "meta")).is_some() {
        info.metadata.add_other("iTunes tags");
    }
    let frame_bytes = (sample.bytes * info.channels) as u64;
    let bytes_in = |seconds| frame_at(seconds, info.rate_hz).saturating_mul(frame_bytes);
    let runs = plain::Runs::new(file, &table, frame_bytes, bytes_in(start_s), length_s.map(bytes_in))?;
    let data_bytes = runs.total_bytes();
    Ok(pcm::open(info, sample, runs, Some(data_bytes)))
}

/// Where in the track the audio starts, and how long it is, in seconds.
fn span(movie: &Bytes, track: &Bytes, ticks_per_s: u64) -> Result<(f64, Option<f64>)> {
    let seconds = |ticks: f64| ticks / ticks_per_s as f64;
    let times = body(track, "mdia/minf/stbl/stts");
    let run_ticks = |run| Some(big(run, 0, 4)? as f64 * big(run, 4, 4)? as f64);
    let whole_s = seconds(entries(&times, 8).filter_map(run_ticks).sum());

    let list = body(track, "edts/elst");
    let width = if list.first() == Some(&1) { 8 } else { 4 };
    // An edit that starts at -1 is a pause.
    let mut edits = entries(&list, 2 * width + 4).filter(|edit| edit[width] < 0x80);
    let Some(edit) = edits.next() else { return Ok((0.0, Some(whole_s))) };
    if edits.next().is_some() {
        return Err(Foreign::Named("an MP4 track that is put together from several edits".into()).into());
    }
    let [duration, start] = [0, width].map(|offset| big(edit, offset, width).unwrap_or_default() as f64);
    let (start_s, tick_s) = (seconds(start), 1.0 / after_dates(&body(movie, "mvhd")).unwrap_or(1) as f64);
    // The edit counts in the movie's coarser ticks, so it is believed only where it clearly ends early.
    let ends_early = duration > 0.0 && (duration + 1.0) * tick_s < whole_s - start_s;
    Ok((start_s, Some(if ends_early { duration * tick_s } else { whole_s - start_s })))
}

/// QuickTime's tags, and Nero's chapters.
fn add_user_data(movie: &Bytes, rate_hz: u32, metadata: &mut Metadata) {
    for (kind, item) in find(movie, "udta").iter().flat_map(children) {
        let name = match &kind {
            b"\xA9nam" => "TITLE",
            b"\xA9ART" | b"\xA9aut" => "ARTIST",
            b"\xA9alb" => "ALBUM",
            b"\xA9day" => "DATE",
            b"\xA9gen" => "GENRE",
            b"\xA9cmt" | b"\xA9des" => "COMMENT",
            b"\xA9cpy" => "COPYRIGHT",
            _ => continue,
        };
        // A length and a language come first.
        metadata.add_tag(name, &text(&item.after(4).all().unwrap_or_default()));
    }
    let chapters = body(movie, "udta/chpl");
    let mut rest = chapters.get(if chapters.first() == Some(&0) { 5 } else { 9 }..).unwrap_or_default();
    while let Some((time, length)) = big(rest, 0, 8).zip(big(rest, 8, 1))
        && let Some((name, after)) = rest[9..].split_at_checked(length as usize)
    {
        metadata.add_marker(frame_at(time as f64 * 1e-7, rate_hz), 0, text(name));
        rest = after;
    }
}
