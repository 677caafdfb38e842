//! What the chunks of a WAV or W64 file say, however they were found.

use std::ops::Range;

use super::{Sample, wave_format};
use crate::audio_file::bytes::{Bytes, MAX_PIECE_BYTES};
use crate::audio_file::labels::{adm, ixml};
use crate::audio_file::{Chunk, Info, Result, damaged};

/// These stay true of a render, which has the input's rate and timing. The last three describe the channels.
const KEPT: [&[u8; 4]; 16] = [
    b"bext", b"cue ", b"plst", b"LIST", b"smpl", b"inst", b"acid", b"cart", b"id3 ", b"ID3 ", b"_PMX",
    b"DISP", b"ASWG", b"iXML", b"chna", b"axml",
];

/// Padding, and what programs work out from the samples and will again: counts, peaks, sums and overviews.
const DISPOSABLE: [&[u8; 4]; 20] = [
    b"JUNK", b"junk", b"PAD ", b"FLLR", b"filr", b"fmt ", b"data", b"ds64", b"fact", b"PEAK", b"levl",
    b"MD5 ", b"ovwf", b"minf", b"elm1", b"elmo", b"DGDA", b"LGWV", b"SMED", b"umid",
];

#[derive(Default)]
pub(super) struct Chunks {
    pub info: Info,
    format: Option<Vec<u8>>,
    kept_bytes: u64,
}

impl Chunks {
    pub fn take(&mut self, file: &Bytes, id: [u8; 4], body: Range<u64>) -> Result<()> {
        let size = body.end - body.start;
        // Each chunk counts for a kilobyte at least, which bounds their number too.
        let kept_bytes = self.kept_bytes.saturating_add(size.max(1024));
        if &id == b"fmt " && self.format.is_none() {
            self.format = Some(file.get(body.start, size.min(40))?);
        } else if !KEPT.contains(&&id) {
            if !DISPOSABLE.contains(&&id) && body.end <= file.len() {
                self.info.metadata.add_other_chunk(&id);
            }
        } else if body.end > file.len() || kept_bytes > MAX_PIECE_BYTES {
            let note = format!("its {} chunk is cut short or too large, and is ignored", id.escape_ascii());
            if !self.info.notes.contains(&note) {
                self.info.notes.push(note);
            }
        } else {
            self.kept_bytes = kept_bytes;
            self.info.metadata.chunks.push(Chunk { id, body: file.get(body.start, size)? });
        }
        Ok(())
    }

    pub fn has_format(&self) -> bool {
        self.format.is_some()
    }

    pub fn interpret(self) -> Result<(Info, Sample)> {
        let mut info = self.info;
        let sample =
            wave_format::read(&self.format.ok_or_else(|| damaged("it has no fmt chunk"))?, &mut info)?;
        let chunk = |id| info.metadata.chunk(id).unwrap_or_default();
        let by_ixml = ixml::labels(chunk(b"iXML"), info.channels)?;
        info.labels = adm::labels(chunk(b"chna"), chunk(b"axml"), info.channels)?.or(by_ixml);
        info.metadata.interpret_chunks(info.rate_hz);
        Ok((info, sample))
    }
}
