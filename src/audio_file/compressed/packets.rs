//! One track's packets, decoded in turn.

use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::FormatReader;
use symphonia::core::io::MediaSourceStream;

use super::stream::Stream;
use super::{Hints, explain, flac, is_early_end};
use crate::audio_file::bytes::Bytes;
use crate::audio_file::{CUT_SHORT, Foreign, Result};

pub(super) struct Packets {
    pub format: Box<dyn FormatReader>,
    pub stream: Stream,
    is_whole: bool,
    /// What is left of a FLAC file.
    flac_frames: Option<Bytes>,
    has_ended: bool,
}

impl Packets {
    pub fn new(file: &Bytes, hints: &mut Hints) -> Result<Self> {
        let source = MediaSourceStream::new(Box::new(file.clone()), Default::default());
        let probe = symphonia::default::get_probe();
        let format = match probe.probe(&Default::default(), source, Default::default(), Default::default()) {
            Ok(format) => format,
            Err(Fault::Unsupported(_)) => {
                return Err(hints.foreign.take().unwrap_or(Foreign::Unknown).into());
            }
            Err(fault) if is_early_end(&fault) && matches!(hints.foreign, Some(Foreign::Unknown)) => {
                return Err(Foreign::Unknown.into());
            }
            Err(fault) => return Err(explain(fault)),
        };
        let stream = Stream::new(format.as_ref(), hints)?;
        Ok(Self {
            format,
            stream,
            is_whole: hints.is_whole,
            flac_frames: hints.flac_frames.take(),
            has_ended: false,
        })
    }

    /// Adds the next packet's audio, if it has any, to the planes. Returns false at the end.
    pub fn decode_next(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool> {
        if self.has_ended {
            return Ok(false);
        }
        match self.format.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.stream.track_id => {
                self.flac_frames = self.flac_frames.take().map(|rest| rest.after(packet.data.len() as u64));
                self.stream.decode(&packet, planes)?;
            }
            Ok(Some(_)) => {}
            Ok(None) => self.end(planes)?,
            Err(fault) if is_early_end(&fault) && (self.is_whole || self.flac_frames.is_some()) => {
                self.end(planes)?
            }
            Err(Fault::ResetRequired) => {
                self.stream.chain(Stream::new(self.format.as_ref(), &mut Hints::default())?)
            }
            Err(fault) => return Err(explain(fault)),
        }
        Ok(true)
    }

    fn end(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<()> {
        self.has_ended = true;
        if let Some(rest) =
            self.flac_frames.take().filter(|rest| rest.len() > 0 && !self.stream.is_complete())
        {
            let rest = rest.all()?;
            if !flac::possible_frames(&rest).any(|packet| self.stream.decode(&packet, planes).is_ok()) {
                self.stream.check_length()?;
                return Err(format!("{CUT_SHORT} or damaged").into());
            }
        }
        self.stream.check_length()
    }
}
