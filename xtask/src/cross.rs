//! Cargo for another system than this one.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{output_of, workspace_root};

/// Debian's toolchain comes with the source of its standard library, and so can build one for any target.
const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";

pub fn host() -> Result<String> {
    Ok(output_of(Command::new("rustc").args(["--print", "host-tuple"]))?.trim().into())
}

/// Whether what is built for `target` is of no use on this system. A Mac bundles for both its processors.
pub fn is_foreign(target: &str) -> Result<bool> {
    Ok(target != host()? && !(cfg!(target_os = "macos") && target.ends_with("apple-darwin")))
}

/// A folder of its own keeps foreign bundles from replacing those that are installed from.
pub fn target_dir(native: &Path) -> PathBuf {
    native.join("cross")
}

/// A cargo command that can build for `target`, and run its tests where an emulator exists.
pub fn cargo(subcommand: &str, target: &str, native_target_dir: &Path) -> Result<Command> {
    let mut command = crate::cargo(subcommand);
    if !has_standard_library(target)? {
        ensure!(
            has_debian_source(),
            "Rust has no standard library for {target}. Run `rustup target add {target}`, or on Debian \
             `apt-get install rustc-web cargo-web rust-web-src`"
        );
        let arguments: Vec<_> = command.get_args().map(ToOwned::to_owned).collect();
        command = Command::new(DEBIAN_CARGO);
        command.args(arguments).arg("-Zbuild-std=std,panic_unwind");
        command.env("RUSTC", DEBIAN_RUSTC).env("RUSTC_BOOTSTRAP", "1").env_remove("LD_LIBRARY_PATH");
    }
    command.env("CARGO_TARGET_DIR", target_dir(native_target_dir));

    let mut default_to = |key: &str, value: &str| {
        let variable = format!("CARGO_TARGET_{}_{key}", target.replace('-', "_").to_uppercase());
        if std::env::var_os(&variable).is_none() {
            command.env(variable, value);
        }
    };
    match target {
        // Cargo starts tests in the folder of their package, and splits a runner at spaces.
        "x86_64-pc-windows-gnu" if cfg!(unix) => default_to("RUNNER", "tests/windows/wine.sh"),
        "aarch64-unknown-linux-gnu" => {
            default_to("LINKER", "aarch64-linux-gnu-gcc");
            default_to("RUNNER", "qemu-aarch64 -L /usr/aarch64-linux-gnu");
        }
        _ => {}
    }
    command.current_dir(workspace_root());
    Ok(command)
}

fn has_standard_library(target: &str) -> Result<bool> {
    let folder = output_of(Command::new("rustc").args(["--print", "target-libdir", "--target", target]))?;
    Ok(Path::new(folder.trim()).is_dir())
}

fn has_debian_source() -> bool {
    output_of(Command::new(DEBIAN_RUSTC).args(["--print", "sysroot"]))
        .is_ok_and(|root| Path::new(root.trim()).join("lib/rustlib/src/rust/library").is_dir())
}
