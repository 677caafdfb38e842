//! Makes the files in assets/.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use uncross::internals::acoustics::built_in_head_from_sofa;

pub fn fit_head(_arguments: &[String]) -> anyhow::Result<()> {
    anyhow::bail!("not built")
}

pub fn built_in_head(arguments: &[String]) -> Result<()> {
    let [sofa] = arguments else { bail!("usage: cargo xtask built-in-head MIT_KEMAR.sofa") };
    write_asset("kemar.head", &built_in_head_from_sofa(Path::new(sofa))?.to_bytes())
}

fn write_asset(name: &str, bytes: &[u8]) -> Result<()> {
    let path: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("assets").join(name);
    std::fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
    println!("wrote {} ({} bytes)", path.display(), bytes.len());
    Ok(())
}
