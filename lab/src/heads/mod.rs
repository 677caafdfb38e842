//! Makes the files in assets/.

pub mod fit;
pub mod people;
pub mod statistics;
pub mod surface;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use uncross::internals::acoustics::{Basis, built_in_head_from_sofa};

use fit::{FOLDS, Fold};
use people::{ANGLES, Person, angle_deg, separation_db};
use statistics::mean;

/// A larger model gains nothing more on people who were left out, and loses on a laboratory that was.
pub const CHOSEN: Basis = Basis { angle_spans: 24, frequency_spans: 36 };
const COMPARED: [(usize, usize); 5] = [(6, 4), (12, 12), (18, 24), (24, 36), (24, 60)];
const REPORTED_DEG: [f64; 4] = [10.0, 20.0, 30.0, 110.0];

/// Fits the `typical` model to every SOFA file in a folder.
pub fn fit_head(arguments: &[String]) -> Result<()> {
    let [folder] = arguments else { bail!("usage: cargo xtask fit-head FOLDER_OF_SOFA_FILES") };
    let people = people::read_folder(Path::new(folder))?;
    let everyone: Vec<&Person> = people.iter().collect();
    let coefficients = fit::coefficients(CHOSEN, &everyone)?;
    write_asset("typical.json", (serde_json::to_string(&coefficients)? + "\n").as_bytes())?;
    compare_sizes(&everyone)
}

fn compare_sizes(people: &[&Person]) -> Result<()> {
    let has_laboratories = people.iter().any(|person| person.laboratory != people[0].laboratory);
    println!(
        "\nMean separation in dB over {} people, 500 Hz to 6.3 kHz: left out by fifths / by laboratory\n",
        people.len()
    );
    let headings = REPORTED_DEG.map(|angle_deg| format!("{angle_deg}°")).join(" | ");
    println!("| spans (angle × frequency) | {headings} | 5° to 175° |\n|---|---|---|---|---|---|");
    for (angle_spans, frequency_spans) in COMPARED {
        let basis = Basis { angle_spans, frequency_spans };
        let mut ways = vec![fit::folds(basis, people, |index| index % FOLDS)?];
        if has_laboratories {
            ways.push(fit::folds(basis, people, |index| &people[index].laboratory)?);
        }
        let cell = |angles: Vec<usize>| {
            let figures = ways.iter().map(|folds| format!("{:.2}", mean_separation_db(folds, &angles)));
            figures.collect::<Vec<_>>().join(" / ")
        };
        let reported = (0..ANGLES).filter(|&angle| REPORTED_DEG.contains(&angle_deg(angle)));
        let cells: Vec<String> =
            reported.map(|angle| vec![angle]).chain([(0..ANGLES).collect()]).map(cell).collect();
        let mark = if basis == CHOSEN { " (used)" } else { "" };
        println!("| {angle_spans} × {frequency_spans}{mark} | {} |", cells.join(" | "));
    }
    Ok(())
}

fn mean_separation_db(folds: &[Fold], angles: &[usize]) -> f64 {
    let folds: Vec<&Fold> = folds.iter().collect();
    mean(angles.iter().flat_map(|&angle| {
        fit::strangers(&folds, angle).map(move |(powers, ratio)| separation_db(powers, angle, ratio))
    }))
}

/// Makes the built-in head from the KEMAR measurements.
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
