//! Redraws the plots and tables of docs/measurements.md, and writes docs/parameters.md.

mod array;
mod cancel;
mod manual;
mod race;
mod sources;

use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use manual::Manual;
use uncross::analysis::{Analysis, to_svg};
use uncross::internals::analysis::parameter_reference;
use uncross::{Head, Layout, PreparedHead, Settings};

const RATE_HZ: f64 = 48_000.0;

/// Without a folder of data, only the parameter reference is written.
pub fn run(arguments: &[String]) -> Result<()> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let folder = match arguments {
        [] => None,
        [folder] => Some(Path::new(folder)),
        _ => bail!("usage: cargo xtask figures [DIR], where DIR/heads holds SOFA files"),
    };
    fs::write(docs.join("parameters.md"), parameter_reference())?;
    let Some(folder) = folder else {
        println!(
            "Wrote docs/parameters.md. For the measurements too, name a folder that holds heads/*.sofa."
        );
        return Ok(());
    };
    let people = People::read(&folder.join("heads"))?;
    let mut manual = Manual::open(&docs)?;
    cancel::write(&people, &mut manual)?;
    sources::write(&people, &mut manual)?;
    array::write(&people, &mut manual)?;
    let example = analyse(Layout::Stereo, Head::built_in(), &Settings::default())?.heard_by(people.kemar());
    manual.plot("analyze", to_svg(&example.report(), example.seat_map(20.0, 41).as_ref(), None));
    manual.save()
}

/// The heads that listen.
struct People {
    all: Vec<Arc<Head>>,
    /// The index of the one that the built-in head was made from.
    kemar: usize,
}

impl People {
    fn read(folder: &Path) -> Result<Self> {
        let entries = fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
        let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sofa")));
        paths.sort();
        let kemar = paths.iter().position(|path| path.ends_with("MIT_KEMAR.sofa"));
        let kemar = kemar.with_context(|| format!("{} holds no MIT_KEMAR.sofa", folder.display()))?;
        ensure!(paths.len() > 1, "{} holds no head but KEMAR", folder.display());
        let all = paths.iter().map(|path| Ok(Arc::new(Head::from_sofa(path)?))).collect::<Result<_>>()?;
        Ok(Self { all, kemar })
    }

    fn kemar(&self) -> Arc<Head> {
        self.all[self.kemar].clone()
    }

    fn others(&self) -> Vec<Arc<Head>> {
        [&self.all[..self.kemar], &self.all[self.kemar + 1..]].concat()
    }
}

/// The defaults, with a change.
fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

fn analyse(layout: Layout, head: Arc<Head>, settings: &Settings) -> Result<Analysis> {
    Ok(Analysis::new(layout, PreparedHead::new(head, RATE_HZ)?, settings)?)
}

/// The same filters, heard by each of `listeners`.
fn heard_by_each(analysis: &Analysis, listeners: &[Arc<Head>]) -> Vec<Analysis> {
    listeners.iter().map(|listener| analysis.clone().heard_by(listener.clone())).collect()
}

fn mean<T>(items: &[T], value: impl Fn(&T) -> f64) -> f64 {
    items.iter().map(value).sum::<f64>() / items.len() as f64
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_parameter_reference_is_current() {
        let saved = include_str!("../../../docs/parameters.md").replace("\r\n", "\n");
        assert!(saved == super::parameter_reference(), "run `cargo xtask figures`");
    }
}
