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
        Some(("figures", rest)) => figures::run(rest),
        Some(("bench", rest)) => bench::run(rest),
        _ => bail!("expected fit-head, built-in-head, figures or bench"),
    }
}
