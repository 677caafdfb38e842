//! FLAC, Ogg Vorbis and MP3, and AIFF too, through Symphonia.

use std::fs::File;
use std::io::ErrorKind;

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::meta::MetadataOptions;

use super::input::{Info, Source};
use super::{Error, Result};

const FORMATS: &str = "Uncross reads WAV, AIFF, FLAC, Ogg Vorbis and MP3";

pub(super) struct Reader {
    format: Box<dyn FormatReader>,
    stream: Stream,
    /// The last packet's audio, and how many of its frames were handed on.
    decoded: Vec<Vec<f32>>,
    taken: usize,
    ended: bool,
}

/// A run of audio from one encoder. An Ogg file can chain several.
struct Stream {
    track_id: u32,
    decoder: Box<dyn AudioDecoder>,
    rate_hz: u32,
    channels: Channels,
    stated_frames: Option<u64>,
    length_is_estimate: bool,
    decoded_frames: u64,
}

impl Reader {
    pub fn new(file: File) -> Result<(Info, Self)> {
        let source = MediaSourceStream::new(Box::new(file), Default::default());
        let mut format = symphonia::default::get_probe()
            .probe(&Hint::new(), source, FormatOptions::default(), MetadataOptions::default())
            .map_err(|fault| match fault {
                Fault::Unsupported(_) => format!("this is not audio of a known format; {FORMATS}").into(),
                fault => explain(fault),
            })?;
        let stream = Stream::new(format.as_ref())?;
        let channels = stream.channels.count();
        // Decoders give their channels in the order of a WAV mask, whose bits these are.
        let implied_mask = match stream.channels {
            Channels::Positioned(positions) if channels > 2 => u32::try_from(positions.bits()).ok(),
            _ => None,
        };
        let mask = tagged_mask(format.as_mut()).or(implied_mask);
        let info =
            Info { rate_hz: stream.rate_hz, channels, frames: stream.stated_frames, mask, ..Info::default() };
        Ok((info, Self { format, stream, decoded: vec![Vec::new(); channels], taken: 0, ended: false }))
    }

    fn decode_packet(&mut self) -> Result<()> {
        match self.format.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.stream.track_id => {
                let audio = self.stream.decoder.decode(&packet).map_err(explain)?;
                if audio.num_planes() != self.decoded.len() || audio.spec().rate() != self.stream.rate_hz {
                    return Err(format_change());
                }
                audio.copy_to_vecs_planar(&mut self.decoded);
                self.stream.decoded_frames += audio.frames() as u64;
                self.taken = 0;
            }
            Ok(Some(_)) => {}
            Ok(None) => {
                self.stream.check_length()?;
                self.ended = true;
            }
            Err(Fault::ResetRequired) => {
                let next = Stream::new(self.format.as_ref())?;
                if (next.rate_hz, &next.channels) != (self.stream.rate_hz, &self.stream.channels) {
                    return Err(format_change());
                }
                self.stream = next;
            }
            Err(fault) => return Err(explain(fault)),
        }
        Ok(())
    }
}

impl Source for Reader {
    fn read(&mut self, planes: &mut [&mut [f32]]) -> Result<usize> {
        let (wanted, mut filled) = (planes[0].len(), 0);
        while filled < wanted && !self.ended {
            let count = (self.decoded[0].len() - self.taken).min(wanted - filled);
            for (plane, decoded) in planes.iter_mut().zip(&self.decoded) {
                plane[filled..][..count].copy_from_slice(&decoded[self.taken..][..count]);
            }
            filled += count;
            self.taken += count;
            if count == 0 {
                self.decode_packet()?;
            }
        }
        Ok(filled)
    }
}

impl Stream {
    fn new(format: &dyn FormatReader) -> Result<Self> {
        let unsupported = || format!("its audio has an encoding that is not supported; {FORMATS}");
        let track = format.default_track(TrackType::Audio).ok_or_else(unsupported)?;
        let parameters = track.codec_params.as_ref().and_then(|it| it.audio()).ok_or_else(unsupported)?;
        // Without the encoder's delay and padding, the output lines up with the original.
        let options = AudioDecoderOptions::default().gapless(true);
        let decoder =
            symphonia::default::get_codecs().make_audio_decoder(parameters, &options).map_err(|fault| {
                if matches!(fault, Fault::Unsupported(_)) { unsupported().into() } else { explain(fault) }
            })?;
        Ok(Self {
            track_id: track.id,
            decoder,
            rate_hz: parameters.sample_rate.ok_or("the file gives no sample rate")?,
            channels: parameters.channels.clone().ok_or("the file gives no channel count")?,
            stated_frames: track.num_frames,
            length_is_estimate: parameters.codec == CODEC_ID_MP3 && track.delay.is_none(),
            decoded_frames: 0,
        })
    }

    /// The readers skip damaged packets without a word, which only the length gives away.
    fn check_length(&self) -> Result<()> {
        match self.stated_frames {
            Some(stated) if self.decoded_frames < stated && !self.length_is_estimate => Err(format!(
                "the file is cut short or damaged: it should hold {stated} frames, and only {} can be read",
                self.decoded_frames
            )
            .into()),
            _ => Ok(()),
        }
    }
}

/// FLAC names speakers other than its usual ones in a comment.
fn tagged_mask(format: &mut dyn FormatReader) -> Option<u32> {
    let mut metadata = format.metadata();
    let tags = &metadata.skip_to_latest()?.media.tags;
    let tag =
        tags.iter().find(|tag| tag.raw.key.eq_ignore_ascii_case("WAVEFORMATEXTENSIBLE_CHANNEL_MASK"))?;
    u32::from_str_radix(tag.raw.value.to_string().to_lowercase().strip_prefix("0x")?, 16).ok()
}

fn format_change() -> Error {
    "the sample rate or the channels change part-way through the file".into()
}

fn explain(fault: Fault) -> Error {
    match fault {
        Fault::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => "the file is cut short".into(),
        Fault::IoError(error) => error.into(),
        Fault::DecodeError(cause) => format!("the file is damaged ({cause})").into(),
        other => other.into(),
    }
}
