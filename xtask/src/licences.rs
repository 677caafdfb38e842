//! The licences of the crates that are linked into a release.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::MetadataCommand;

use crate::bundle::PACKAGE;
use crate::{cargo, output_of};

const HEADING: &str =
    "Uncross contains the crates below, unmodified. The source of each is at the address given, and
at https://crates.io/crates/NAME/VERSION. The licence texts that they ship follow the list. A crate that
ships none is under the standard text of the licence that the list names, by the authors named there.\n\n";

pub fn collect(platform: &str) -> Result<String> {
    // The metadata's own graph has the features of tests and tools switched on too; this one does not.
    let tree = output_of(cargo("tree").args(["--package", PACKAGE, "--target", platform]).args([
        "--edges=normal,no-proc-macro",
        "--prefix=none",
        "--format={p}",
    ]))?;
    let linked: BTreeSet<&str> = tree.lines().filter_map(|line| line.split(" (").next()).collect();
    let metadata =
        MetadataCommand::new().other_options(["--filter-platform".into(), platform.into()]).exec()?;

    let mut report = String::from(HEADING);
    let mut users_of_text: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for package in metadata.packages.iter().filter(|package| package.source.is_some()) {
        let label = format!("{} v{}", package.name, package.version);
        if !linked.contains(label.as_str()) {
            continue;
        }
        let licence = package.license.as_deref().or(package.license_file.as_ref().map(|file| file.as_str()));
        writeln!(report, "{label}: {}", licence.with_context(|| format!("{label} states no licence"))?)?;
        for detail in package.repository.iter().chain(&package.authors) {
            writeln!(report, "    {detail}")?;
        }
        for file in licence_files(package.manifest_path.as_std_path().with_file_name("").as_path())? {
            let text = String::from_utf8_lossy(&fs::read(file)?).replace('\r', "");
            users_of_text.entry(text.trim_end().into()).or_default().insert(label.clone());
        }
    }
    for (text, users) in users_of_text {
        let (rule, users) = ("=".repeat(100), Vec::from_iter(users).join(", "));
        write!(report, "\n{rule}\n{users}\n{rule}\n\n{text}\n")?;
    }
    Ok(report)
}

/// Looks in every folder, since embedded fonts and sources bring licences of their own.
fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_named_so = ["licen", "copying", "copyright", "notice"].iter().any(|word| name.contains(word));
        let is_beside_fonts = folder.ends_with("fonts") && name.ends_with(".txt");
        if path.is_dir() {
            files.extend(licence_files(&path)?);
        } else if (is_named_so || is_beside_fonts || folder.ends_with("LICENSES")) && !name.ends_with(".rs") {
            files.push(path);
        }
    }
    Ok(files)
}
