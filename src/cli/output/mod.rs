//! Writes files, which appear whole or not at all, and pipes.

mod chunks;
mod file;
mod flac;
mod format;
mod pages;
mod quantise;
mod wav;

use std::io::{self, Write};
use std::path::Path;

pub(super) use format::{Container, Encoding, Format};

use super::channels::{Labelling, Order};
use super::{Error, Result, in_file};
use crate::acoustics::Layout;
use crate::audio_file::Metadata;
use file::OutputFile;
use quantise::Quantiser;

/// The audio goes above full scale. That is an error only in an integer file.
#[derive(Debug, thiserror::Error)]
#[error("it peaks {over_db:.2} dB above full scale")]
pub(super) struct Overload {
    pub over_db: f32,
}

/// Whatever reads the pipe has stopped, as `head` does. That is no failure of ours.
#[derive(Debug, thiserror::Error)]
#[error("the pipe was closed")]
pub(super) struct ReaderLeft;

pub(super) struct Writer {
    /// It may hold the file open, and so is dropped first.
    encoder: Encoder,
    file: OutputFile,
    encoding: Encoding,
    quantiser: Quantiser,
    peak: f32,
}

enum Encoder {
    Wav(wav::Encoder),
    Flac(Box<flac::Encoder>),
}

impl Writer {
    /// Also returns what of the metadata has no place in the output, in words.
    pub fn create(path: &Path, format: Format, metadata: &Metadata) -> Result<(Self, Vec<String>)> {
        let (file, mut lost) = (OutputFile::create(path)?, metadata.others.clone());
        let encoder = match format.container {
            Container::Wav => {
                let chunks = chunks::for_wav(metadata, &format, &mut lost);
                Encoder::Wav(wav::Encoder::new(&format, chunks, file.is_pipe()))
            }
            Container::Flac => {
                let encoder = flac::Encoder::new(&file, &format, metadata, &mut lost);
                Encoder::Flac(Box::new(encoder.map_err(|error| in_file(path, error))?))
            }
        };
        let quantiser = Quantiser::new(format.channels);
        Ok((Self { file, encoder, encoding: format.encoding, quantiser, peak: 0.0 }, lost))
    }

    /// Takes one slice for each channel, all of one length. A file is measured to its end before it fails
    /// with [`Overload`], but what goes down a pipe cannot be taken back, so that fails at once.
    pub fn write(&mut self, planes: &[&[f32]]) -> Result<()> {
        // Magnitudes sort as their bits do, and a maximum of integers vectorises.
        let peak_bits = |plane: &&[f32]| plane.iter().fold(0, |peak, it| peak.max(it.abs().to_bits() as i32));
        self.peak =
            self.peak.max(f32::from_bits(planes.iter().map(peak_bits).max().unwrap_or_default() as u32));
        if self.file.is_pipe() {
            self.overload()?;
        }
        let Self { file, quantiser, encoding, .. } = self;
        match (&mut self.encoder, *encoding) {
            (Encoder::Wav(wav), Encoding::F32) => wav.write(file, planes, f32::to_le_bytes),
            (Encoder::Wav(wav), Encoding::I16) => {
                wav.write(file, &quantiser.quantise(planes, 16), low_bytes::<2>)
            }
            (Encoder::Wav(wav), Encoding::I24) => {
                wav.write(file, &quantiser.quantise(planes, 24), low_bytes::<3>)
            }
            (Encoder::Flac(flac), _) => flac.write(&quantiser.quantise(planes, encoding.bits().into())),
        }
        .map_err(|error| failure(file, error))
    }

    /// Returns the overload of a float file. An integer one fails with it, and leaves no file.
    pub fn finish(mut self) -> Result<Option<Overload>> {
        let overload = self.overload()?;
        match self.encoder {
            Encoder::Wav(wav) => wav.finish(&mut self.file),
            Encoder::Flac(flac) => flac.finish(),
        }
        .map_err(|error| failure(&self.file, error))?;
        self.file.commit()?;
        Ok(overload)
    }

    fn overload(&self) -> Result<Option<Overload>> {
        match (self.peak > 1.0).then(|| Overload { over_db: 20.0 * self.peak.log10() }) {
            Some(overload) if self.encoding != Encoding::F32 => Err(overload.into()),
            overload => Ok(overload),
        }
    }
}

fn failure(file: &OutputFile, error: io::Error) -> Error {
    if error.kind() == io::ErrorKind::BrokenPipe { ReaderLeft.into() } else { in_file(file.path(), error) }
}

fn low_bytes<const BYTES: usize>(integer: i32) -> [u8; BYTES] {
    std::array::from_fn(|index| integer.to_le_bytes()[index])
}

pub(super) fn unless_reader_left(result: Result<()>) -> Result<()> {
    result.or_else(|error| if error.is::<ReaderLeft>() { Ok(()) } else { Err(error) })
}

pub(super) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    let written = file.write_all(bytes.as_ref()).and_then(|()| file.flush());
    unless_reader_left(written.map_err(|error| failure(&file, error)).and_then(|()| file.commit()))
}

/// Writes the channels of a layout, given in the engine's order, with their labels. As in a render, `-` is
/// standard output, and a name that ends in .flac gives FLAC.
pub(super) fn write_wav(path: &Path, rate_hz: u32, layout: Layout, channels: &[Vec<f32>]) -> Result<()> {
    let order = Order::for_mask(layout);
    let planes: Vec<&[f32]> = order.slots.iter().map(|&slot| &channels[slot][..]).collect();
    write_planes(path, rate_hz, Labelling::new(&order), &planes)
}

pub(super) fn write_planes(path: &Path, rate_hz: u32, labelling: Labelling, planes: &[&[f32]]) -> Result<()> {
    let container = Container::of(path)?;
    let (encoding, frames) = (container.encoding(None)?, Some(planes[0].len() as u64));
    let format = Format { container, encoding, rate_hz, channels: planes.len(), frames, labelling };
    let (mut writer, _) = Writer::create(path, format, &Metadata::default())?;
    unless_reader_left(writer.write(planes).and_then(|()| writer.finish().map(drop)))
}
