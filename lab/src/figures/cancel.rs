//! The figures of cancel mode on single heads.

use std::sync::Arc;

use anyhow::{Context, Result};
use uncross::analysis::{Analysis, Curve, PairReport, Tone};
use uncross::internals::analysis::seat_map_over;
use uncross::{EngineKind, Head, HeadModel, Layout, PreparedHead, Settings};

use super::manual::{Manual, Table};
use super::{ANGLES_DEG, Heads, analyse, angle_headings, heard_by_each, mean, pair_at, settings};

pub fn write(heads: &Heads, manual: &mut Manual) -> Result<()> {
    let mut table = Table::new("separation, dB", angle_headings());
    let mut row = |label: &str, report: &dyn Fn(f32, &Arc<Head>) -> Result<Curve>| -> Result<()> {
        let at = |angle_deg| {
            let curves = heads.all.iter().map(|head| report(angle_deg, head)).collect::<Result<Vec<_>>>()?;
            Ok(mean(&curves, Curve::mean_db))
        };
        table.row(label, ANGLES_DEG.into_iter().map(at).collect::<Result<Vec<_>>>()?);
        Ok(())
    };
    let typical = |angle_deg, head: &Arc<Head>| {
        let analysis = analyse_at(angle_deg, Head::built_in(), HeadModel::Typical, EngineKind::Precise)?;
        last_pair(&analysis.heard_by(head.clone()))
    };
    row("no processing", &|angle_deg, head| Ok(typical(angle_deg, head)?.plain_separation))?;
    row("`typical`", &|angle_deg, head| Ok(typical(angle_deg, head)?.separation))?;
    for &engine in EngineKind::ALL {
        row(&format!("`measured`, each head's own file, `{}`", engine.id()), &|angle_deg, head| {
            Ok(last_pair(&analyse_at(angle_deg, head.clone(), HeadModel::Measured, engine)?)?.separation)
        })?;
    }
    manual.table("heads", table)?;
    free_field(manual)?;
    seat(heads, manual)
}

fn analyse_at(angle_deg: f32, head: Arc<Head>, model: HeadModel, engine: EngineKind) -> Result<Analysis> {
    let (layout, settings) = pair_at(angle_deg, settings(|it| (it.head_model, it.engine) = (model, engine)));
    analyse(layout, head, &settings)
}

fn last_pair(analysis: &Analysis) -> Result<PairReport> {
    analysis.report().pairs.pop().context("no pair cancels")
}

fn tone(pair: &PairReport) -> &Tone {
    pair.tone.as_ref().expect("cancel mode has a tone")
}

fn free_field(manual: &mut Manual) -> Result<()> {
    let headings = ["500 Hz band", "1.25 kHz band", "500 Hz to 6.3 kHz", "colouration", "boost"];
    let mut table = Table::new("dB", headings);
    for (angle_deg, rate_hz) in [(20.0, 48e3), (30.0, 44.1e3), (30.0, 48e3), (30.0, 96e3), (110.0, 48e3)] {
        let (layout, settings) = pair_at(angle_deg, settings(|it| it.head_model = HeadModel::FreeField));
        let analysis = Analysis::new(layout, PreparedHead::new(Head::built_in(), rate_hz)?, &settings)?;
        let pair = last_pair(&analysis)?;
        let band_db =
            |hz| pair.separation.bands.iter().find(|band| band.high_hz > hz).map_or(f64::NAN, |it| it.db);
        let figures = [
            band_db(500.0),
            band_db(1250.0),
            pair.separation.mean_db(),
            tone(&pair).colouration.rms_db(),
            analysis.report().boost.peak_db,
        ];
        table.row(&format!("{angle_deg}° at {} kHz", rate_hz / 1000.0), figures);
    }
    manual.table("free field", table)
}

fn seat(heads: &Heads, manual: &mut Manual) -> Result<()> {
    const OFFSETS_CM: [f64; 6] = [0.0, 2.0, 5.0, 10.0, 20.0, 40.0];
    let mut table = Table::new("seat to the right by", OFFSETS_CM.map(|cm| format!("{cm} cm")));
    let separation_db = |settings: Settings, seat_cm: f64| -> Result<f64> {
        let listeners = heard_by_each(&analyse(Layout::Stereo, Head::built_in(), &settings)?, &heads.all);
        let maps: Vec<_> =
            listeners.iter().filter_map(|it| seat_map_over(it, vec![seat_cm], vec![0.0])).collect();
        Ok(mean(&maps, |map| map.separation_db[0][0]))
    };
    let mut row = |label, change: fn(&mut Settings, f32)| -> Result<()> {
        let at = |cm: f64| separation_db(settings(|it| change(it, cm as f32)), cm);
        table.row(label, OFFSETS_CM.into_iter().map(at).collect::<Result<Vec<_>>>()?);
        Ok(())
    };
    row("30°, no processing", |it, _| it.front_amount = 0.0)?;
    row("30°, `listener_x` left at 0", |_, _| ())?;
    row("30°, `listener_x` set to match", |it, cm| it.listener_x = cm)?;
    row("10°, `listener_x` left at 0", |it, _| it.speaker_angle = 10.0)?;
    row("10°, `listener_x` set to match", |it, cm| (it.speaker_angle, it.listener_x) = (10.0, cm))?;
    manual.table("seat", table)
}
