//! The archive that users download.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle::{Build, CLAP, PACKAGE, VST3, copy, remove};
use crate::{licences, output_of, workspace_root};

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
    let root = build.metadata.packages.iter().find(|package| package.name == PACKAGE);
    let name =
        format!("{PACKAGE}-{}-{}", root.context("the workspace lacks uncross")?.version, build.platform);
    let folder = build.metadata.target_directory.as_std_path().join("package");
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
        let script = output_of(Command::new(&build.binary).args(["completions", shell]))?;
        fs::write(stage.join("completions").join(file), script)?;
    }
    fs::write(stage.join("THIRD-PARTY-LICENSES.txt"), licences::collect(&build.platform)?)?;

    let archive = compress(&folder, &name)?;
    remove(&stage)?;
    println!("{}", folder.join(archive).display());
    Ok(())
}

/// Returns the archive's name.
fn compress(folder: &Path, name: &str) -> Result<String> {
    let (mut tar, archive) = match std::env::var_os("SystemRoot") {
        // Windows's own tar writes zip; the one that Git puts on the path does not.
        Some(windows) => (Command::new(Path::new(&windows).join("System32/tar.exe")), format!("{name}.zip")),
        None => (Command::new("tar"), format!("{name}.tar.gz")),
    };
    // The variable keeps macOS from adding a ._ file for each entry.
    output_of(tar.current_dir(folder).env("COPYFILE_DISABLE", "1").args(["-caf", &archive, name]))?;
    Ok(archive)
}
