//! What a macOS bundle needs beyond the bundler's work.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::output_of;

/// The target that stands for both processors in one file.
pub const UNIVERSAL: &str = "universal-apple-darwin";
pub const PROCESSORS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

/// The bundler writes its own identifier and version 1.0.0, and hosts tell by these whether to scan again.
pub fn identify(bundle: &Path, version: &str) -> Result<()> {
    let format = bundle.extension().context("a bundle's name ends in its format")?.to_string_lossy();
    fs::write(bundle.join("Contents/Info.plist"), property_list(&format, version))?;
    // The signature covers the list, and Apple silicon loads nothing unsigned.
    output_of(Command::new("codesign").args(["--force", "--sign", "-"]).arg(bundle)).map(drop)
}

pub fn join(parts: &[impl AsRef<Path>], whole: &Path) -> Result<()> {
    fs::create_dir_all(whole.parent().context("the binary has no folder")?)?;
    output_of(
        Command::new("lipo").arg("-create").args(parts.iter().map(AsRef::as_ref)).arg("-output").arg(whole),
    )
    .map(drop)
}

fn property_list(format: &str, version: &str) -> String {
    let entries = [
        ("CFBundleExecutable", "Uncross"),
        ("CFBundleIdentifier", &format!("org.uncross.{format}")),
        ("CFBundleName", "Uncross"),
        ("CFBundlePackageType", "BNDL"),
        ("CFBundleShortVersionString", version),
        ("CFBundleVersion", version),
    ]
    .map(|(key, value)| format!("  <key>{key}</key><string>{value}</string>\n"))
    .concat();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n{entries}  \
         <key>NSHighResolutionCapable</key><true/>\n</dict>\n</plist>\n"
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_format_has_our_identifier_and_version() {
        let list = super::property_list("clap", "1.2.3");
        assert!(list.contains("<key>CFBundleIdentifier</key><string>org.uncross.clap</string>"));
        assert!(list.contains("<key>CFBundleShortVersionString</key><string>1.2.3</string>"));
    }
}
