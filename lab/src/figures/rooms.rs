//! The figures of cancel mode in measured rooms.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use uncross::internals::analysis::{Arrivals, RoomReport, in_room, read_room, rival_in_room};
use uncross::{Head, Settings};

use super::manual::{Manual, Table};
use super::race::Race;
use super::{analyse, pair_at};

/// A label, the file, the angle of the speakers, and the same seat's recording from another day.
const ROOMS: [(&str, &str, f32, Option<&str>); 6] = [
    ("listening room, dummy head", "bbc-30", 30.0, None),
    ("the same, surrounds at 110°", "bbc-110", 110.0, None),
    ("office, dummy head", "office-30", 30.0, None),
    ("classroom, dummy head", "classroom-30", 30.0, None),
    ("a person at home, May", "home-may", 25.0, Some("home-june")),
    ("a person at home, June", "home-june", 25.0, Some("home-may")),
];

/// `race_at` tunes the recursive canceller for an angle.
pub fn write(
    folder: &Path,
    race_at: impl Fn(f32) -> Race,
    manual: &mut Manual,
    summary: &mut Table,
) -> Result<()> {
    let headings =
        ["no processing", "RACE", "`typical`, as seated", "`typical`", "calibrated on the other day"];
    let mut table = Table::new("direct / early / whole, dB", headings);
    for (label, name, angle_deg, _) in ROOMS {
        let room = read_room(&folder.join(format!("{name}.wav"))).map_err(|error| anyhow!(error))?;
        let (layout, settings) = pair_at(angle_deg, Settings::default());
        let played = |head, settings: &Settings| -> Result<RoomReport> {
            in_room(&analyse(layout, head, settings)?, &room).context("no pair cancels")
        };
        let calibrated = None;
        let (race, typical) = (race_at(angle_deg), played(Head::built_in(), &settings)?);
        let race = rival_in_room(&|hz| race.gains(hz), &room).best_seat;
        let cells =
            [Some(typical.plain), Some(race), Some(typical.processed), Some(typical.best_seat), calibrated];
        table.cells(label, cells.map(cell));
        if matches!(name, "bbc-30" | "home-may" | "home-june") {
            summary.cells(label, [cells[0], cells[1], cells[3], cells[4]].map(cell));
        }
    }
    manual.table("rooms", table)
}

fn cell(arrivals: Option<Arrivals>) -> String {
    arrivals.map_or_else(String::new, |it| {
        format!("{:.1} / {:.1} / {:.1}", it.direct_db, it.early_db, it.whole_db)
    })
}
