//! The archive that users download.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle::{Build, CLAP, PACKAGE, VST3, copy, remove};
use crate::{cargo, cross, licences, macos, output_of, workspace_root};

/// Each shell, and the name under which it looks for completions.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "uncross.bash"),
    ("zsh", "_uncross"),
    ("fish", "uncross.fish"),
    ("powershell", "_uncross.ps1"),
    ("elvish", "uncross.elv"),
];

/// Files of the workspace, and their names in the archive.
const DOCUMENTS: [(&str, &str); 6] = [
    ("README.md", "README.md"),
    ("LICENSE", "LICENSE"),
    ("docs", "docs"),
    ("presets", "presets"),
    ("xtask/archive/CREDITS.md", "CREDITS.md"),
    ("xtask/archive/INSTALL.md", "INSTALL.md"),
];

pub fn package(build: &Build) -> Result<()> {
    let name = format!("{PACKAGE}-{}-{}", build.version, build.platform);
    let folder = build.target_dir.join("package");
    let stage = folder.join(&name);
    remove(&stage)?;
    fs::create_dir_all(stage.join("completions"))?;

    for bundle in [VST3, CLAP] {
        copy(&build.bundled.join(bundle), &stage.join(bundle))?;
    }
    copy(&build.binary, &stage.join(build.binary.file_name().context("the binary has no name")?))?;
    for (from, to) in DOCUMENTS {
        copy(&workspace_root().join(from), &stage.join(to))?;
    }
    for (shell, file) in COMPLETIONS {
        let script = output_of(runnable_binary(build)?.args(["completions", shell]))?;
        fs::write(stage.join("completions").join(file), script)?;
    }
    let platform = if build.platform == macos::UNIVERSAL { macos::PROCESSORS[0] } else { &build.platform };
    fs::write(stage.join("THIRD-PARTY-LICENSES.txt"), licences::collect(platform)?)?;

    let archive = compress(&folder, &name, platform.contains("windows"))?;
    remove(&stage)?;
    println!("{}", folder.join(archive).display());
    Ok(())
}

/// The command line in a form that runs here. For a foreign archive, `UNCROSS` can name one and save a build.
fn runnable_binary(build: &Build) -> Result<Command> {
    if !cross::is_foreign(&build.platform)? {
        return Ok(Command::new(&build.binary));
    }
    Ok(std::env::var_os("UNCROSS").map(Command::new).unwrap_or_else(|| {
        let mut run = cargo("run");
        run.args(["--quiet", "--bin", PACKAGE, "--no-default-features", "--features=cli", "--"]);
        run
    }))
}

/// Returns the archive's name.
fn compress(folder: &Path, name: &str, is_for_windows: bool) -> Result<String> {
    let archive = format!("{name}.{}", if is_for_windows { "zip" } else { "tar.gz" });
    // Only libarchive's tar writes zip. Windows has it, but Git puts another on the path.
    let mut tar = match std::env::var_os("SystemRoot") {
        Some(windows) => Command::new(Path::new(&windows).join("System32/tar.exe")),
        None => Command::new(if is_for_windows { "bsdtar" } else { "tar" }),
    };
    // The variable keeps macOS from adding a ._ file for each entry.
    output_of(tar.current_dir(folder).env("COPYFILE_DISABLE", "1").args(["-caf", &archive, name]))?;
    Ok(archive)
}
