//! An analysis as a page of plots.

pub(crate) mod figure;

use figure::{Axis, Heat, Lines, Panel, Series, Style, page};

use super::{Curve, PairReport, Report, SeatMap, SourceReport, Tone, Zone, ZoneErrors};

/// As many as have a colour of their own and room in the legend.
const SOURCES_PER_PANEL: usize = 7;

/// Draws a report, with its seat map or its zone if there is one, as an SVG document.
pub fn to_svg(report: &Report, seats: Option<&SeatMap>, zone: Option<&Zone>) -> String {
    let mut panels = Vec::new();
    if let Some(zone) = zone {
        panels.push(zone_panel("Array: error at the ears", zone, &zone.array));
        panels.push(zone_panel("Ambisonics on the same speakers", zone, &zone.ambisonics));
        panels.push(zone_means_panel(zone));
    }
    for pair in &report.pairs {
        panels.push(separation_panel(pair, report));
        panels.extend(pair.tone.as_ref().map(|tone| tone_panel(pair, tone)));
    }
    panels.extend(report.sources.chunks(SOURCES_PER_PANEL).flat_map(source_panels));
    panels.extend(seats.and_then(seat_panel));
    let boost =
        Lines { series: vec![Series::of("boost", &report.boost.bands, Style::Solid)], ..Lines::default() };
    panels.push(by_frequency(format!("Boost: at most {:.1} dB", report.boost.peak_db), [-10.0, 40.0], boost));

    let mut remarks = vec![format!(
        "Simulated at {} Hz, without room echoes. Latency is {} samples. The listener is {}.",
        report.rate_hz, report.latency_samples, report.head
    )];
    remarks.extend(report.notices.iter().cloned());
    let title = match report.pairs.first() {
        Some(pair) => format!("Expect {}", pair.expected),
        None => format!("What the ears get: {}", report.head),
    };
    page(&title, &remarks, panels)
}

impl Series {
    pub fn of(label: impl Into<String>, curve: &Curve, style: Style) -> Self {
        let points = curve.bands.iter().map(|band| (band.centre_hz, band.db)).collect();
        Self { label: label.into(), points, style }
    }
}

/// The level axis covers the lines within `limits_db`, and at least 6 dB either side of zero within them.
fn by_frequency(title: String, limits_db: [f64; 2], lines: Lines) -> Panel {
    let bars = lines.bars.iter().flat_map(|(_, bars)| bars).map(|bar| bar[2]);
    let values = lines.series.iter().flat_map(|series| &series.points).map(|point| point.1).chain(bars);
    let [low_db, high_db] = values.fold([-5.0f64, 5.0f64], |[low, high], db| [low.min(db), high.max(db)]);
    let level = Axis::linear("dB", (low_db - 1.0).max(limits_db[0]), (high_db + 1.0).min(limits_db[1]));
    Panel::lines(title, Axis::frequency(50.0, 20_000.0), level, lines)
}

/// A head model scored on itself would dwarf what people get, and is left out.
fn separation_panel(pair: &PairReport, report: &Report) -> Panel {
    let (expected, mut series) = (&pair.expected, Vec::new());
    let mut title = format!(
        "Separation, {} pair: expect {:.1} dB (plain {:.1})",
        pair.name, expected.mean_db, expected.plain_db
    );
    series.extend(expected.curve.as_ref().map(|curve| Series::of("real people", curve, Style::Solid)));
    if !report.is_best_case {
        title += &format!("; listener {:.1}", pair.separation.mean_db());
        series.push(Series::of("the listener", &pair.separation, Style::Solid));
    } else if expected.curve.is_none() {
        series.push(Series::of("at best, as measured", &pair.separation, Style::Solid));
    }
    let plain = expected.plain_curve.as_ref().unwrap_or(&pair.plain_separation);
    series.push(Series::of("no processing", plain, Style::Baseline));
    by_frequency(
        title,
        [-20.0, 120.0],
        Lines { series, bars: None, shaded: Some([pair.low_hz, pair.high_hz]) },
    )
}

