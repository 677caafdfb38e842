//! From a recording at the ears to a calibration.
//!
//! The test signal (`sweep`, or another program's: `stimulus`) is undone (`deconvolve`), which leaves a
//! response wherever a sweep began (`arrivals`, `take`). These are sorted into pairs of speakers and freed
//! of the clock's drift (`sequence`). Each pair is placed (`placement`), gives its filters (`ratio`) and is
//! scored (`expectation`, `echoes`). `levels` and `fault` keep bad recordings out, and `report` tells the rest.

mod arrivals;
mod deconvolve;
mod echoes;
mod expectation;
mod fault;
mod findings;
#[cfg(feature = "internals")]
pub mod internals;
mod levels;
mod placement;
mod plot;
mod ratio;
mod report;
mod sequence;
mod spectrum;
mod stimulus;
mod sweep;
mod take;

pub(crate) use fault::Fault;
pub(crate) use report::Report;
#[cfg(feature = "editor")]
pub(crate) use report::{Finding, PairReport};
pub(crate) use sweep::Sweep;

use crate::acoustics::Calibration;
use crate::acoustics::calibrated::{Expectation, Measurement, PAIRS, Reach};
use crate::audio_file::Audio;
use crate::settings::Settings;
use deconvolve::Deconvolver;
use placement::Placed;
use stimulus::Stimulus;

pub(crate) struct Job<'a> {
    /// The left ear, then the right.
    pub recording: &'a Audio,
    /// What was played, if it was not our own sweep.
    pub sweep: Option<&'a Audio>,
    pub name: &'a str,
    /// Only the speakers, the seat and the head's radius count.
    pub settings: &'a Settings,
    pub is_cancelled: &'a dyn Fn() -> bool,
}

pub(crate) fn calibrate(job: Job) -> Result<(Calibration, Report), Fault> {
    let go_on = || if (job.is_cancelled)() { Err(Fault::Cancelled) } else { Ok(()) };
    let settings = Calibration::geometry_of(job.settings);
    let ears = levels::ears_of(job.recording)?;
    let stimulus = job.sweep.map_or_else(|| Ok(Stimulus::own()), Stimulus::from_file)?;

    let deconvolver = Deconvolver::new(ears, job.recording.rate_hz, &stimulus);
    let arrivals = arrivals::find(&deconvolver, &go_on)?;
    levels::check(ears, job.recording.rate_hz, &stimulus, &arrivals)?;
    let sequence = sequence::sort_out(&deconvolver, &stimulus, &arrivals, &go_on)?;

    let place = |(pair, heard)| go_on().and_then(|()| Placed::new(pair, heard, &settings));
    let pairs: Vec<Placed> = PAIRS.into_iter().zip(sequence.pairs).map(place).collect::<Result<_, _>>()?;
    let measure = |placed: &Placed| Measurement {
        placement: placed.placement,
        expectation: Expectation::default(),
        ratios: Reach::ENGINES.map(|engine| [0, 1].map(|ear| ratio::fit(placed, ear, engine, &settings))),
    };
    let mut calibration = Calibration::new(job.name, &settings, pairs.iter().map(measure).collect());
    go_on()?;

    let reports = expectation::score(&calibration, &pairs, &settings)?;
    calibration.set_expectations(reports.iter().map(|report| report.expectation));
    let findings = findings::list(&sequence.timing, &pairs, &reports, &settings);
    // What could not be read back must not be heard either.
    let calibration = Calibration::from_bytes(&calibration.to_bytes()).map_err(|_| Fault::NoHead)?;
    Ok((calibration, Report { findings, pairs: reports }))
}

/// Fails once the job is cancelled.
type GoOn<'a> = &'a dyn Fn() -> Result<(), Fault>;
