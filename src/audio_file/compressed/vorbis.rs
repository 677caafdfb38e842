//! Vorbis packets, through lewton. Symphonia 0.6 garbles streams of more than two channels.

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::packet::Packet;

use super::MAX_PADDING_FRAMES;
use crate::audio_file::{Result, damaged};

const IDENTIFICATION_BYTES: usize = 30;

pub(super) struct Decoder {
    identification: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
    /// What has been taken off the end as padding. None once that is too much to be padding: the stream has
    /// a single page, whose time is then off by a late start.
    padding: Option<Vec<Vec<f32>>>,
}

impl Decoder {
    pub fn new(parameters: &AudioCodecParameters) -> Result<Self> {
        let headers = parameters.extra_data.as_deref().unwrap_or_default();
        let (first, second) = headers.split_at(IDENTIFICATION_BYTES.min(headers.len()));
        let identification = read_header_ident(first).map_err(damaged)?;
        let block_sizes = (identification.blocksize_0, identification.blocksize_1);
        let setup = read_header_setup(second, identification.audio_channels, block_sizes).map_err(damaged)?;
        Ok(Self { identification, setup, overlap: PreviousWindowRight::new(), padding: Some(Vec::new()) })
    }

    /// Replaces `planes`, in the order of a WAV file and without the encoder's padding. Returns the rate and
    /// the mask.
    pub fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> Result<(u32, Option<u32>)> {
        let decoded: Vec<Vec<f32>> =
            read_audio_packet_generic(&self.identification, &self.setup, &packet.data, &mut self.overlap)
                .map_err(damaged)?;
        // Vorbis goes from the front row to the back one, left to right, and has the LFE last.
        let (wav_channels, mask): (&[usize], _) = match decoded.len() {
            3 => (&[0, 2, 1], Some(0x7)),
            4 => (&[], Some(0x33)),
            5 => (&[0, 2, 1, 3, 4], Some(0x37)),
            6 => (&[0, 2, 1, 4, 5, 3], Some(0x3F)),
            7 => (&[0, 2, 1, 5, 6, 4, 3], Some(0x70F)),
            8 => (&[0, 2, 1, 6, 7, 4, 5, 3], Some(0x63F)),
            _ => (&[], None),
        };
        planes.resize(decoded.len(), Vec::new());
        for (channel, mut samples) in decoded.into_iter().enumerate() {
            samples.drain(..samples.len().min(packet.trim_start.get() as usize));
            planes[wav_channels.get(channel).copied().unwrap_or(channel)] = samples;
        }
        self.trim_end(planes, packet.trim_end.get() as usize);
        Ok((self.identification.audio_sample_rate, mask))
    }

    fn trim_end(&mut self, planes: &mut [Vec<f32>], frames: usize) {
        let Some(padding) = &mut self.padding else { return };
        padding.resize(planes.len(), Vec::new());
        for (plane, padding) in planes.iter_mut().zip(&mut *padding) {
            padding.extend(plane.drain(plane.len().saturating_sub(frames)..));
        }
        if let Some(sound) =
            self.padding.take_if(|it| it.iter().any(|plane| plane.len() as u64 > MAX_PADDING_FRAMES))
        {
            planes.iter_mut().zip(sound).for_each(|(plane, sound)| plane.extend(sound));
        }
    }
}
