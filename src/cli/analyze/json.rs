//! The findings for programs. docs/analysis.md describes the format.

use serde_json::{Value, json};

use super::{Findings, InRoom};
use crate::analysis::{
    Arrivals, Cues, Curve, Expected, ExpectedFrom, PairReport, SeatMap, SourceReport, Zone, ZoneErrors,
};
use crate::settings::Settings;

/// Raised when a key goes or changes its meaning.
const VERSION: u32 = 1;

pub(super) fn of(
    Findings { report, seats, expected_seats, zone, room }: &Findings,
    settings: &Settings,
) -> Value {
    json!({
        "version": VERSION,
        "expected": report.pairs.first().map(|pair| expected(&pair.expected)),
        "room": room.as_ref().map(in_room),
        "mode": settings.mode.id(),
        "head": report.head,
        "is_best_case": report.is_best_case,
        "rate_hz": report.rate_hz as u32,
        "latency_samples": report.latency_samples,
        "latency_ms": rounded(1000.0 * report.latency_samples as f64 / report.rate_hz),
        "boost_db": rounded(report.boost.peak_db),
        "boost": curve(&report.boost.bands),
        "pairs": report.pairs.iter().map(pair).collect::<Value>(),
        "sources": report.sources.iter().map(source).collect::<Value>(),
        "seats": seats.as_ref().map(seat_map),
        "expected_seats": expected_seats.as_ref().map(seat_map),
        "zone": zone.as_ref().map(zone_pictures),
        "notices": report.notices,
    })
}

fn expected(expected: &Expected) -> Value {
    json!({
        "from": match expected.basis {
            ExpectedFrom::People => "people",
            ExpectedFrom::Calibration => "calibration",
        },
        "separation_db": rounded(expected.mean_db),
        "spread_db": expected.spread_db.map(|ends_db| row(&ends_db)),
        "separation": expected.curve.as_ref().map(curve),
        "plain_separation_db": rounded(expected.plain_db),
        "plain_separation": expected.plain_curve.as_ref().map(curve),
    })
}

fn in_room(InRoom { pair, report, best_seat_right_cm }: &InRoom) -> Value {
    let arrivals = |Arrivals { direct_db, early_db, whole_db }| json!({ "direct_db": rounded(direct_db), "early_db": rounded(early_db), "whole_db": rounded(whole_db) });
    json!({
        "pair": pair,
        "plain": arrivals(report.plain),
        "processed": arrivals(report.processed),
        "best_seat": arrivals(report.best_seat),
        "best_seat_right_cm": rounded(*best_seat_right_cm),
    })
}

fn pair(pair: &PairReport) -> Value {
    let tone = pair.tone.as_ref();
    json!({
        "name": pair.name,
        "expected": expected(&pair.expected),
        "band_hz": row(&[pair.low_hz, pair.high_hz]),
        "separation_db": rounded(pair.separation.mean_db()),
        "separation": curve(&pair.separation),
        "plain_separation_db": rounded(pair.plain_separation.mean_db()),
        "plain_separation": curve(&pair.plain_separation),
        "colouration_db": tone.map(|tone| rounded(tone.colouration.rms_db())),
        "colouration": tone.map(|tone| curve(&tone.colouration)),
        "centre_colouration_db": tone.map(|tone| rounded(tone.centre_colouration.rms_db())),
        "centre_colouration": tone.map(|tone| curve(&tone.centre_colouration)),
        "gains": tone.map(|tone| curve(&tone.gains)),
    })
}

fn source(source: &SourceReport) -> Value {
    let cues = |cues: Cues| {
        json!({
            "level_difference_db": rounded(cues.level_difference_db),
            "time_difference_us": rounded(cues.time_difference_us),
        })
    };
    json!({
        "name": source.name,
        "azimuth_deg": rounded(source.azimuth_deg),
        "elevation_deg": rounded(source.elevation_deg),
        "error_db": rounded(source.error.mean_db()),
        "error": curve(&source.error),
        "plain_error_db": source.plain_error.as_ref().map(|error| rounded(error.mean_db())),
        "plain_error": source.plain_error.as_ref().map(curve),
        "level_db": rounded(source.level_db),
        "tone_db": rounded(source.tone.rms_db()),
        "tone": curve(&source.tone),
        "cues": cues(source.cues),
        "real_cues": cues(source.real_cues),
        "plain_cues": source.plain_cues.map(cues),
    })
}

fn seat_map(seats: &SeatMap) -> Value {
    json!({ "x_cm": row(&seats.x_cm), "y_cm": row(&seats.y_cm), "separation_db": rows(&seats.separation_db) })
}

fn zone_pictures(zone: &Zone) -> Value {
    let errors =
        |errors: &ZoneErrors| json!({ "mean_db": row(&errors.mean_db), "error_db": rows(&errors.error_db) });
    json!({
        "frequencies_hz": row(&zone.frequencies_hz),
        "displacements_cm": row(&zone.displacements_cm),
        "array": errors(&zone.array),
        "ambisonics": errors(&zone.ambisonics),
        "plain": zone.plain.as_ref().map(errors),
    })
}

fn curve(curve: &Curve) -> Value {
    let (hz, db): (Vec<_>, Vec<_>) = curve.bands.iter().map(|band| (band.centre_hz, band.db)).unzip();
    json!({ "hz": row(&hz), "db": row(&db) })
}

fn rows(rows: &[Vec<f64>]) -> Value {
    rows.iter().map(|values| row(values)).collect()
}

fn row(values: &[f64]) -> Value {
    values.iter().copied().map(rounded).collect()
}

fn rounded(value: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (value * 100.0).round() / 100.0 + 0.0
}
