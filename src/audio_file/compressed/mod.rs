//! Audio in packets, through Symphonia's readers: FLAC, Ogg, MP3, ADTS, Matroska, and compressed MP4 and CAF.

mod flac;
mod matroska;
mod packets;
mod stream;
mod vorbis;

use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};

use symphonia::core::errors::Error as Fault;

pub(super) use flac::open as open_flac;
pub(super) use matroska::open as open_matroska;

use super::bytes::Bytes;
use super::metadata::frame_at;
use super::{CUT_SHORT, Error, Foreign, Info, Opened, Result, Source, damaged};
use packets::Packets;

/// The longest Vorbis packet, and more than any MP3 encoder pads by.
const MAX_PADDING_FRAMES: u64 = 8192;

/// What our own look at a container found, and Symphonia does not.
#[derive(Default)]
pub(super) struct Hints {
    /// Its mask, metadata and notes count.
    pub info: Info,
    pub track_id: Option<u32>,
    /// The encoder's delay, and either the length of what follows it or the padding at the end.
    pub start_s: f64,
    pub length_s: Option<f64>,
    pub padding_s: f64,
    /// What to call the codec if we have no decoder for it.
    pub foreign: Option<Foreign>,
    /// The container is whole, although it does not say where it ends.
    pub is_whole: bool,
    /// The set-up of an ALAC decoder, from where only QuickTime keeps it.
    pub alac_cookie: Vec<u8>,
    /// A FLAC file, from its first frame on.
    pub flac_frames: Option<Bytes>,
}

pub(super) fn tracks_note(audio_tracks: usize) -> Option<String> {
    (audio_tracks > 1).then(|| {
        format!("it has {audio_tracks} audio tracks, and only the first is read; ffmpeg's -map picks another")
    })
}

pub(super) fn open(file: &Bytes, mut hints: Hints) -> Result<Opened> {
    guarded(|| {
        let mut packets = Packets::new(file, &mut hints)?;
        let mut info = std::mem::take(&mut hints.info);
        // Only a decoded packet is sure to show the rate and the channels.
        let mut decoded = Vec::new();
        while decoded.is_empty() && packets.decode_next(&mut decoded)? {}
        let (stream, format) = (&packets.stream, &mut *packets.format);
        (info.rate_hz, info.channels) = (stream.rate_hz, stream.channels);
        info.estimated_frames = stream.stated_frames;
        info.mask = info.metadata.add_all(format, info.rate_hz).or(info.mask).or(stream.mask);
        if stream.is_aac && info.rate_hz <= 24_000 {
            info.notes.push("if it is HE-AAC, its upper octave is missing; ffmpeg decodes that too".into());
        }
        if let Some(frames @ 1..) = stream.first_frame {
            info.notes.push(format!(
                "it starts at frame {frames} of a stream: it was cut from one, or lost its start"
            ));
        }
        decoded.resize(info.channels, Vec::new());

        let frames = |seconds| frame_at(seconds, info.rate_hz);
        let by_itunes = info.metadata.take_itunes_span().filter(|_| stream.is_aac && hints.start_s == 0.0);
        let (delay_frames, frames_left) =
            by_itunes.unwrap_or((frames(hints.start_s), hints.length_s.map_or(u64::MAX, frames)));
        let padding_frames = frames(hints.padding_s.min(1.0)) as usize;
        let reader = Reader { packets, decoded, delay_frames, frames_left, padding_frames, has_ended: false };
        Ok((info, Box::new(reader) as Box<dyn Source>))
    })
}

struct Reader {
    packets: Packets,
    /// What is decoded and not yet handed on.
    decoded: Vec<Vec<f32>>,
    /// Still to be dropped from the start.
    delay_frames: u64,
    frames_left: u64,
    /// So many are held back, in case they are the last.
    padding_frames: usize,
    has_ended: bool,
}

impl Source for Reader {
    fn read(&mut self, planes: &mut [&mut [f32]]) -> Result<usize> {
        let wanted = self.frames_left.min(planes[0].len() as u64) as usize;
        loop {
            let dropped = self.delay_frames.min(self.decoded[0].len() as u64);
            self.decoded.iter_mut().for_each(|decoded| drop(decoded.drain(..dropped as usize)));
            self.delay_frames -= dropped;
            if self.has_ended || self.decoded[0].len() >= wanted + self.padding_frames {
                break;
            }
            self.has_ended = !guarded(|| self.packets.decode_next(&mut self.decoded))?;
        }
        let count = wanted.min(self.decoded[0].len().saturating_sub(self.padding_frames));
        for (plane, decoded) in planes.iter_mut().zip(&mut self.decoded) {
            plane[..count].copy_from_slice(decoded.drain(..count).as_slice());
        }
        self.frames_left -= count as u64;
        Ok(count)
    }
}

/// The readers and decoders are not ours, and some panic on a damaged file.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(damaged("its decoder gave up")))
}

fn is_early_end(fault: &Fault) -> bool {
    matches!(fault, Fault::IoError(error) if error.kind() == ErrorKind::UnexpectedEof)
}

fn explain(fault: Fault) -> Error {
    match fault {
        _ if is_early_end(&fault) => CUT_SHORT.into(),
        Fault::IoError(error) => error.into(),
        Fault::DecodeError(cause) => damaged(cause),
        Fault::Unsupported(what) => Foreign::Named(format!("something unusual ({what})")).into(),
        other => other.into(),
    }
}
