//! The figures of cancel mode.

use std::sync::Arc;

use anyhow::{Context, Result};
use uncross::analysis::{Analysis, Curve, PairReport, Tone};
use uncross::internals::analysis::{Axis, Lines, Panel, RivalScorer, Series, Style, page, seat_map_over};
use uncross::{EngineKind, Head, HeadModel, Layout, PreparedHead, Settings};

use super::manual::{Manual, Table};
use super::race::Race;
use super::{People, analyse, heard_by_each, mean, settings};

const ANGLES_DEG: [f32; 4] = [10.0, 20.0, 30.0, 110.0];
/// The index of the angle whose tone is given and whose curves are drawn.
const USUAL: usize = 2;

/// One way to cancel: for each angle, what each listener gets.
struct Row {
    label: &'static str,
    reports: Vec<Vec<PairReport>>,
}

pub fn write(people: &People, manual: &mut Manual) -> Result<()> {
    let rows = |engine| -> Result<Vec<Row>> {
        let (all, others) = (&people.all[..], &people.others()[..]);
        Ok(vec![
            Row::of_model("`free-field`", HeadModel::FreeField, engine, all)?,
            Row::of_model("`sphere`", HeadModel::Sphere, engine, all)?,
            Row::of_model("`typical`", HeadModel::Typical, engine, all)?,
            Row::of_model("`measured`, built-in head, on the others", HeadModel::Measured, engine, others)?,
            Row::of_own_heads(engine, all)?,
        ])
    };
    let (precise, live) = (rows(EngineKind::Precise)?, rows(EngineKind::Live)?);
    head_models(people, &precise, manual)?;

    let mut table =
        Table::new("dB", angle_headings().into_iter().chain(["worst change from precise".into()]));
    for (precise, live) in precise.iter().zip(&live) {
        let changes_db =
            live.separations_db().zip(precise.separations_db()).map(|(live, other)| live - other);
        table.row(live.label, live.separations_db().chain(changes_db.reduce(f64::min)));
    }
    manual.table("live", table)?;
    free_field(manual)?;
    seat(people, manual)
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

impl Row {
    fn new(label: &'static str, at: impl FnMut(f32) -> Result<Vec<PairReport>>) -> Result<Self> {
        Ok(Self { label, reports: ANGLES_DEG.into_iter().map(at).collect::<Result<_>>()? })
    }

    fn of_model(
        label: &'static str,
        model: HeadModel,
        engine: EngineKind,
        people: &[Arc<Head>],
    ) -> Result<Self> {
        Self::new(label, |angle_deg| {
            let analysis = analyse_at(angle_deg, Head::built_in(), model, engine)?;
            heard_by_each(&analysis, people).iter().map(last_pair).collect()
        })
    }

    fn of_own_heads(engine: EngineKind, people: &[Arc<Head>]) -> Result<Self> {
        Self::new("`measured`, each listener's own file", |angle_deg| {
            let own = |head: &Arc<Head>| {
                last_pair(&analyse_at(angle_deg, head.clone(), HeadModel::Measured, engine)?)
            };
            people.iter().map(own).collect()
        })
    }

    fn separations_db(&self) -> impl Iterator<Item = f64> {
        self.reports.iter().map(|reports| mean(reports, |report| report.separation.mean_db()))
    }

    fn series(&self, label: &str, curve: fn(&PairReport) -> &Curve) -> Series {
        let reports = &self.reports[USUAL];
        let mut series = Series::of(label, curve(&reports[0]), Style::Solid);
        for (band, (_, db)) in series.points.iter_mut().enumerate() {
            *db = mean(reports, |report| curve(report).bands[band].db);
        }
        series
    }
}

fn head_models(people: &People, models: &[Row], manual: &mut Manual) -> Result<()> {
    let listeners_at = |angle_deg| -> Result<_> {
        let analysis = analyse_at(angle_deg, Head::built_in(), HeadModel::FreeField, EngineKind::Precise)?;
        Ok(heard_by_each(&analysis, &people.all))
    };
    fn scorers(listeners: &[Analysis]) -> Vec<RivalScorer<'_>> {
        listeners.iter().filter_map(RivalScorer::new).collect()
    }
    let plain = Row::new("no processing", |angle_deg| {
        let wire = |_| [1.0.into(), 0.0.into()];
        Ok(scorers(&listeners_at(angle_deg)?).iter().map(|scorer| scorer.report(&wire)).collect())
    })?;
    let mut races = Vec::new();
    let race = Row::new("recursive canceller (RACE), tuned on these heads", |angle_deg| {
        let listeners = listeners_at(angle_deg)?;
        let scorers = scorers(&listeners);
        let race = Race::tuned(&scorers);
        races.push(race);
        Ok(scorers.iter().map(|scorer| scorer.report(&|hz| race.gains(hz))).collect())
    })?;

    let tones = ["colouration at 30°", "of a centred source"].map(String::from);
    let mut table = Table::new("dB", angle_headings().into_iter().chain(tones));
    for row in [&plain, &race].into_iter().chain(models) {
        let tones = [
            mean(&row.reports[USUAL], |pair| tone(pair).colouration.rms_db()),
            mean(&row.reports[USUAL], |pair| tone(pair).centre_colouration.rms_db()),
        ];
        table.row(row.label, row.separations_db().chain(tones));
    }
    manual.table("head models", table)?;
    let mut table = Table::new("RACE as tuned", angle_headings());
    table.row("delay, µs", races.iter().map(|race| race.delay_us));
    table.row("loss, dB", races.iter().map(|race| race.loss_db));
    manual.table("race", table)?;

    let drawn =
        [("typical", &models[2]), ("sphere", &models[1]), ("free field", &models[0]), ("RACE", &race)];
    let panel = |title, level, curve| {
        let mut series = Vec::from(drawn.map(|(label, row)| row.series(label, curve)));
        series.push(Series { style: Style::Baseline, ..plain.series("none", curve) });
        Panel::lines(title, Axis::frequency(100.0, 16_000.0), level, Lines { series, ..Lines::default() })
    };
    let panels = vec![
        panel("Separation", Axis::linear("dB", -5.0, 30.0), |pair| &pair.separation),
        panel("Tone at the ears", Axis::linear("dB", -4.0, 10.0), |pair| &tone(pair).colouration),
    ];
    let remark = format!("Simulated; the mean of {} measured heads.", people.all.len());
    manual.plot("head-models", page("Head models with speakers at 30 degrees", &[remark], panels));
    Ok(())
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

fn seat(people: &People, manual: &mut Manual) -> Result<()> {
    const OFFSETS_CM: [f64; 6] = [0.0, 2.0, 5.0, 10.0, 20.0, 40.0];
    let mut table = Table::new("seat to the right by", OFFSETS_CM.map(|cm| format!("{cm} cm")));
    let separation_db = |settings: Settings, seat_cm: f64| -> Result<f64> {
        let listeners = heard_by_each(&analyse(Layout::Stereo, Head::built_in(), &settings)?, &people.all);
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
