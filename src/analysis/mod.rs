//! What the ears get under given settings.
//!
//! Every figure comes from the filters that really run: impulses go through an [`Engine`](crate::Engine),
//! and its output is played to a simulated head in a room without echoes.
//!
//! ```
//! use uncross::analysis::Analysis;
//! use uncross::{Head, Layout, PreparedHead, Settings};
//!
//! let head = PreparedHead::new(Head::built_in(), 48_000.0)?;
//! let report = Analysis::new(Layout::Stereo, head, &Settings::default())?.report();
//! let front = &report.pairs[0];
//! assert!(front.separation.mean_db() > front.plain_separation.mean_db());
//! # Ok::<(), uncross::EngineError>(())
//! ```

mod boost;
mod curve;
mod ears;
mod frequencies;
mod impulses;
#[cfg(feature = "internals")]
pub mod internals;
mod pairs;
mod plot;
mod seats;
mod sources;
mod spectra;
mod zone;

use std::sync::Arc;

pub use boost::Boost;
pub use curve::{Band, Curve};
use ears::Ears;
use frequencies::Frequencies;
pub(crate) use impulses::Impulses;
pub use pairs::{PairReport, Tone};
#[allow(unused_imports)] // until used
pub(crate) use plot::figure;
pub use plot::to_svg;
pub use seats::SeatMap;
pub use sources::{Cues, SourceReport};
use spectra::Spectra;
pub use zone::{Zone, ZoneErrors};

use crate::acoustics::{Head, Layout, Pair};
use crate::engine::{EngineError, PreparedHead};
use crate::settings::{Mode, Settings};

/// The measured filters of one set of settings, and the head that listens to them. `output_gain` is left
/// out, since it is the cure for the boost and no part of the tone.
#[derive(Clone, Debug)]
pub struct Analysis {
    layout: Layout,
    settings: Settings,
    latency_samples: usize,
    rate_hz: f64,
    /// Every bin of `filters`.
    grid: Frequencies,
    /// Outputs by inputs, with the latency removed.
    filters: Spectra,
    /// In virtual mode, the front pair's canceller without the sources before it.
    canceller: Option<Spectra>,
    /// The head that the engine was given.
    head: Arc<Head>,
    ears: Ears,
}

/// The figures for a listener in the seat.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The name of the head that listens.
    pub head: String,
    pub rate_hz: f64,
    pub latency_samples: usize,
    pub boost: Boost,
    /// Every pair in cancel mode, front first; the front pair in virtual mode.
    pub pairs: Vec<PairReport>,
    /// Every channel but LFE, in the modes that have virtual sources.
    pub sources: Vec<SourceReport>,
    /// Sentences on anything that is not as the settings ask.
    pub notices: Vec<String>,
}

impl Analysis {
    /// Measures the filters. The listener is the head that the settings assume.
    pub fn new(layout: Layout, head: Arc<PreparedHead>, settings: &Settings) -> Result<Self, EngineError> {
        let settings = Settings { output_gain: 0.0, ..settings.sanitised() };
        let rate_hz = head.rate_hz();
        let grid = Frequencies::full(rate_hz);
        let impulses = Impulses::measure(layout, head.clone(), &settings)?;
        let canceller = if settings.mode == Mode::Virtual {
            let cancel = Settings { mode: Mode::Cancel, mid_gain: 0.0, ..settings };
            Some(Impulses::measure(Layout::Stereo, head.clone(), &cancel)?.spectra(&grid))
        } else {
            None
        };
        Ok(Self {
            layout,
            settings,
            latency_samples: impulses.latency_samples,
            rate_hz,
            filters: impulses.spectra(&grid),
            grid,
            canceller,
            head: head.head().clone(),
            ears: Ears::assumed(&settings, head.head().clone()),
        })
    }

    /// Puts another head, at its own size, in the seat. The filters stay as they are.
    #[must_use]
    pub fn heard_by(self, listener: Arc<Head>) -> Self {
        Self { ears: Ears::measured(listener, self.settings.head_tone), ..self }
    }

    pub fn report(&self) -> Report {
        Report {
            head: self.ears.name(),
            rate_hz: self.rate_hz,
            latency_samples: self.latency_samples,
            boost: Boost::of(&self.filters, &self.grid),
            pairs: self.cancellers().map(|(pair, filters)| self.pair_report(pair, &filters)).collect(),
            sources: if self.settings.mode == Mode::Cancel { Vec::new() } else { self.source_reports() },
            notices: self.notices(),
        }
    }

    /// Each pair that cancels, with the filters from its two inputs to its two speakers.
    fn cancellers(&self) -> impl Iterator<Item = (Pair, Spectra)> {
        let own = self.layout.pairs().filter(|_| self.settings.mode == Mode::Cancel);
        own.map(|(pair, left)| (pair, self.filters.part(&[left, left + 1], &[left, left + 1])))
            .chain(self.canceller.clone().map(|filters| (Pair::Front, filters)))
    }

    fn notices(&self) -> Vec<String> {
        let mut notices = Vec::new();
        if self.settings.mode != Mode::Cancel {
            let asked_deg = f64::from(self.settings.source_elevation);
            let assumed = Ears::assumed(&self.settings, self.head.clone());
            notices.extend([&assumed, &self.ears].iter().filter_map(|ears| ears.elevation_notice(asked_deg)));
            notices.dedup();
        } else if self.layout.pairs().next().is_none() {
            notices.push("One channel has no pair to cancel, and passes untouched.".into());
        }
        if self.settings.bypass {
            notices.push("Bypass is on.".into());
        }
        notices
    }
}
