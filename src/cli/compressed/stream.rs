//! A run of audio from one encoder. An Ogg file can chain several.

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_MP3, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::packet::Packet;

use super::{FORMAT_CHANGE, FORMATS, explain, vorbis};
use crate::cli::Result;

/// The longest Vorbis packet, and more than any MP3 encoder pads by.
const MAX_PADDING_FRAMES: u64 = 8192;

pub(super) struct Stream {
    pub track_id: u32,
    pub rate_hz: u32,
    pub channels: usize,
    /// The speakers that the format gives to this many channels, as a WAV mask.
    pub implied_mask: Option<u32>,
    pub stated_frames: Option<u64>,
    length_is_estimate: bool,
    decoder: Decoder,
    decoded_frames: u64,
    padding_frames: u64,
}

enum Decoder {
    Vorbis(Box<vorbis::Decoder>),
    Other(Box<dyn AudioDecoder>),
}

impl Stream {
    pub fn new(format: &dyn FormatReader) -> Result<Self> {
        let unsupported = || format!("its audio has an encoding that is not supported; {FORMATS}");
        let track = format.default_track(TrackType::Audio).ok_or_else(unsupported)?;
        let parameters = track.codec_params.as_ref().and_then(|it| it.audio()).ok_or_else(unsupported)?;
        let length_is_estimate = parameters.codec == CODEC_ID_MP3 && track.delay.is_none();

        let (channels, decoder) = if parameters.codec == CODEC_ID_VORBIS {
            let decoder = vorbis::Decoder::new(parameters.extra_data.as_deref().unwrap_or_default())?;
            (decoder.channels(), Decoder::Vorbis(Box::new(decoder)))
        } else {
            // Without the encoder's delay and padding, the output lines up with the original. But
            // trimming to an estimated length would cut real audio off.
            let options = AudioDecoderOptions::default().gapless(!length_is_estimate);
            let decoder = match symphonia::default::get_codecs().make_audio_decoder(parameters, &options) {
                Err(Fault::Unsupported(_)) => return Err(unsupported().into()),
                made => made.map_err(explain)?,
            };
            (parameters.channels.as_ref().map_or(0, Channels::count), Decoder::Other(decoder))
        };
        let implied_mask = match parameters.channels {
            Some(Channels::Positioned(positions)) if channels > 2 => u32::try_from(positions.bits()).ok(),
            _ => None,
        };
        Ok(Self {
            track_id: track.id,
            rate_hz: parameters.sample_rate.ok_or("the file gives no sample rate")?,
            channels,
            implied_mask,
            stated_frames: track.num_frames,
            length_is_estimate,
            decoder,
            decoded_frames: 0,
            padding_frames: 0,
        })
    }

    /// Replaces `planes` with the packet's audio, in the order of a WAV file.
    pub fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> Result<()> {
        match &mut self.decoder {
            Decoder::Vorbis(decoder) => decoder.decode(packet, planes)?,
            Decoder::Other(decoder) => {
                let audio = decoder.decode(packet).map_err(explain)?;
                if (audio.spec().rate(), audio.num_planes()) != (self.rate_hz, self.channels) {
                    return Err(FORMAT_CHANGE.into());
                }
                audio.copy_to_vecs_planar(planes);
            }
        }
        self.decoded_frames += planes[0].len() as u64;
        self.padding_frames += packet.trim_end.get();
        if self.padding_frames > MAX_PADDING_FRAMES && !self.length_is_estimate {
            return Err(
                "the audio goes on past the length in its header, as when files are joined end to end".into(),
            );
        }
        Ok(())
    }

    /// The readers skip damaged packets without a word, which only the length gives away.
    pub fn check_length(&self) -> Result<()> {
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
