//! A run of audio from one encoder. An Ogg file can chain several.

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::well_known::*;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::packet::Packet;

use super::{Hints, MAX_PADDING_FRAMES, explain, vorbis};
use crate::audio_file::{Foreign, Result};

/// More than Matroska's writers put in a block of plain samples.
const MAX_PCM_PACKET_FRAMES: u64 = 1 << 16;

pub(super) struct Stream {
    pub track_id: u32,
    /// Both are the container's word until a packet is decoded.
    pub rate_hz: u32,
    pub channels: usize,
    /// The speakers that the codec gives to the channels, as a WAV mask.
    pub mask: Option<u32>,
    pub stated_frames: Option<u64>,
    pub is_aac: bool,
    /// An Ogg stream that was cut from a longer one does not start at zero, and states where it ends.
    pub first_frame: Option<u64>,
    length_is_exact: bool,
    decoder: Decoder,
    /// The last packet's audio.
    planes: Vec<Vec<f32>>,
    decoded_frames: u64,
    padding_frames: u64,
}

enum Decoder {
    Vorbis(Box<vorbis::Decoder>),
    Other(Box<dyn AudioDecoder>),
}

impl Stream {
    pub fn new(format: &dyn FormatReader, hints: &mut Hints) -> Result<Self> {
        let track = match hints.track_id {
            Some(id) => format.tracks().iter().find(|track| track.id == id),
            None => format.default_track(TrackType::Audio),
        };
        let parameters = track.and_then(|track| track.codec_params.as_ref()?.audio());
        let foreign = match parameters.map(|it| it.codec) {
            Some(CODEC_ID_AAC) => Foreign::Named("AAC of more than two channels, or HE-AAC".into()),
            Some(CODEC_ID_AC3) => Foreign::Named("AC-3".into()),
            Some(CODEC_ID_DCA) => Foreign::Named("DTS".into()),
            Some(CODEC_ID_OPUS) => Foreign::Named("Opus".into()),
            _ => hints.foreign.take().unwrap_or(Foreign::Named("an unknown encoding".into())),
        };
        let Some((track, parameters)) = track.zip(parameters) else { return Err(foreign.into()) };
        let length_is_exact = match format.format_info().format {
            FORMAT_ID_FLAC | FORMAT_ID_OGG => true,
            FORMAT_ID_MP1 | FORMAT_ID_MP2 | FORMAT_ID_MP3 => track.delay.is_some(),
            _ => false,
        };
        let decoder = match parameters.codec {
            CODEC_ID_VORBIS => Decoder::Vorbis(Box::new(vorbis::Decoder::new(parameters)?)),
            _ => {
                // Without the encoder's delay and padding, the output lines up with the original. But
                // trimming to an estimated length would cut real audio off.
                let options = AudioDecoderOptions::default().gapless(length_is_exact);
                match symphonia::default::get_codecs()
                    .make_audio_decoder(&mended(parameters, hints), &options)
                {
                    Err(Fault::Unsupported(_)) => return Err(foreign.into()),
                    made => Decoder::Other(made.map_err(explain)?),
                }
            }
        };
        Ok(Self {
            track_id: track.id,
            rate_hz: parameters.sample_rate.unwrap_or_default(),
            channels: parameters.channels.as_ref().map_or(0, Channels::count),
            mask: None,
            stated_frames: track.num_frames,
            is_aac: parameters.codec == CODEC_ID_AAC,
            first_frame: (format.format_info().format != FORMAT_ID_OGG).then_some(0),
            length_is_exact,
            decoder,
            planes: Vec::new(),
            decoded_frames: 0,
            padding_frames: 0,
        })
    }

    pub fn chain(&mut self, next: Self) {
        *self = Self { rate_hz: self.rate_hz, channels: self.channels, mask: self.mask, ..next };
    }

    /// Adds the packet's audio to `planes`, in the order of a WAV file. The first sets their number.
    pub fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> Result<()> {
        if self.first_frame.is_none() {
            let first_frame = packet.pts.saturating_add(packet.trim_start).get().max(0) as u64;
            self.first_frame = Some(first_frame);
            self.stated_frames = self.stated_frames.map(|end| end.saturating_sub(first_frame));
        }
        let (rate_hz, mask) = match &mut self.decoder {
            Decoder::Vorbis(decoder) => decoder.decode(packet, &mut self.planes)?,
            Decoder::Other(decoder) => {
                let is_alac = decoder.codec_params().codec == CODEC_ID_ALAC;
                let audio = decoder.decode(packet).map_err(explain)?;
                self.padding_frames += packet.trim_end.get();
                audio.copy_to_vecs_planar(&mut self.planes);
                let mask = match audio.spec().channels() {
                    // Symphonia gives these two of ALAC's layouts in one order, and labels them for another.
                    channels if is_alac && channels.count() == 7 => Some(0x70F),
                    channels if is_alac && channels.count() == 8 => Some(0x6CF),
                    Channels::Positioned(positions) => u32::try_from(positions.bits()).ok(),
                    _ => None,
                };
                (audio.spec().rate(), mask)
            }
        };
        if planes.is_empty() {
            (self.rate_hz, self.channels) = (rate_hz, self.planes.len());
            self.mask = mask.filter(|_| self.channels > 2);
            planes.resize(self.channels, Vec::new());
        } else if (rate_hz, self.planes.len()) != (self.rate_hz, self.channels) {
            return Err("the sample rate or the channels change part-way through the file".into());
        }
        planes.iter_mut().zip(&self.planes).for_each(|(plane, decoded)| plane.extend_from_slice(decoded));
        self.decoded_frames += self.planes.first().map_or(0, Vec::len) as u64;
        if self.padding_frames > MAX_PADDING_FRAMES && self.length_is_exact {
            return Err(
                "the audio goes on past the length in its header, as when files are joined end to end".into(),
            );
        }
        Ok(())
    }

    pub fn is_complete(&self) -> bool {
        self.stated_frames.is_some_and(|stated| self.decoded_frames >= stated)
    }

    /// The readers skip damaged packets without a word, which only the length gives away.
    pub fn check_length(&self) -> Result<()> {
        match self.stated_frames {
            Some(stated) if self.length_is_exact && !self.is_complete() => Err(format!(
                "the file is cut short or damaged: it should hold {stated} frames, and only {} can be read",
                self.decoded_frames
            )
            .into()),
            _ => Ok(()),
        }
    }
}

/// Fills in or takes off what Symphonia's readers and its decoders disagree on.
fn mended(parameters: &AudioCodecParameters, hints: &Hints) -> AudioCodecParameters {
    let mut parameters = parameters.clone();
    parameters.max_frames_per_packet.get_or_insert(MAX_PCM_PACKET_FRAMES);
    if !hints.alac_cookie.is_empty() {
        parameters.for_codec(CODEC_ID_ALAC).with_extra_data(hints.alac_cookie.clone().into());
    }
    if let Some(cookie) = parameters.extra_data.as_mut().filter(|_| parameters.codec == CODEC_ID_ALAC) {
        // Apple wraps the 24 bytes that matter in up to two boxes of 12, and adds others after them.
        let is_box = |offset: usize| matches!(cookie.get(offset + 4..offset + 8), Some(b"frma" | b"alac"));
        let start = [0, 12].into_iter().find(|&offset| !is_box(offset)).unwrap_or(24);
        *cookie = cookie.iter().skip(start).take(24).copied().collect();
    }
    parameters
}
