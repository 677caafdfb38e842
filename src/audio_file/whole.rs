//! A whole file in memory, for recordings and responses.

use std::path::Path;

use super::{Foreign, Result, open, shell_word};

/// Half a gigabyte of floats, which is 23 minutes of stereo at 48 kHz.
const MAX_SAMPLES: usize = 1 << 27;
const BLOCK_SAMPLES: usize = 1 << 16;

/// At least one channel. All have one length, and every sample is finite.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Audio {
    pub rate_hz: u32,
    pub channels: Vec<Vec<f32>>,
}

/// The channels are in the file's order. An error starts with the path.
pub(crate) fn read_whole(path: &Path) -> Result<Audio> {
    read(path, &|| false).map_err(|error| explain(path, &error))
}

/// The same for a thread that must be able to stop, and so takes no pipe, which could keep it waiting.
#[cfg(feature = "plugin")]
pub(crate) fn read_whole_unless(path: &Path, is_cancelled: &dyn Fn() -> bool) -> Result<Audio> {
    match std::fs::metadata(path) {
        Ok(found) if found.is_file() => read(&Path::new(".").join(path), is_cancelled),
        Ok(_) => Err("this is a folder, a pipe or a device, not an audio file".into()),
        Err(error) => Err(error.into()),
    }
    .map_err(|error| explain(path, &error))
}

fn explain(path: &Path, error: &super::Error) -> super::Error {
    let name = path.display();
    if error.is::<Foreign>() {
        format!(
            "{name}: {error}; convert it first: ffmpeg -i {} -c:a pcm_f32le converted.wav",
            shell_word(path)
        )
    } else {
        format!("{name}: {error}")
    }
    .into()
}

fn read(path: &Path, is_cancelled: &dyn Fn() -> bool) -> Result<Audio> {
    let (info, mut source) = open(path)?;
    let (most_frames, block_frames) = (MAX_SAMPLES / info.channels, BLOCK_SAMPLES.div_ceil(info.channels));
    let too_long = || {
        let (seconds, channels) = (most_frames / info.rate_hz as usize, info.channels);
        format!("it is too long: at most {seconds} seconds of {channels} channels are read at its rate")
    };
    if info.frames.is_some_and(|frames| frames > most_frames as u64) {
        return Err(too_long().into());
    }
    let (mut channels, mut frames) = (vec![Vec::new(); info.channels], 0);
    loop {
        if is_cancelled() {
            return Err("reading was cancelled".into());
        }
        channels.iter_mut().for_each(|channel| channel.resize(frames + block_frames, 0.0));
        let count = source.read(&mut channels.iter_mut().map(|it| &mut it[frames..]).collect::<Vec<_>>())?;
        frames += count;
        if frames > most_frames {
            return Err(too_long().into());
        } else if count < block_frames {
            break;
        }
    }
    channels.iter_mut().for_each(|channel| channel.truncate(frames));
    channels.iter_mut().flatten().filter(|sample| !sample.is_finite()).for_each(|sample| *sample = 0.0);
    Ok(Audio { rate_hz: info.rate_hz, channels })
}
