//! The figures of virtual and headphones modes.

use std::sync::Arc;

use anyhow::{Context, Result};
use uncross::analysis::{Analysis, SourceReport};
use uncross::{EngineKind, Head, HeadModel, Layout, Mode};

use super::manual::{Manual, Table};
use super::{Heads, analyse, heard_by_each, mean, settings};

/// Each heading with the channels of 5.1 that it stands for.
const GROUPS: [(&str, &[&str]); 3] = [("L, R", &["L", "R"]), ("C", &["C"]), ("Ls, Rs", &["Ls", "Rs"])];

pub fn write(heads: &Heads, manual: &mut Manual) -> Result<()> {
    virtual_surround(heads, manual)?;
    headphones(heads, manual)
}

fn five_one(head: Arc<Head>, mode: Mode, model: HeadModel, engine: EngineKind) -> Result<Analysis> {
    analyse(
        Layout::Surround51,
        head,
        &settings(|it| (it.mode, it.head_model, it.engine) = (mode, model, engine)),
    )
}

fn sources(listeners: &[Analysis]) -> Vec<SourceReport> {
    listeners.iter().flat_map(|listener| listener.report().sources).collect()
}

fn level_miss_db(source: &SourceReport) -> f64 {
    (source.cues.level_difference_db - source.real_cues.level_difference_db).abs()
}

fn time_miss_us(source: &SourceReport) -> f64 {
    (source.cues.time_difference_us - source.real_cues.time_difference_us).abs()
}

/// The same sources as a plain downmix delivers them.
fn downmixed(mut sources: Vec<SourceReport>) -> Result<Vec<SourceReport>> {
    for source in &mut sources {
        (source.error, source.cues) =
            source.plain_error.take().zip(source.plain_cues).context("no downmix")?;
    }
    Ok(sources)
}

fn virtual_surround(heads: &Heads, manual: &mut Manual) -> Result<()> {
    let cues = ["Ls, Rs: level difference off by, dB", "time difference off by, µs"];
    let mut table = Table::new("error, dB", GROUPS.map(|(heading, _)| heading).into_iter().chain(cues));
    let mut row = |label: &str, sources: Vec<SourceReport>| {
        let groups =
            GROUPS.map(|(_, names)| sources.iter().filter(|it| names.contains(&it.name)).collect::<Vec<_>>());
        let errors = groups.iter().map(|group| mean(group, |source| source.error.mean_db()));
        table.row(
            label,
            errors.chain([level_miss_db, time_miss_us].map(|miss| mean(&groups[2], |it| miss(it)))),
        );
    };
    let played = |head, model| five_one(head, Mode::Virtual, model, EngineKind::Precise);
    for (who, listeners) in [("KEMAR", vec![heads.kemar()]), ("other heads", heads.others())] {
        let heard =
            |model| anyhow::Ok(sources(&heard_by_each(&played(Head::built_in(), model)?, &listeners)));
        let typical = heard(HeadModel::Typical)?;
        row(&format!("{who}: plain downmix"), downmixed(typical.clone())?);
        row(&format!("{who}: `typical`"), typical);
        row(&format!("{who}: `measured`, built-in head"), heard(HeadModel::Measured)?);
    }
    let own = heads.others().into_iter().map(|head| played(head, HeadModel::Measured));
    row("other heads: `measured`, own file", sources(&own.collect::<Result<Vec<_>>>()?));
    manual.table("virtual", table)
}

fn headphones(heads: &Heads, manual: &mut Manual) -> Result<()> {
    let headings = EngineKind::ALL.iter().flat_map(|engine| {
        [
            format!("`{}`: level difference, dB", engine.id()),
            "time difference, µs".into(),
            "tone, dB rms".into(),
        ]
    });
    let mut table = Table::new("off by", headings);
    for head in &heads.all {
        let mut figures = Vec::new();
        for &engine in EngineKind::ALL {
            let sources = sources(&[five_one(head.clone(), Mode::Headphones, HeadModel::Measured, engine)?]);
            let misses: [fn(&SourceReport) -> f64; 3] = [level_miss_db, time_miss_us, |it| it.tone.rms_db()];
            figures.extend(misses.map(|miss| sources.iter().map(miss).fold(0.0, f64::max)));
        }
        table.row(&head.name().replace(|letter: char| !letter.is_alphanumeric(), " "), figures);
    }
    manual.table("headphones", table)
}
