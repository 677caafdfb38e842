//! The figures of cancel mode in measured rooms.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Error, Result};
use uncross::internals::analysis::{Arrivals, RoomReport, in_room, read_room, rival_in_room};
use uncross::internals::calibration::{calibrate_files, calibrate_in_room};
use uncross::{Calibration, EngineKind, Head, Settings};

use super::manual::{Manual, Table};
use super::race::Race;
use super::{analyse, pair_at};

/// A label, the files of the pairs up to the one that is scored, that pair's angle, and the same seat's
/// recording from another day.
const ROOMS: [(&str, &[&str], f32, Option<&str>); 6] = [
    ("listening room, dummy head", &["bbc-30"], 30.0, None),
    ("the same, surrounds at 110°", &["bbc-30", "bbc-110"], 110.0, None),
    ("office, dummy head", &["office-30"], 30.0, None),
    ("classroom, dummy head", &["classroom-30"], 30.0, None),
    ("a person at home, May", &["home-may"], 25.0, Some("home-june")),
    ("a person at home, June", &["home-june"], 25.0, Some("home-may")),
];

/// The recording whose report the manual shows.
const SHOWN: &str = "home-may";

/// `race_at` tunes the recursive canceller for an angle.
pub fn write(
    folder: &Path,
    race_at: impl Fn(f32) -> Race,
    manual: &mut Manual,
    summary: &mut Table,
) -> Result<()> {
    const CORNER: &str = "direct / early / whole, dB";
    let mut table = Table::new(CORNER, ["no processing", "RACE", "`typical`, as seated", "`typical`"]);
    let mut calibrated = Table::new(
        CORNER,
        ["another day", "the same, live engine", "head not moved", "the same, live engine"],
    );
    let file = |name: &str| folder.join(format!("{name}.wav"));
    for (label, names, angle_deg, other_day) in ROOMS {
        let files: Vec<_> = names.iter().copied().map(file).collect();
        let room = read_room(&files[files.len() - 1]).map_err(Error::from_boxed)?;
        let (layout, settings) = pair_at(angle_deg, Settings::default());
        let played = |head, settings: &Settings| -> Result<RoomReport> {
            in_room(&analyse(layout, head, settings)?, &room).context("no pair cancels")
        };
        let on_each_engine = |calibration: Calibration| -> Result<[RoomReport; 2]> {
            let mut settings = settings;
            calibration.restore(&mut settings);
            let head = Arc::new(Head::built_in().with_calibration(Some(Arc::new(calibration))));
            let precise = played(head.clone(), &settings)?;
            settings.engine = EngineKind::Live;
            Ok([precise, played(head, &settings)?])
        };

        let (race, typical) = (race_at(angle_deg), played(Head::built_in(), &settings)?);
        let race = rival_in_room(&|hz| race.gains(hz), &room).best_seat;
        table.cells(label, [typical.plain, race, typical.processed, typical.best_seat].map(cell));

        let mut reseated = [String::new(), String::new()];
        if let Some(day) = other_day {
            let [recording, sweep] = ["recording", "sweep"].map(|kind| file(&format!("{day}-{kind}")));
            let (calibration, svg) =
                calibrate_files(&recording, &sweep, &settings).map_err(Error::from_boxed)?;
            reseated = on_each_engine(calibration)?.map(|report| cell(report.best_seat));
            if day == SHOWN {
                manual.plot("calibration", svg);
            }
        }
        let still = on_each_engine(calibrate_in_room(&files, &settings).map_err(Error::from_boxed)?)?;
        if layout.channels() == 2 {
            let uncalibrated = [typical.plain, race, typical.best_seat].map(cell);
            summary.cells(label, uncalibrated.into_iter().chain([reseated[0].clone()]));
        }
        calibrated.cells(label, reseated.into_iter().chain(still.map(|report| cell(report.processed))));
    }
    manual.table("rooms", table)?;
    manual.table("calibrated rooms", calibrated)
}

fn cell(Arrivals { direct_db, early_db, whole_db }: Arrivals) -> String {
    format!("{direct_db:.1} / {early_db:.1} / {whole_db:.1}")
}
