//! One build of the library and the binary, and the plugin bundles made from it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;

use crate::{cargo, cross, macos, output_of, workspace_root};

pub const PACKAGE: &str = "uncross";
pub const VST3: &str = "Uncross.vst3";
pub const CLAP: &str = "Uncross.clap";

pub struct Build {
    pub version: String,
    pub target_dir: PathBuf,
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
    let target = take_value("--target", &mut options);
    let is_release = options.extract_if(.., |option| option == "--release" || option == "-r").count() > 0;
    let profile = take_value("--profile", &mut options)
        .unwrap_or_else(|| if is_release { "release" } else { default_profile }.into());

    let metadata = MetadataCommand::new().no_deps().exec()?;
    let root = metadata.packages.iter().find(|package| package.name == PACKAGE);
    let version = root.context("the workspace lacks uncross")?.version.to_string();
    let target_dir = metadata.target_directory.into_std_path_buf();
    let platform = target.clone().map_or_else(cross::host, Ok)?;
    let (is_foreign, is_universal) = (cross::is_foreign(&platform)?, platform == macos::UNIVERSAL);
    ensure!(cfg!(target_os = "macos") || !platform.ends_with("darwin"), "only a Mac can link for {platform}");

    let targets: Vec<&str> =
        if is_universal { macos::PROCESSORS.into() } else { target.as_deref().into_iter().collect() };
    let mut command =
        if is_foreign { cross::cargo("build", &platform, &target_dir)? } else { cargo("build") };
    command.args(["--package", PACKAGE, "--profile", &profile]).args(&options);
    output_of(command.args(targets.iter().flat_map(|target| ["--target", target])))?;

    let built = if is_foreign { cross::target_dir(&target_dir) } else { target_dir.clone() };
    let folder = if profile == "dev" { "debug" } else { &profile };
    let bundled = bundle(&built, folder, target.as_deref())?;
    if platform.ends_with("darwin") {
        [VST3, CLAP].iter().try_for_each(|name| macos::identify(&bundled.join(name), &version))?;
    }

    let extension = if platform.contains("windows") { "exe" } else { "" };
    let binary_for = |target: &str| built.join(target).join(folder).join(PACKAGE).with_extension(extension);
    let binary = binary_for(target.as_deref().unwrap_or_default());
    if is_universal {
        macos::join(&macos::PROCESSORS.map(binary_for), &binary)?;
    }
    Ok(Build { version, target_dir, platform, bundled, binary })
}

/// Returns the folder of the bundles.
fn bundle(target_dir: &Path, profile_folder: &str, target: Option<&str>) -> Result<PathBuf> {
    let bundled = target_dir.join("bundled");
    // A VST3 bundle would keep the libraries of earlier targets.
    [VST3, CLAP].iter().try_for_each(|name| remove(&bundled.join(name)))?;
    // The bundler takes the profile for the name of its folder.
    let mut options = vec![format!("--profile={profile_folder}")];
    options.extend(target.map(|target| format!("--target={target}")));
    nice_plug_xtask::bundle(target_dir, PACKAGE, &options, target == Some(macos::UNIVERSAL))?;

    // It also takes the command line for a standalone form of the plugin.
    for standalone in ["Uncross", "Uncross.exe", "Uncross.app"].map(|name| bundled.join(name)) {
        if standalone.exists() {
            remove(&standalone)?;
            eprintln!("Removed '{}', which is only the command line", standalone.display());
        }
    }
    Ok(bundled)
}

/// Removes `--option VALUE` or `--option=VALUE`, and returns the value.
pub fn take_value(option: &str, options: &mut Vec<String>) -> Option<String> {
    let at = options.iter().position(|word| word.split('=').next() == Some(option))?;
    match options.remove(at).split_once('=') {
        Some((_, value)) => Some(value.into()),
        None => (at < options.len()).then(|| options.remove(at)),
    }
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
