//! The figures of cancel mode on many people.

use anyhow::Result;
use uncross::internals::acoustics::BARK_EDGES_HZ;
use uncross::internals::analysis::{Axis, Lines, Panel, Series, Style, page};
use uncross::{EngineKind, HeadModel, Settings};

use super::manual::{Manual, Table};
use super::race::Race;
use super::stranger::{Hearing, Seating, Strangers};
use super::{ANGLES_DEG, USUAL, angle_headings, settings};
use crate::heads::statistics::{mean, quantile};

/// Of the two channels of usual music.
const MUSIC_CORRELATION: f64 = 0.5;

type Points<'a> = &'a dyn Fn(&[Hearing]) -> Vec<(f64, f64)>;
type Change = fn(&mut Settings);

const MODELS: [(&str, Change); 5] = [
    ("`free-field`", |it| it.head_model = HeadModel::FreeField),
    ("`sphere`", |it| it.head_model = HeadModel::Sphere),
    ("`measured`, built-in head", |it| it.head_model = HeadModel::Measured),
    ("**`typical`**", |_| ()),
    ("`typical`, live engine", |it| it.engine = EngineKind::Live),
];

/// Settings under which what `analyze` expects is held against the truth: a label, the angle and the change.
const TRIALS: [(&str, f32, Change); 10] = [
    ("defaults", 30.0, |_| ()),
    ("speakers at 10°", 10.0, |_| ()),
    ("surrounds at 110°", 110.0, |_| ()),
    ("`front_amount` 50", 30.0, |it| it.front_amount = 50.0),
    ("`front_amount` 0", 30.0, |it| it.front_amount = 0.0),
    ("`free-field`", 30.0, MODELS[0].1),
    ("`sphere`", 30.0, MODELS[1].1),
    ("`measured`, built-in head", 30.0, MODELS[2].1),
    ("`head_radius` 8", 30.0, |it| it.head_radius = 8.0),
    ("`head_radius` 9.5", 30.0, |it| it.head_radius = 9.5),
];

/// The recursive canceller that does best on these people.
pub fn race_for(seating: &Seating) -> Race {
    Race::tuned(seating.angle_deg, |race| mean_db(&seating.hear_rival(&|hz| race.gains(hz))))
}

pub fn write(strangers: &Strangers, manual: &mut Manual, summary: &mut Table) -> Result<()> {
    let seatings = ANGLES_DEG.map(|angle_deg| strangers.at(angle_deg));
    let races = seatings.each_ref().map(race_for);
    let mut table = Table::new("RACE as tuned", angle_headings());
    table.row("delay, µs", races.iter().map(|race| race.delay_us));
    table.row("loss, dB", races.iter().map(|race| race.loss_db));
    manual.table("race", table)?;

    let plain = seatings.iter().map(|seating| seating.hear_rival(&|_| [1.0.into(), 0.0.into()]));
    let race = seatings.iter().zip(races).map(|(seating, race)| seating.hear_rival(&|hz| race.gains(hz)));
    let mut rows: Vec<(&str, Vec<Vec<Hearing>>)> =
        vec![("no processing", plain.collect()), ("recursive canceller (RACE)", race.collect())];
    for (label, change) in MODELS {
        rows.push((
            label,
            seatings.iter().map(|seating| seating.hear(settings(change))).collect::<Result<_>>()?,
        ));
    }
    let ends = ["30°: lowest tenth", "highest tenth"].map(String::from);
    let mut table = Table::new("separation, dB", angle_headings().into_iter().chain(ends));
    for (label, by_angle) in &rows {
        table.row(label, by_angle.iter().map(|hearings| mean_db(hearings)).chain(ends_db(&by_angle[USUAL])));
    }
    manual.table("people", table)?;

    let [plain, race, free_field, sphere, _, typical, _] = std::array::from_fn(|row| &rows[row].1[USUAL][..]);
    let compared = [plain, race, typical];
    summary.row("separation on people, mean, dB", compared.map(mean_db));
    summary.row("the same, lowest tenth of them", compared.map(|hearings| ends_db(hearings)[0]));
    summary.row("change of tone of music, dB rms", compared.map(|it| tone_rms_db(it, MUSIC_CORRELATION)));
    summary.row("of a centred voice, dB rms", compared.map(|it| tone_rms_db(it, 1.0)));
    let drawn = [
        ("typical", typical),
        ("sphere", sphere),
        ("free field", free_field),
        ("RACE", race),
        ("none", plain),
    ];
    manual.plot("head-models", plot(&drawn));
    tone(&seatings[USUAL], race, manual)?;
    expected(strangers, manual)
}

fn mean_db(hearings: &[Hearing]) -> f64 {
    mean(hearings.iter().map(Hearing::separation_db))
}

/// Eight people in ten lie between these.
fn ends_db(hearings: &[Hearing]) -> [f64; 2] {
    let each_db: Vec<f64> = hearings.iter().map(Hearing::separation_db).collect();
    [0.1, 0.9].map(|share| quantile(&each_db, share))
}

fn tone_rms_db(hearings: &[Hearing], correlation: f64) -> f64 {
    mean(hearings.iter().map(|hearing| mean(hearing.tone_db(correlation).iter().map(|db| db * db)).sqrt()))
}

