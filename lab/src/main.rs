//! Fits, measurements and figures. `cargo xtask` runs these commands.

mod bench;
mod figures;
mod heads;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.split_first().map(|(command, rest)| (command.as_str(), rest)) {
        Some(("fit-head", rest)) => heads::fit_head(rest),
        Some(("built-in-head", rest)) => heads::built_in_head(rest),
        Some(("live-head", _)) => live_head(),
        Some(("figures", rest)) => figures::run(rest),
        Some(("bench", rest)) => bench::run(rest),
        _ => bail!("expected fit-head, built-in-head, live-head, figures or bench"),
    }
}

/// Reduces the built-in head for the live engine.
fn live_head() -> Result<()> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/kemar.live");
    std::fs::write(path, uncross::internals::design::ready_made_live_head()?)?;
    println!("wrote assets/kemar.live");
    Ok(())
}
