//! The folder of the user's own presets.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::{Preset, PresetError, built_in, file, fold, name_of};
use crate::settings::Settings;

pub(super) const FOLDER_VARIABLE: &str = "UNCROSS_PRESET_DIR";

#[derive(Clone, Debug)]
pub(crate) struct UserFolder {
    path: PathBuf,
}

impl UserFolder {
    pub fn standard() -> Result<Self, PresetError> {
        let chosen = env::var_os(FOLDER_VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
        let path = chosen.or_else(|| Some(dirs::config_dir()?.join("uncross").join("presets")));
        path.map(Self::at).ok_or(PresetError::NoFolder)
    }

    pub fn at(path: PathBuf) -> Self {
        Self { path }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Sorted by name. A file that cannot be read is an error in its place, and hides no other.
    pub fn list(&self) -> Vec<Result<Preset, PresetError>> {
        self.files().iter().map(|path| Preset::read(path)).collect()
    }

    /// Whether `save` would replace a preset.
    pub fn contains(&self, name: &str) -> bool {
        self.file_for(name.trim()).exists()
    }

    /// Writes the preset whole or not at all, and returns its file.
    pub fn save(&self, name: &str, description: &str, settings: &Settings) -> Result<PathBuf, PresetError> {
        let name = name.trim();
        if let Some(reason) = objection_to(name) {
            return Err(PresetError::Name { name: name.into(), reason });
        }
        let path = self.file_for(name);
        match self.replace(&path, &file::write(description, &settings.sanitised())) {
            Ok(()) => Ok(path),
            Err(source) => Err(PresetError::Io { path, source }),
        }
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let mut files: Vec<PathBuf> = entries
            .map(|entry| entry.path())
            .filter(|path| has_preset_extension(path) && !name_of(path).starts_with('.') && path.is_file())
            .collect();
        files.sort_by_key(|path| name_of(path).to_lowercase());
        files
    }

    /// Letter case does not tell presets apart, as it does not on macOS and Windows.
    fn file_for(&self, name: &str) -> PathBuf {
        let existing =
            self.files().into_iter().find(|path| name_of(path).to_lowercase() == name.to_lowercase());
        existing.unwrap_or_else(|| self.path.join(format!("{name}.toml")))
    }

    fn replace(&self, path: &Path, text: &str) -> io::Result<()> {
        fs::create_dir_all(&self.path)?;
        // Opening it ourselves gives the file the usual permissions, not those of a temporary one.
        let mut temporary =
            tempfile::Builder::new().make_in(&self.path, |path| fs::File::create_new(path))?;
        temporary.as_file_mut().write_all(text.as_bytes())?;
        temporary.as_file().sync_all()?;
        temporary.persist(path)?;
        Ok(())
    }
}

pub(super) fn has_preset_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// Windows's rules for file names apply everywhere, so that presets can be shared.
fn objection_to(name: &str) -> Option<&'static str> {
    if fold(name).is_empty() {
        Some("it needs a letter or a digit")
    } else if name.starts_with('.') {
        Some("it must not start with a dot")
    } else if name.contains(|letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter)) {
        Some(r#"a file name cannot hold any of / \ : * ? " < > |"#)
    } else if built_in().iter().any(|preset| preset.answers_to(name)) {
        Some("a built-in preset has that name")
    } else {
        None
    }
}
