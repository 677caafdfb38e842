//! Named and stored settings.

// The command line and the editor each use a part.
#![cfg_attr(not(all(feature = "cli", feature = "editor")), allow(dead_code, unused_imports))]

mod file;
mod names;
mod text;
mod user;
mod value;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::settings::{Parameter, Settings};
pub(crate) use names::{fold, nearest, parameter_named};
pub(crate) use user::UserFolder;
pub(crate) use value::parse_value;

/// A preset with every key is about 1 kB.
const MAX_FILE_BYTES: u64 = 64 * 1024;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Preset {
    /// The file's name without its extension, which is what `--preset` takes.
    pub name: String,
    pub description: String,
    /// Keys that the file lacks have their defaults.
    pub settings: Settings,
    title: Option<String>,
    stated: Vec<Parameter>,
}

/// What is wrong with a preset's text.
#[derive(Debug)]
pub(crate) struct Fault {
    pub line: usize,
    pub cause: String,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum PresetError {
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    #[error("{}: this is too large to be a preset", path.display())]
    TooLarge { path: PathBuf },
    #[error("{}, line {}: {}", path.display(), fault.line, fault.cause)]
    Content { path: PathBuf, fault: Fault },
    #[error("there is no preset or file named {name:?}; the nearest preset is {nearest}")]
    Unknown { name: String, nearest: String },
    #[error("a preset cannot be named {name:?}: {reason}")]
    Name { name: String, reason: &'static str },
    #[error("there is no folder for your presets; set {} to one", user::FOLDER_VARIABLE)]
    NoFolder,
}

impl Preset {
    pub fn read(path: &Path) -> Result<Self, PresetError> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|source| PresetError::Io { path: path.into(), source })?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(PresetError::TooLarge { path: path.into() });
        }
        file::parse(&name_of(path), &bytes).map_err(|fault| PresetError::Content { path: path.into(), fault })
    }

    /// Whether loading it in the plugin sets this parameter. The bus and the tracker are not changed by a
    /// preset that says nothing of them.
    pub fn sets(&self, parameter: Parameter) -> bool {
        parameter != Parameter::Bypass && (!parameter.is_plugin_only() || self.stated.contains(&parameter))
    }

    /// The name to show in a menu.
    pub fn title(&self) -> String {
        self.title.as_ref().unwrap_or(&self.name).clone()
    }

    /// The text of a preset file that states every parameter.
    pub fn to_toml(&self) -> String {
        file::write(&self.description, &self.settings)
    }

    fn answers_to(&self, name: &str) -> bool {
        [&self.name, &self.title()].iter().any(|own| fold(own) == fold(name))
    }
}

fn name_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The presets that ship with Uncross, in the order of a menu.
pub(crate) fn built_in() -> &'static [Preset] {
    macro_rules! embed {
        ($($name:literal),+) => { [$(($name, &include_bytes!(concat!("../../presets/", $name, ".toml"))[..])),+] };
    }
    static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
        let files = embed![
            "desktop",
            "laptop",
            "living-room",
            "stereo-dipole",
            "binaural-recording",
            "itu-5.1",
            "paper-2005",
            "5.1-on-two-speakers",
            "5.1-on-headphones"
        ];
        files.iter().map(|(name, bytes)| file::parse(name, bytes).expect("a test reads each one")).collect()
    });
    &PRESETS
}

/// A built-in preset, else a file, else one of the user's presets.
pub(crate) fn find(name_or_path: &str) -> Result<Preset, PresetError> {
    let path = Path::new(name_or_path);
    if name_or_path.contains(std::path::is_separator) {
        return Preset::read(path);
    }
    // A stray file named "desktop" must not change what that preset means.
    if let Some(preset) = built_in().iter().find(|preset| preset.answers_to(name_or_path)) {
        return Ok(preset.clone());
    }
    if path.is_file() {
        return Preset::read(path);
    }
    let files = UserFolder::standard().map(|folder| folder.files()).unwrap_or_default();
    let exact = files.iter().find(|file| name_of(file) == name_or_path);
    match exact.or_else(|| files.iter().find(|file| fold(&name_of(file)) == fold(name_or_path))) {
        Some(file) => Preset::read(file),
        None if user::has_preset_extension(path) => Preset::read(path),
        None => {
            let own: Vec<String> = files.iter().map(|file| name_of(file)).collect();
            let names = built_in().iter().map(|preset| &preset.name).chain(&own).map(String::as_str);
            Err(PresetError::Unknown {
                name: name_or_path.into(),
                nearest: nearest(name_or_path, names).into(),
            })
        }
    }
}

#[cfg(feature = "internals")]
pub mod internals {
    use crate::settings::Settings;

    pub fn parse(bytes: &[u8]) -> Option<Settings> {
        super::file::parse("", bytes).ok().map(|preset| preset.settings)
    }

    pub fn write(settings: &Settings) -> String {
        super::file::write("", settings)
    }

    /// The settings of a preset, found as `--preset` finds it.
    pub fn find(name: &str) -> Result<Settings, String> {
        super::find(name).map(|preset| preset.settings).map_err(|error| error.to_string())
    }
}

#[cfg(test)]
mod tests;
