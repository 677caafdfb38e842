//! Building, installing and packaging, and the way in to the measurements in `lab`.

mod bundle;
mod cross;
mod install;
mod licences;
mod macos;
mod package;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

const USAGE: &str = "Usage: cargo xtask COMMAND

  bundle uncross [--release]  Build target/bundled/Uncross.vst3 and Uncross.clap
  install                     Build them for release, and copy them to your plugin folders
  package                     Build an archive for release in target/package
  cross COMMAND --target T    Run a cargo command for another system; tests run in Wine or qemu
  fit-head DIR                Fit the typical head to the people in DIR
  built-in-head FILE          Make the compact built-in head from a SOFA file
  live-head                   Make the live engine's ready filters for the built-in head
  figures [DATA]              Redraw the plots and tables in docs/
  bench [SECTION...]          Time the plugin, engine, calls, tracking, convolver or render

bundle, install and package pass further options, such as --target or --profile, to cargo build.
The target universal-apple-darwin holds both of a Mac's processors.";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((command, rest)) = arguments.split_first() else { bail!("no command was given\n\n{USAGE}") };
    let wants_help = |argument: &String| argument == "--help" || argument == "-h";
    match command.as_str() {
        "fit-head" | "built-in-head" | "live-head" | "figures" => lab("dev", &arguments),
        "bench" => lab("release", &arguments),
        _ if command == "help" || arguments.iter().any(wants_help) => {
            println!("{USAGE}");
            Ok(())
        }
        "bundle" => bundle::build(rest, "dev").map(drop),
        "install" => install::install(&bundle::build(rest, "release")?),
        "package" => package::package(&bundle::build(rest, "release")?),
        "cross" => cross_cargo(rest),
        _ => bail!("there is no command {command:?}\n\n{USAGE}"),
    }
}

/// Runs in the caller's folder, so that relative paths mean what they did.
fn lab(profile: &str, arguments: &[String]) -> Result<()> {
    exit_with(cargo("run").args(["--package", "lab", "--profile", profile, "--"]).args(arguments))
}

fn cross_cargo(arguments: &[String]) -> Result<()> {
    let mut options = arguments.to_vec();
    let target = bundle::take_value("--target", &mut options).context("cross needs --target")?;
    let (subcommand, options) = options.split_first().context("cross needs a command, such as check")?;
    let target_dir = cargo_metadata::MetadataCommand::new().no_deps().exec()?.target_directory;
    exit_with(
        cross::cargo(subcommand, &target, target_dir.as_ref())?.args(["--target", &target]).args(options),
    )
}

fn exit_with(cargo: &mut Command) -> Result<()> {
    std::process::exit(cargo.status().context("could not start cargo")?.code().unwrap_or(1))
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

fn cargo(subcommand: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.arg(subcommand).arg("--manifest-path").arg(workspace_root().join("Cargo.toml"));
    command
}

/// What a command prints, if it succeeds. Its messages go to the terminal.
fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command
        .stderr(std::process::Stdio::inherit())
        .output()
        .with_context(|| format!("could not start {name}"))?;
    ensure!(output.status.success(), "{name} failed ({})", output.status);
    Ok(String::from_utf8(output.stdout)?)
}
