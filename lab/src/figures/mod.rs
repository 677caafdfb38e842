//! Redraws the plots and tables of docs/measurements.md, and writes docs/parameters.md.

mod array;
mod cancel;
mod manual;
mod people;
mod race;
mod rooms;
mod sources;
mod stranger;

use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use manual::{Manual, Table};
use stranger::Strangers;
use uncross::analysis::{Analysis, to_svg};
use uncross::internals::analysis::parameter_reference;
use uncross::{Head, Layout, PreparedHead, Settings};

use crate::heads::people::{read_folder, sofa_files};

const RATE_HZ: f64 = 48_000.0;
const ANGLES_DEG: [f32; 4] = [10.0, 20.0, 30.0, 110.0];
/// The index of the angle whose tone and spread are given.
const USUAL: usize = 2;

/// Without a folder of data, only the parameter reference is written.
pub fn run(arguments: &[String]) -> Result<()> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let folder = match arguments {
        [] => None,
        [folder] => Some(Path::new(folder)),
        _ => bail!("usage: cargo xtask figures [DIR], where DIR holds heads, people and rooms"),
    };
    fs::write(docs.join("parameters.md"), parameter_reference())?;
    let Some(folder) = folder else {
        println!("Wrote docs/parameters.md. For the measurements too, name a folder of data.");
        return Ok(());
    };
    let heads = Heads::read(&folder.join("heads"))?;
    let mut manual = Manual::open(&docs)?;
    let people = read_folder(&folder.join("people"))?;
    let strangers = Strangers::new(&people)?;
    let headings = ["no processing", "recursive canceller", "Uncross", "calibrated on another day"];
    let mut summary = Table::new("", headings);
    people::write(&strangers, &mut manual, &mut summary)?;
    let race_at = |angle_deg| people::race_for(&strangers.at(angle_deg));
    rooms::write(&folder.join("rooms"), race_at, &mut manual, &mut summary)?;
    cancel::write(&heads, &mut manual)?;
    sources::write(&heads, &mut manual)?;
    array::write(&heads, &mut manual)?;
    let example = analyse(Layout::Stereo, Head::built_in(), &Settings::default())?.heard_by(heads.kemar());
    manual.plot("analyze", to_svg(&example.report(), example.seat_map(20.0, 41).as_ref(), None));
    println!("For README.md; rooms are direct / early / whole, in dB\n{}", summary.text);
    manual.save()
}

/// Heads that are no part of the fit, and that listen after an import.
struct Heads {
    all: Vec<Arc<Head>>,
    /// The index of the one that the built-in head was made from.
    kemar: usize,
}

impl Heads {
    fn read(folder: &Path) -> Result<Self> {
        let paths = sofa_files(folder)?;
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

fn angle_headings() -> [String; 4] {
    ANGLES_DEG.map(|angle| format!("{angle}°"))
}

/// The front pair of stereo, or beyond its range the surrounds of 5.1: in both, the last pair.
fn pair_at(angle_deg: f32, mut settings: Settings) -> (Layout, Settings) {
    if angle_deg < 80.0 {
        settings.speaker_angle = angle_deg;
        (Layout::Stereo, settings)
    } else {
        settings.surround_angle = angle_deg;
        (Layout::Surround51, settings)
    }
}

fn analyse(layout: Layout, head: Arc<Head>, settings: &Settings) -> Result<Analysis> {
    Ok(Analysis::new(layout, PreparedHead::new(head, RATE_HZ)?, settings)?)
}

/// The same filters, heard by each of `listeners`.
fn heard_by_each(analysis: &Analysis, listeners: &[Arc<Head>]) -> Vec<Analysis> {
    listeners.iter().map(|listener| analysis.clone().heard_by(listener.clone())).collect()
}

fn mean<T>(items: &[T], value: impl Fn(&T) -> f64) -> f64 {
    crate::heads::statistics::mean(items.iter().map(value))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_parameter_reference_is_current() {
        let saved = include_str!("../../../docs/parameters.md").replace("\r\n", "\n");
        assert!(saved == super::parameter_reference(), "run `cargo xtask figures`");
    }
}