fn tone_panel(pair: &PairReport, tone: &Tone) -> Panel {
    let bars = tone.gains.bands.iter().map(|band| [band.low_hz, band.high_hz, band.db]).collect();
    let lines = Lines {
        series: vec![
            Series::of("at the ears", &tone.colouration, Style::Solid),
            Series::of("a centred source", &tone.centre_colouration, Style::Solid),
        ],
        bars: Some(("Bark gains", bars)),
        shaded: Some([pair.low_hz, pair.high_hz]),
    };
    by_frequency(
        format!("Tone, {} pair: {:.1} dB rms", pair.name, tone.colouration.rms_db()),
        [-30.0, 40.0],
        lines,
    )
}

fn source_panels(sources: &[SourceReport]) -> Vec<Panel> {
    let panel = |title: &str, limits_db, curve: fn(&SourceReport) -> Option<&Curve>| {
        let style =
            |source: &SourceReport| if source.azimuth_deg < 0.0 { Style::Dashed } else { Style::Solid };
        let series =
            sources.iter().map(|source| Some(Series::of(source.name, curve(source)?, style(source))));
        let series = series.collect::<Option<_>>()?;
        Some(by_frequency(title.into(), limits_db, Lines { series, ..Lines::default() }))
    };
    [
        panel("Error against a real speaker there", [-60.0, 10.0], |source| Some(&source.error)),
        panel("The same error with no processing", [-60.0, 10.0], |source| source.plain_error.as_ref()),
        panel("Tone against a real speaker there", [-30.0, 30.0], |source| Some(&source.tone)),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// `None` unless there are two points to span.
fn span(label: &'static str, points: &[f64]) -> Option<Axis> {
    let (&first, &last) = (points.first()?, points.last()?);
    (first < last).then(|| Axis::linear(label, first, last))
}

fn seat_panel(seats: &SeatMap) -> Option<Panel> {
    let heat = Heat {
        xs: seats.x_cm.clone(),
        ys: seats.y_cm.clone(),
        values_db: seats.separation_db.clone(),
        worst_db: 0.0,
        best_db: 24.0,
    };
    let (x, y) = (span("cm to the right", &heat.xs)?, span("cm forward", &heat.ys)?);
    Some(Panel::heat("Separation over seat positions", x, y, &heat))
}

fn displacement_axis(zone: &Zone) -> Axis {
    Axis::linear("head moved by, cm", 0.0, zone.displacements_cm.iter().copied().fold(1.0, f64::max))
}

/// Error against frequency and head displacement.
pub fn zone_panel(title: &str, zone: &Zone, errors: &ZoneErrors) -> Panel {
    let heat = Heat {
        xs: zone.frequencies_hz.clone(),
        ys: zone.displacements_cm.clone(),
        values_db: errors.error_db.clone(),
        worst_db: 0.0,
        best_db: -30.0,
    };
    let top_hz = zone.frequencies_hz.iter().copied().fold(200.0, f64::max);
    Panel::heat(title, Axis::frequency(100.0, top_hz), displacement_axis(zone), &heat)
}

fn zone_means_panel(zone: &Zone) -> Panel {
    let line = |label: &str, errors: &ZoneErrors, style| Series {
        label: label.into(),
        points: zone.displacements_cm.iter().copied().zip(errors.mean_db.iter().copied()).collect(),
        style,
    };
    let mut series =
        vec![line("array", &zone.array, Style::Solid), line("Ambisonics", &zone.ambisonics, Style::Solid)];
    series.extend(zone.plain.as_ref().map(|plain| line("no processing", plain, Style::Baseline)));
    let lines = Lines { series, ..Lines::default() };
    Panel::lines(
        "Mean error, 200 Hz to 4 kHz",
        displacement_axis(zone),
        Axis::linear("dB", -60.0, 10.0),
        lines,
    )
}
