//! `uncross analyze`.

mod json;
mod table;

use std::path::PathBuf;
use std::sync::Arc;

use super::export::{Subject, check_extension};
use super::{Result, output, print};
use crate::acoustics::Head;
use crate::analysis::{Analysis, Report, SeatMap, Zone, to_svg};

/// Seats a centimetre apart: the sweet spot is only a few wide.
const SEAT_REACH_CM: f64 = 20.0;
const SEAT_STEPS: usize = 41;

const BEST_CASE: &str =
    "\nThis is the head that the settings assume, and so a best case. --listener FILE scores another.\n";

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

    #[command(flatten)]
    subject: Subject,
}

struct Findings {
    report: Report,
    seats: Option<SeatMap>,
    zone: Option<Zone>,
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
        report: analysis.report(),
        seats: analysis.seat_map(SEAT_REACH_CM, SEAT_STEPS),
        zone: analysis.zone(),
    };
    if let Some(path) = &args.plot {
        output::write(path, to_svg(&findings.report, findings.seats.as_ref(), findings.zone.as_ref()))?;
    }
    if args.json {
        print(format_args!("{}\n", json::of(&findings, &settings)))
    } else {
        let caution = if args.listener.is_none() { BEST_CASE } else { "" };
        print(format_args!("{}{caution}", table::of(&findings, &settings)))
    }
}
