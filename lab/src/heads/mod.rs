//! Makes the files in assets/.

mod fit;
mod people;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use uncross::internals::acoustics::{Basis, built_in_head_from_sofa};

use fit::Surface;
use people::{ANGLES, Person, angle_deg};

/// Larger models gain on the heads they were fitted to, but no longer on a head that was left out.
const CHOSEN: Basis = Basis { angle_spans: 12, frequency_spans: 12 };
const COMPARED: [(usize, usize); 6] = [(3, 2), (6, 4), (9, 8), (12, 12), (12, 20), (18, 30)];
const REPORTED_DEG: [f64; 4] = [10.0, 20.0, 30.0, 110.0];

/// Fits the `typical` model to every SOFA file in a folder.
pub fn fit_head(arguments: &[String]) -> Result<()> {
    let [folder] = arguments else { bail!("usage: cargo xtask fit-head FOLDER_OF_SOFA_FILES") };
    let people = people::read_folder(Path::new(folder))?;
    let everyone: Vec<&Person> = people.iter().collect();

    println!(
        "Mean separation in dB over {} heads, 500 Hz to 6.3 kHz: in-sample / leave-one-out\n",
        people.len()
    );
    let headings = REPORTED_DEG.map(|angle_deg| format!("{angle_deg} deg")).join(" | ");
    println!("| spans (angle x frequency) | {headings} | 10 to 170 deg |\n|---|---|---|---|---|---|");
    for (angle_spans, frequency_spans) in COMPARED {
        let basis = Basis { angle_spans, frequency_spans };
        let (whole, without_each) = fits(basis, &everyone)?;
        let cell = |angles: Vec<usize>| {
            let own = mean_separation_db(people.iter().map(|person| (person, &whole)), &angles);
            format!("{own:.1} / {:.1}", mean_separation_db(people.iter().zip(&without_each), &angles))
        };
        let reported = (0..ANGLES).filter(|&angle| REPORTED_DEG.contains(&angle_deg(angle)));
        let cells: Vec<String> =
            reported.map(|angle| vec![angle]).chain([(0..ANGLES).collect()]).map(cell).collect();
        let mark = if basis == CHOSEN { " (chosen)" } else { "" };
        println!("| {angle_spans} x {frequency_spans}{mark} | {} |", cells.join(" | "));
    }

    let (whole, without_each) = fits(CHOSEN, &everyone)?;
    println!("\nThe chosen model at every angle\n\n| angle | in-sample | leave-one-out |\n|---|---|---|");
    for angle in 0..ANGLES {
        let own = mean_separation_db(people.iter().map(|person| (person, &whole)), &[angle]);
        let left_out = mean_separation_db(people.iter().zip(&without_each), &[angle]);
        println!("| {} | {own:.1} | {left_out:.1} |", angle_deg(angle));
    }
    let coefficients = fit::coefficients(&whole, &fit::deviation(CHOSEN, people.iter().zip(&without_each))?);
    write_asset("typical.json", (serde_json::to_string(&coefficients)? + "\n").as_bytes())
}

/// The fit to everyone, and for each person the fit to all the others.
fn fits(basis: Basis, everyone: &[&Person]) -> Result<(Surface, Vec<Surface>)> {
    let without = |index: usize| fit::ratio(basis, &[&everyone[..index], &everyone[index + 1..]].concat());
    Ok((fit::ratio(basis, everyone)?, (0..everyone.len()).map(without).collect::<Result<_>>()?))
}

fn mean_separation_db<'a>(pairs: impl Iterator<Item = (&'a Person, &'a Surface)>, angles: &[usize]) -> f64 {
    let all: Vec<f64> = pairs
        .flat_map(|(person, fit)| {
            angles.iter().map(|&angle| person.separation_db(angle, &fit.spectrum(angle)))
        })
        .collect();
    all.iter().sum::<f64>() / all.len() as f64
}

/// Makes the built-in head from the KEMAR measurements.
pub fn built_in_head(arguments: &[String]) -> Result<()> {
    let [sofa] = arguments else { bail!("usage: cargo xtask built-in-head MIT_KEMAR.sofa") };
    write_asset("kemar.head", &built_in_head_from_sofa(Path::new(sofa))?.to_bytes())
}

fn write_asset(name: &str, bytes: &[u8]) -> Result<()> {
    let path: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("assets").join(name);
    std::fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
    println!("\nwrote {} ({} bytes)", path.display(), bytes.len());
    Ok(())
}
