//! Mono files that are the channels of one mix, as Pro Tools exports them: mix.L.wav, mix.R.wav and so on.

use std::path::{Path, PathBuf};

use super::{Result, in_file};
use crate::audio_file::{self, Info, Label, Labels, Naming, Opened, Source, shell_word};

/// The name of the mix, the mark after it, and the speaker, if the file is named as a part.
fn parse(path: &Path) -> Option<(&str, char, Label)> {
    let stem = path.file_stem()?.to_str()?.trim_end_matches([')', ']']);
    let (index, mark) = stem.char_indices().rfind(|(_, letter)| "._- ([".contains(*letter))?;
    Some((&stem[..index], mark, Label::named(&stem[index + 1..])?))
}

/// Whether all are named as parts of one mix.
pub(super) fn are_parts(paths: &[PathBuf]) -> bool {
    let mix = |path| parse(path).map(|(mix, ..)| mix);
    paths.iter().all(|path| mix(path).is_some() && mix(path) == mix(&paths[0]))
}

/// What to tell someone who renders a part on its own.
pub(super) fn note_on_lone_part(path: &Path) -> Option<String> {
    let (mix, mark, _) = parse(path).filter(|(_, mark, _)| matches!(mark, '.' | '_'))?;
    let start = shell_word(&path.with_file_name(format!("{mix}{mark}")));
    Some(format!(
        "it is named as one channel of a split mix, and is rendered alone; to join the parts, give them all: \
         uncross render {start}*.{} OUT.wav",
        path.extension()?.display()
    ))
}

/// The parts are the channels, in the order given. The first lends its metadata. An error names its file.
pub(super) fn join(paths: &[PathBuf], open: impl Fn(&Path) -> Result<Opened>) -> Result<Opened> {
    let (mut mix, mut parts) = (None::<Info>, Vec::new());
    for path in paths {
        let (info, source) = open(path)?;
        if info.channels != 1 {
            return Err(in_file(
                path,
                format_args!(
                    "it has {} channels, but only mono files are joined; to render several files, give --out-dir",
                    info.channels
                ),
            ));
        }
        match &mut mix {
            Some(mix) if mix.rate_hz != info.rate_hz => {
                let rates =
                    format!("its rate is {} Hz, but the first part's is {} Hz", info.rate_hz, mix.rate_hz);
                return Err(in_file(path, rates));
            }
            Some(mix) => mix.notes.extend(info.notes.iter().map(|note| in_file(path, note).to_string())),
            None => mix = Some(info),
        }
        parts.push((path.clone(), source));
    }
    let mut mix = mix.unwrap_or_default();
    // To Pro Tools, Lf is the LFE. To others it is the left front, and comes with Rf.
    let is_for =
        |path: &Path, name: &str| path.file_stem().is_some_and(|stem| stem.to_string_lossy().ends_with(name));
    let is_lfe = |path: &Path| is_for(path, "Lf") && !paths.iter().any(|other| is_for(other, "Rf"));
    let label = |path: &PathBuf| parse(path).map(|(.., label)| if is_lfe(path) { Label::Lfe } else { label });
    let speakers = paths.iter().map(label).collect();
    (mix.channels, mix.mask) = (paths.len(), None);
    mix.labels = Some(Labels { naming: Naming::FileNames, speakers });
    // These describe a single track.
    for chunk in mix.metadata.chunks.extract_if(.., |chunk| matches!(&chunk.id, b"iXML" | b"chna" | b"axml"))
    {
        mix.metadata.others.push(format!("the {} chunk", chunk.id.escape_ascii()));
    }
    Ok((mix, Box::new(Joined(parts))))
}

struct Joined(Vec<(PathBuf, Box<dyn Source>)>);

impl Source for Joined {
    fn read(&mut self, planes: &mut [&mut [f32]]) -> std::result::Result<usize, audio_file::Error> {
        let mut frames = None;
        for ((path, source), plane) in self.0.iter_mut().zip(planes) {
            let count = source.read(&mut [plane]).map_err(|error| in_file(path, error))?;
            if *frames.get_or_insert(count) != count {
                return Err(format!("its length is not that of {}", path.display()).into());
            }
        }
        Ok(frames.unwrap_or_default())
    }
}
