//! The findings for people.

use super::{Findings, InRoom};
use crate::analysis::{Curve, PairReport, Report, SeatMap, SourceReport, Zone};
use crate::settings::{Mode, Settings};

/// The map's seats that are shown, counted from the set one.
const SEAT_COLUMNS: [isize; 11] = [-20, -10, -6, -4, -2, 0, 2, 4, 6, 10, 20];
const SEAT_ROWS: [isize; 5] = [20, 10, 0, -10, -20];

/// A heading, and the cells below it.
type Column = (String, Vec<String>);

pub(super) fn of(findings: &Findings, settings: &Settings) -> String {
    let Findings { report, zone, room, .. } = findings;
    let mut sections = Vec::from_iter(expected(&report.pairs));
    sections.extend(room.as_ref().map(in_room));
    sections.push(summary(report, settings));
    if !report.pairs.is_empty() {
        sections.push(pairs(report));
        sections.push(separation(report));
    }
    if !report.sources.is_empty() {
        sections.push(sources(&report.sources, settings.mode));
    }
    sections.push(tone(report));
    sections.extend(findings.shown_seats().map(|seats| seat_map(seats, report)));
    sections.extend(zone.as_ref().map(zone_means));
    sections.join("\n")
}

fn expected(pairs: &[PairReport]) -> Option<String> {
    let line = |pair: &PairReport| format!("Expect   {} pair: {}\n", pair.name, pair.expected);
    let caution =
        "         That is the separation of the direct sound, in the seat. A room's echoes lessen it.\n";
    (!pairs.is_empty()).then(|| pairs.iter().map(line).collect::<String>() + caution)
}

fn in_room(InRoom { pair, report, best_seat_right_cm }: &InRoom) -> String {
    let rows = [("plain", report.plain), ("processed", report.processed), ("best seat", report.best_seat)];
    let columns = [
        words("", &rows, |row| row.0.into()),
        numbers("direct", &rows, |row| row.1.direct_db),
        numbers("early", &rows, |row| row.1.early_db),
        numbers("whole", &rows, |row| row.1.whole_db),
    ];
    let title =
        format!("Separation of the {pair} pair in the measured room, dB (direct: 4 ms; early: 20 ms)");
    let side = if *best_seat_right_cm < 0.0 { "left" } else { "right" };
    let distance_cm = tenths(best_seat_right_cm.abs());
    table(&title, &columns)
        + &format!("The best seat is {distance_cm} cm to the {side} of where it was measured.\n")
}

fn summary(report: &Report, settings: &Settings) -> String {
    let Report { head, rate_hz, latency_samples, .. } = report;
    let latency_ms = 1000.0 * *latency_samples as f64 / rate_hz;
    let mut boost = format!("{} dB", tenths(report.boost.peak_db));
    if settings.output_gain != 0.0 {
        boost += &format!(", before an output gain of {} dB", settings.output_gain);
    }
    let caution = if report.is_best_case {
        "         The settings assume this head, so its figures are a best case. --listener FILE seats another.\n"
    } else {
        ""
    };
    let notices: String = report.notices.iter().map(|notice| format!("Note     {notice}\n")).collect();
    format!(
        "Mode     {}\nHead     {head} (simulated, without room echoes)\n{caution}\
         Latency  {latency_samples} samples at {rate_hz} Hz ({latency_ms:.1} ms)\nBoost    {boost}\n{notices}",
        settings.mode.id()
    )
}

fn pairs(report: &Report) -> String {
    let (pairs, title) = (&report.pairs, format!("Pairs on {}", report.head));
    let mut columns = vec![
        words("pair", pairs, |pair| pair.name.into()),
        words("band Hz", pairs, |pair| format!("{:.0}-{:.0}", pair.low_hz, pair.high_hz)),
        numbers(if report.is_best_case { "best case" } else { "separation" }, pairs, |pair| {
            pair.separation.mean_db()
        }),
        numbers("plain", pairs, |pair| pair.plain_separation.mean_db()),
    ];
    let tones: Vec<_> = pairs.iter().filter_map(|pair| pair.tone.as_ref()).collect();
    if tones.is_empty() {
        return table(&format!("{title}, dB (separation: mean of 500 Hz to 6.3 kHz)"), &columns);
    }
    columns.push(numbers("colouration", &tones, |tone| tone.colouration.rms_db()));
    columns.push(numbers("worst band", &tones, |tone| tone.colouration.worst_db()));
    columns.push(numbers("centred source", &tones, |tone| tone.centre_colouration.rms_db()));
    table(
        &format!("{title}, dB (separation: mean of 500 Hz to 6.3 kHz; colouration: rms over Bark bands)"),
        &columns,
    )
}

