//! One build of the library and the binary, and the plugin bundles made from it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::{Metadata, MetadataCommand};

use crate::{cargo, output_of, workspace_root};

pub const PACKAGE: &str = "uncross";
pub const VST3: &str = "Uncross.vst3";
pub const CLAP: &str = "Uncross.clap";

pub struct Build {
    pub metadata: Metadata,
    /// The target triple.
    pub platform: String,
    /// The folder that holds both bundles.
    pub bundled: PathBuf,
    pub binary: PathBuf,
}

/// `arguments` are options of `cargo build`, after the package's name if that is given.
pub fn build(arguments: &[String], default_profile: &str) -> Result<Build> {
    std::env::set_current_dir(workspace_root())?;
    let mut options: Vec<String> =
        arguments.iter().skip_while(|word| [PACKAGE, "-p"].contains(&word.as_str())).cloned().collect();
    let profile = match value_of("--profile", &options) {
        Some(profile) => profile,
        None if options.iter().any(|option| option == "--release" || option == "-r") => "release".into(),
        None => {
            options.push(format!("--profile={default_profile}"));
            default_profile.into()
        }
    };
    output_of(cargo("build").args(["--package", PACKAGE]).args(&options))?;

    let metadata = MetadataCommand::new().no_deps().exec()?;
    let target_dir = metadata.target_directory.as_std_path();
    let target = value_of("--target", &options);
    // The bundler takes the profile for the name of its folder, which is wrong for this one.
    let folder = if profile == "dev" { "debug" } else { &profile };
    let mut bundler_options = vec![format!("--profile={folder}")];
    bundler_options.extend(target.iter().map(|target| format!("--target={target}")));
    nice_plug_xtask::bundle(target_dir, PACKAGE, &bundler_options, false)?;

    // The bundler takes the command line for a standalone form of the plugin.
    let bundled = target_dir.join("bundled");
    for standalone in ["Uncross", "Uncross.exe", "Uncross.app"].map(|name| bundled.join(name)) {
        if standalone.exists() {
            remove(&standalone)?;
            eprintln!("Removed '{}', which is only the command line", standalone.display());
        }
    }

    let built = target_dir.join(target.as_deref().unwrap_or_default()).join(folder);
    let platform = match target {
        Some(target) => target,
        None => output_of(std::process::Command::new("rustc").args(["--print", "host-tuple"]))?.trim().into(),
    };
    let binary = built.join(PACKAGE).with_extension(if platform.contains("windows") { "exe" } else { "" });
    Ok(Build { metadata, platform, bundled, binary })
}

fn value_of(option: &str, options: &[String]) -> Option<String> {
    let mut words = options.iter().flat_map(|word| word.splitn(2, '='));
    words.find(|word| *word == option).and_then(|_| words.next()).map(String::from)
}

/// Removes a file or a folder, if there is one.
pub fn remove(path: &Path) -> Result<()> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
    .with_context(|| format!("could not remove {}", path.display()))
}

/// Copies a file, or a folder with all that is in it.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    let failure = || format!("could not copy {} to {}", from.display(), to.display());
    if !from.is_dir() {
        return fs::copy(from, to).map(drop).with_context(failure);
    }
    fs::create_dir_all(to).with_context(failure)?;
    for entry in fs::read_dir(from).with_context(failure)? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}
