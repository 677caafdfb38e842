//! `uncross analyze`.

mod json;
mod table;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::export::{Subject, check_extension};
use super::{Result, in_file, output, print};
use crate::acoustics::Head;
use crate::analysis::{Analysis, Report, Room, RoomReport, SeatMap, Zone, to_svg};
use crate::audio_file;

/// Seats a centimetre apart: the sweet spot is only a few wide.
const SEAT_REACH_CM: f64 = 20.0;
const SEAT_STEPS: usize = 41;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print JSON in place of the tables
    #[arg(long)]
    json: bool,

    /// Also draw the plots to this file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    /// Score the settings on the head in this SOFA file, not on the one that they assume
    #[arg(long, value_name = "FILE")]
    listener: Option<PathBuf>,

    /// Also score the settings in a measured room. Its four channels are the impulse responses from the left
    /// speaker to the left and the right ear, then those from the right speaker
    #[arg(long, value_name = "RESPONSES.wav")]
    room: Option<PathBuf>,

    /// The pair of speakers that the room was measured from
    #[arg(long, value_name = "PAIR", default_value = "front", requires = "room",
          value_parser = ["front", "surround", "back", "side", "wide", "inner"])]
    room_pair: String,

    #[command(flatten)]
    subject: Subject,
}

struct Findings {
    report: Report,
    seats: Option<SeatMap>,
    expected_seats: Option<SeatMap>,
    zone: Option<Zone>,
    room: Option<InRoom>,
}

struct InRoom {
    pair: String,
    report: RoomReport,
    best_seat_right_cm: f64,
}

impl Findings {
    /// The map for people to look at, which is never that of a model on itself.
    fn shown_seats(&self) -> Option<&SeatMap> {
        if self.report.is_best_case { self.expected_seats.as_ref() } else { self.seats.as_ref() }
    }
}

pub(super) fn run(args: &Args) -> Result<()> {
    if let Some(path) = &args.plot {
        check_extension(path, "svg")?;
    }
    let (layout, head, settings) = args.subject.resolve()?;
    let mut analysis = Analysis::new(layout, head, &settings)?;
    if let Some(path) = &args.listener {
        analysis = analysis.heard_by(Arc::new(Head::from_sofa(path)?));
    }
    let findings = Findings {
        room: args.room.as_ref().map(|path| in_room(&analysis, path, &args.room_pair)).transpose()?,
        expected_seats: analysis.expected_seat_map(SEAT_REACH_CM, SEAT_STEPS),
        report: analysis.report(),
        seats: analysis.seat_map(SEAT_REACH_CM, SEAT_STEPS),
        zone: analysis.zone(),
    };
    if let Some(path) = &args.plot {
        output::write(path, to_svg(&findings.report, findings.shown_seats(), findings.zone.as_ref()))?;
    }
    if args.json {
        print(format_args!("{}\n", json::of(&findings, &settings)))
    } else {
        print(format_args!("{}", table::of(&findings, &settings)))
    }
}

fn in_room(analysis: &Analysis, path: &Path, pair: &str) -> Result<InRoom> {
    let audio = audio_file::read_whole(path)?;
    let room = Room::new(audio.rate_hz, &audio.channels).map_err(|error| in_file(path, error))?;
    let (report, best_seat_right_cm) = analysis.in_room(&room, pair).ok_or_else(|| {
        format!("--room scores a pair that cancels, and with this mode and layout the {pair} pair does not")
    })?;
    Ok(InRoom { pair: pair.into(), report, best_seat_right_cm })
}
