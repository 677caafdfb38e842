//! Vorbis packets, through lewton. Symphonia 0.6 garbles streams of more than two channels.

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::packet::Packet;

use super::damaged;
use crate::cli::Result;

const IDENTIFICATION_BYTES: usize = 30;

pub(super) struct Decoder {
    identification: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

impl Decoder {
    /// Takes the identification header followed by the setup header.
    pub fn new(headers: &[u8]) -> Result<Self> {
        let (first, second) = headers.split_at(IDENTIFICATION_BYTES.min(headers.len()));
        let identification = read_header_ident(first).map_err(damaged)?;
        let block_sizes = (identification.blocksize_0, identification.blocksize_1);
        let setup = read_header_setup(second, identification.audio_channels, block_sizes).map_err(damaged)?;
        Ok(Self { identification, setup, overlap: PreviousWindowRight::new() })
    }

    pub fn channels(&self) -> usize {
        self.identification.audio_channels.into()
    }

    /// Fills `planes` in the order of a WAV file, without the encoder's padding.
    pub fn decode(&mut self, packet: &Packet, planes: &mut [Vec<f32>]) -> Result<()> {
        let decoded: Vec<Vec<f32>> =
            read_audio_packet_generic(&self.identification, &self.setup, &packet.data, &mut self.overlap)
                .map_err(damaged)?;
        // Vorbis goes from the front row to the back one, left to right, and has the LFE last.
        let wav_channels: &[usize] = match planes.len() {
            5 => &[0, 2, 1, 3, 4],
            6 => &[0, 2, 1, 4, 5, 3],
            8 => &[0, 2, 1, 6, 7, 4, 5, 3],
            _ => &[],
        };
        for (channel, mut samples) in decoded.into_iter().enumerate() {
            samples.truncate(samples.len().saturating_sub(packet.trim_end.get() as usize));
            samples.drain(..samples.len().min(packet.trim_start.get() as usize));
            planes[wav_channels.get(channel).copied().unwrap_or(channel)] = samples;
        }
        Ok(())
    }
}
