//! Opens what `render` is given, and says how to get at audio that we do not decode.

use std::path::{Path, PathBuf};

use super::{Error, Result, in_file, split};
use crate::audio_file::{self, Foreign, Opened, is_standard_stream, shell_word};

/// An error of the input's, among those of the output.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Failure(pub Error);

/// Several paths are the parts of one mix. An error names its file.
pub(super) fn open(paths: &[PathBuf], output: &Path) -> Result<Opened> {
    let open =
        |path: &Path| audio_file::open(path).map_err(|error| explain(Failure(error).into(), path, output));
    let [path] = paths else { return split::join(paths, open) };
    let (mut info, source) = open(path)?;
    if info.channels == 1 {
        info.notes.extend(split::note_on_lone_part(path));
    }
    Ok((info, source))
}

/// Adds the input's name to a [`Failure`], and the command that would help.
pub(super) fn explain(error: Error, input: &Path, output: &Path) -> Error {
    match error.downcast_ref() {
        Some(Failure(cause)) if cause.is::<Foreign>() => {
            let start = if is_standard_stream(input) { "... | " } else { "" };
            let [from, to] = [input, output].map(shell_word);
            let command =
                format!("{start}ffmpeg -v error -i {from} -c:a pcm_f32le -f wav - | uncross render - {to}");
            in_file(input, format_args!("{cause}. Let ffmpeg decode it:\n  {command}"))
        }
        Some(Failure(cause)) => in_file(input, cause),
        None => error,
    }
}
