//! Puts the bundles where hosts look for plugins.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, ensure};

use crate::bundle::{Build, CLAP, VST3, copy, remove};
use crate::cross;

pub fn install(build: &Build) -> Result<()> {
    ensure!(!cross::is_foreign(&build.platform)?, "no host here can load a plugin for {}", build.platform);
    let folders = plugin_folders().context("could not find the folder for plugins")?;
    for (name, folder) in [VST3, CLAP].into_iter().zip(folders) {
        let bundle = build.bundled.join(name);
        replace(&bundle, &folder.join(name)).map_err(|error| with_remedy(error, &bundle, &folder))?;
        eprintln!("Installed '{}'", folder.join(name).display());
    }
    Ok(())
}

/// Writing into a library that a host has loaded would crash the host, and a failure must leave the older
/// plugin whole.
fn replace(bundle: &Path, installed: &Path) -> Result<()> {
    let [staged, older] = [".uncross-new", ".uncross-old"].map(|name| installed.with_file_name(name));
    let failure = || format!("could not make {}", installed.display());
    fs::create_dir_all(installed.with_file_name("")).with_context(failure)?;
    remove(&staged)?;
    remove(&older)?;
    let swapped = copy(bundle, &staged).and_then(|()| {
        if fs::symlink_metadata(installed).is_ok() {
            fs::rename(installed, &older).with_context(failure)?;
        }
        fs::rename(&staged, installed)
            .inspect_err(|_| drop(fs::rename(&older, installed)))
            .with_context(failure)
    });
    // Windows keeps a file that a host has loaded. The next install removes it.
    let _ = (remove(&staged), remove(&older));
    swapped
}

fn with_remedy(error: Error, bundle: &Path, folder: &Path) -> Error {
    if error.downcast_ref::<io::Error>().is_none_or(|cause| cause.kind() != ErrorKind::PermissionDenied) {
        return error;
    }
    error.context(format!(
        "{} is not writable. Close your DAW and run this again as administrator, or copy {} there yourself, \
         or to a folder of your own that you add to your DAW's plugin paths",
        folder.display(),
        bundle.display()
    ))
}

/// The folders for VST3 and for CLAP.
fn plugin_folders() -> Option<[PathBuf; 2]> {
    let (base, names) = if cfg!(windows) {
        // Both formats also define a folder for each user, but many hosts never look there.
        (std::env::var_os("CommonProgramFiles")?.into(), ["VST3", "CLAP"])
    } else if cfg!(target_os = "macos") {
        (dirs::home_dir()?.join("Library/Audio/Plug-Ins"), ["VST3", "CLAP"])
    } else {
        (dirs::home_dir()?, [".vst3", ".clap"])
    };
    Some(names.map(|name| base.join(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plugin_is_replaced_whole_or_not_at_all() {
        let root = tempfile::tempdir().unwrap();
        let (bundle, installed) = (root.path().join(CLAP), root.path().join("CLAP").join(CLAP));
        for version in ["first", "second"] {
            fs::write(&bundle, version).unwrap();
            replace(&bundle, &installed).unwrap();
        }
        assert!(replace(&root.path().join("missing"), &installed).is_err());
        assert_eq!(fs::read_to_string(&installed).unwrap(), "second");
        assert_eq!(fs::read_dir(root.path().join("CLAP")).unwrap().count(), 1);
    }

    #[test]
    fn a_folder_that_is_not_writable_gets_a_remedy() {
        let message = |kind| {
            let error = Error::from(io::Error::from(kind)).context("could not copy");
            with_remedy(error, Path::new(VST3), Path::new("Common Files")).to_string()
        };
        assert!(
            message(ErrorKind::PermissionDenied).starts_with("Common Files is not writable. Close your DAW")
        );
        assert_eq!(message(ErrorKind::StorageFull), "could not copy");
    }
}
