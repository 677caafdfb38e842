//! Puts the bundles where hosts look for a user's plugins.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::bundle::{Build, CLAP, VST3, copy, remove};

pub fn install(build: &Build) -> Result<()> {
    let folders = plugin_folders().context("could not find your home folder")?;
    for (name, folder) in [VST3, CLAP].into_iter().zip(folders) {
        fs::create_dir_all(&folder).with_context(|| format!("could not make {}", folder.display()))?;
        // Writing into a library that a host has loaded would crash the host, and a failed copy must
        // leave the older plugin in place.
        let (staged, installed) = (folder.join(".uncross-new"), folder.join(name));
        remove(&staged)?;
        if let Err(error) = copy(&build.bundled.join(name), &staged).and_then(|()| remove(&installed)) {
            remove(&staged)?;
            return Err(error);
        }
        fs::rename(&staged, &installed).with_context(|| format!("could not make {}", installed.display()))?;
        eprintln!("Installed '{}'", installed.display());
    }
    Ok(())
}

/// The folders for VST3 and for CLAP.
fn plugin_folders() -> Option<[PathBuf; 2]> {
    let (base, names) = if cfg!(windows) {
        (dirs::data_local_dir()?.join("Programs").join("Common"), ["VST3", "CLAP"])
    } else if cfg!(target_os = "macos") {
        (dirs::home_dir()?.join("Library/Audio/Plug-Ins"), ["VST3", "CLAP"])
    } else {
        (dirs::home_dir()?, [".vst3", ".clap"])
    };
    Some(names.map(|name| base.join(name)))
}