fn separation(report: &Report) -> String {
    let mut columns = vec![frequencies(&report.pairs[0].separation)];
    for PairReport { name, expected, separation, plain_separation, .. } in &report.pairs {
        if let (Some(curve), Some(plain)) = (&expected.curve, &expected.plain_curve) {
            columns.extend([levels(&format!("{name}: people"), curve), levels("plain", plain)]);
        }
        if !report.is_best_case || expected.curve.is_none() {
            let heading = format!("{name}: {}", if report.is_best_case { "best case" } else { "listener" });
            columns.extend([levels(&heading, separation), levels("plain", plain_separation)]);
        }
    }
    table("Separation by third octave, dB", &columns)
}

fn sources(sources: &[SourceReport], mode: Mode) -> String {
    let mut columns = vec![
        words("source", sources, |source| source.name.into()),
        numbers("azimuth", sources, |source| source.azimuth_deg),
        errors("error", sources, |source| source.error.mean_db()),
    ];
    let plain: Vec<_> = sources.iter().filter_map(|source| source.plain_error.as_ref()).collect();
    if !plain.is_empty() {
        columns
            .push(errors(if mode == Mode::Array { "plain" } else { "downmix" }, &plain, |it| it.mean_db()));
    }
    columns.extend([
        numbers("level", sources, |source| source.level_db),
        numbers("tone rms", sources, |source| source.tone.rms_db()),
        numbers("L-R level", sources, |source| source.cues.level_difference_db),
        numbers("real", sources, |source| source.real_cues.level_difference_db),
        numbers("L-R us", sources, |source| source.cues.time_difference_us),
        numbers("real", sources, |source| source.real_cues.time_difference_us),
    ]);
    if sources.iter().any(|source| source.elevation_deg != 0.0) {
        columns.insert(2, numbers("elevation", sources, |source| source.elevation_deg));
    }
    table("Sources against real speakers in their places, dB (error: mean of 500 Hz to 6.3 kHz)", &columns)
}

fn tone(report: &Report) -> String {
    let mut columns = vec![frequencies(&report.boost.bands), levels("boost", &report.boost.bands)];
    for (pair, tone) in report.pairs.iter().filter_map(|pair| Some((pair, pair.tone.as_ref()?))) {
        columns.push(levels(&format!("{} gain", pair.name), &tone.gains));
        columns.extend([levels("at ears", &tone.colouration), levels("centred", &tone.centre_colouration)]);
    }
    columns.extend(report.sources.iter().map(|source| levels(source.name, &source.tone)));
    table("Boost and tone by Bark band, dB", &columns)
}

fn seat_map(seats: &SeatMap, report: &Report) -> String {
    let at = |offset: &isize| (super::SEAT_STEPS / 2).saturating_add_signed(*offset);
    let mut columns = vec![numbers("forward \\ right", &SEAT_ROWS, |row| seats.y_cm[at(row)])];
    columns.extend(SEAT_COLUMNS.iter().map(|column| {
        numbers(&tenths(seats.x_cm[at(column)]), &SEAT_ROWS, |row| seats.separation_db[at(row)][at(column)])
    }));
    let whose = if report.is_best_case { "Expected separation" } else { "The listener's separation" };
    table(&format!("{whose} of the {} pair over seat positions in cm, dB", report.pairs[0].name), &columns)
}

fn zone_means(zone: &Zone) -> String {
    let column = |heading, values: &[f64]| errors(heading, values, |&value| value);
    let mut columns = vec![
        numbers("moved cm", &zone.displacements_cm, |&cm| cm),
        column("array", &zone.array.mean_db),
        column("Ambisonics", &zone.ambisonics.mean_db),
    ];
    columns.extend(zone.plain.as_ref().map(|plain| column("plain", &plain.mean_db)));
    table("Error at the ears as the head moves, dB (mean of 200 Hz to 4 kHz)", &columns)
}

fn words<T>(heading: &str, items: &[T], cell: impl Fn(&T) -> String) -> Column {
    (heading.into(), items.iter().map(cell).collect())
}

fn numbers<T>(heading: &str, items: &[T], value: impl Fn(&T) -> f64) -> Column {
    words(heading, items, |item| tenths(value(item)))
}

fn frequencies(curve: &Curve) -> Column {
    words("Hz", &curve.bands, |band| format!("{:.0}", band.centre_hz))
}

fn levels(heading: &str, curve: &Curve) -> Column {
    numbers(heading, &curve.bands, |band| band.db)
}

fn tenths(value: f64) -> String {
    // Adding zero turns -0 into 0.
    format!("{:.1}", (value * 10.0).round() / 10.0 + 0.0)
}

/// An error this small is only that of rounding.
fn errors<T>(heading: &str, items: &[T], db: impl Fn(&T) -> f64) -> Column {
    words(heading, items, |item| if db(item) < -100.0 { "<-100".into() } else { tenths(db(item)) })
}

fn table(title: &str, columns: &[Column]) -> String {
    let mut lines = vec![String::new(); 1 + columns[0].1.len()];
    for (heading, cells) in columns {
        let cells = || std::iter::once(heading).chain(cells);
        let width = 2 + cells().map(String::len).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(cells()) {
            *line += &format!("{cell:>width$}");
        }
    }
    format!("{title}\n{}\n", lines.join("\n"))
}
