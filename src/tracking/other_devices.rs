//! The switch that lets phones and other computers send poses.
//!
//! It opens a port to the network, so it is kept with the user's own files, where no project can reach it.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::{fs, io};

use serde::{Deserialize, Serialize};

static CHOSEN_FILE: OnceLock<PathBuf> = OnceLock::new();

#[derive(Serialize, Deserialize)]
struct Stored {
    other_devices: bool,
}

/// One switch for all instances and hosts of a user. Open ports follow it within a second.
pub struct OtherDevices;

impl OtherDevices {
    /// A file that is missing or damaged allows nothing.
    pub fn are_allowed() -> bool {
        let text = Self::file().and_then(fs::read_to_string).unwrap_or_default();
        toml::from_str(&text).is_ok_and(|stored: Stored| stored.other_devices)
    }

    /// The error is a sentence for the user.
    pub fn allow(other_devices: bool) -> Result<(), String> {
        let file = Self::file().map_err(|error| format!("The switch cannot be saved: {error}."))?;
        let text = toml::to_string(&Stored { other_devices }).map_err(|error| error.to_string())?;
        let written = file.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&file, text));
        written.map_err(|error| format!("The switch cannot be saved in {}: {error}.", file.display()))
    }

    /// Keeps tests away from the user's own file. The first call holds for the whole process.
    pub fn keep_in(file: PathBuf) {
        CHOSEN_FILE.get_or_init(|| file);
    }

    fn file() -> io::Result<PathBuf> {
        let standard = || Some(dirs::config_dir()?.join("uncross").join("tracking.toml"));
        let file = CHOSEN_FILE.get().cloned().or_else(standard);
        file.ok_or_else(|| io::Error::other("this user has no folder for settings"))
    }
}