fn tone(seating: &Seating, race: &[Hearing], manual: &mut Manual) -> Result<()> {
    let mut table =
        Table::new("dB rms", ["unrelated channels", "music", "centred voice", "its worst band, dB"]);
    let mut row = |label: &str, hearings: &[Hearing]| {
        let worst_db = |hearing: &Hearing| hearing.tone_db(1.0).into_iter().map(f64::abs).fold(0.0, f64::max);
        let figures = [0.0, MUSIC_CORRELATION, 1.0].map(|correlation| tone_rms_db(hearings, correlation));
        table.row(label, figures.into_iter().chain([mean(hearings.iter().map(worst_db))]));
    };
    row("recursive canceller (RACE)", race);
    for percent in [0.0, 50.0, 100.0] {
        row(&format!("`center_tone` {percent}"), &seating.hear(settings(|it| it.center_tone = percent))?);
    }
    manual.table("tone", table)
}

/// The mean and its two ends: as `analyze` states them, and as people get them.
fn stated_and_true_db(seating: &Seating, change: Change) -> Result<[[f64; 2]; 3]> {
    let (stated, hearings) = (seating.expectations(settings(change))?, seating.hear(settings(change))?);
    let end = |side: usize| {
        [mean(stated.iter().filter_map(|it| Some(it.spread_db?[side]))), ends_db(&hearings)[side]]
    };
    Ok([[mean(stated.iter().map(|it| it.mean_db)), mean_db(&hearings)], end(0), end(1)])
}

fn expected(strangers: &Strangers, manual: &mut Manual) -> Result<()> {
    let headings = ["mean: stated", "true", "lowest tenth: stated", "true", "highest tenth: stated", "true"];
    let mut table = Table::new("dB", headings);
    for (label, angle_deg, change) in TRIALS {
        table.row(label, stated_and_true_db(&strangers.at(angle_deg), change)?.into_iter().flatten());
    }
    manual.table("expected", table)
}

fn plot(drawn: &[(&str, &[Hearing])]) -> String {
    let panel = |title, level, points: Points| {
        let series = |&(label, hearings): &(&str, &[Hearing])| {
            let style = if label == "none" { Style::Baseline } else { Style::Solid };
            Series { label: label.into(), points: points(hearings), style }
        };
        let lines = Lines { series: drawn.iter().map(series).collect(), ..Lines::default() };
        Panel::lines(title, Axis::frequency(100.0, 16_000.0), level, lines)
    };
    let separation = |hearings: &[Hearing]| {
        let db = |band| mean(hearings.iter().map(|hearing| hearing.band_separation_db(band)));
        (-9..=11).map(|band| (1000.0 * (f64::from(band) / 3.0).exp2(), db(band))).collect()
    };
    let tone = |hearings: &[Hearing]| {
        let tones: Vec<_> = hearings.iter().map(|hearing| hearing.tone_db(MUSIC_CORRELATION)).collect();
        let centres_hz = BARK_EDGES_HZ.array_windows().map(|[low_hz, high_hz]| low_hz.midpoint(*high_hz));
        centres_hz.enumerate().map(|(band, hz)| (hz, mean(tones.iter().map(|tone| tone[band])))).collect()
    };
    let panels = vec![
        panel("Separation", Axis::linear("dB", -5.0, 30.0), &separation),
        panel("Tone of music at the ears", Axis::linear("dB", -4.0, 10.0), &tone),
    ];
    let remark = format!("Simulated; the mean of {} measured people.", drawn[0].1.len());
    page("Head models with speakers at 30 degrees", &[remark], panels)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs UNCROSS_TEST_DATA"]
    fn people_who_were_left_out_of_the_fit_get_what_is_promised() {
        let folder = std::env::var_os("UNCROSS_TEST_DATA").expect("UNCROSS_TEST_DATA is not set");
        let people =
            crate::heads::people::read_folder(&std::path::Path::new(&folder).join("people")).unwrap();
        let strangers = Strangers::new(&people).unwrap();
        for (angle_deg, least_db) in [(20.0, 16.9), (30.0, 17.7), (110.0, 19.1)] {
            let found_db = mean_db(&strangers.at(angle_deg).hear(Settings::default()).unwrap());
            assert!(found_db >= least_db, "{found_db} dB at {angle_deg} degrees");
        }
        // The tone is reckoned with the rms scatter, so it is right only if that is.
        let seating = strangers.at(30.0);
        let tone_db = tone_rms_db(&seating.hear(settings(|it| it.center_tone = 0.0)).unwrap(), 0.0);
        assert!(tone_db <= 0.35, "{tone_db} dB rms");
        for (label, angle_deg, change) in TRIALS {
            let figures = stated_and_true_db(&strangers.at(angle_deg), change).unwrap();
            println!("{label}: {figures:.2?}");
            let misses_db = figures.map(|[stated_db, true_db]| (stated_db - true_db).abs());
            // People differ most in size, so a wrong delay suits some of them better than the statistics tell.
            let has_wrong_delay = label.contains("head_radius") || label.contains("sphere");
            let limits_db = if has_wrong_delay { [1.2, 1.2, 2.5] } else { [0.5, 1.0, 1.0] };
            assert!(
                misses_db.iter().zip(limits_db).all(|(&miss, limit)| miss <= limit),
                "{label}: {figures:?}"
            );
        }
    }
}
