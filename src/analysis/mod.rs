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
//! assert!(front.expected.mean_db > front.expected.plain_db);
//! # Ok::<(), uncross::EngineError>(())
//! ```

mod boost;
mod curve;
mod ears;
mod expected;
mod frequencies;
mod impulses;
#[cfg(feature = "internals")]
pub mod internals;
mod pairs;
mod plot;
#[cfg(any(feature = "cli", feature = "internals"))]
mod room;
mod seats;
mod separation;
mod sources;
mod spectra;
mod zone;

use std::sync::Arc;

pub use boost::Boost;
pub use curve::{Band, Curve};
use ears::Ears;
pub use expected::{Expected, ExpectedFrom};
use frequencies::Frequencies;
pub(crate) use impulses::Impulses;
pub use pairs::{PairReport, Tone};
#[cfg(feature = "audio-file")]
pub(crate) use plot::figure;
pub use plot::to_svg;
#[cfg(feature = "cli")]
pub(crate) use room::{Arrivals, Room, RoomReport};
pub use seats::SeatMap;
pub use sources::{Cues, SourceReport};
use spectra::Spectra;
pub use zone::{Zone, ZoneErrors};

use crate::acoustics::{Head, Layout, Pair};
use crate::engine::{EngineError, PreparedHead};
use crate::settings::{HeadTone, Mode, Settings, Turn};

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
    /// Every pair at ear height in cancel mode, front first. In virtual mode, the front pair without the sources.
    cancellers: Vec<Canceller>,
    /// The head that the engine was given.
    head: Arc<Head>,
    ears: Ears,
    is_best_case: bool,
}

/// The filters from a pair's two inputs to its two speakers.
#[derive(Clone, Debug)]
struct Canceller {
    pair: Pair,
    #[cfg_attr(
        not(any(feature = "cli", feature = "internals")),
        expect(dead_code, reason = "rooms need them")
    )]
    impulses: Arc<Impulses>,
    filters: Spectra,
}

/// The figures for a listener in the seat.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The name of the head that listens.
    pub head: String,
    /// Whether that is the head which the settings assume. No real listener does as well.
    pub is_best_case: bool,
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
        let settings = Settings { output_gain: 0.0, turn: Turn::default(), ..settings.sanitised() };
        let rate_hz = head.rate_hz();
        let grid = Frequencies::full(rate_hz);
        let impulses = Impulses::measure(layout, head.clone(), &settings)?;
        let canceller = |pair, impulses: Impulses| Canceller {
            pair,
            filters: impulses.spectra(&grid),
            impulses: impulses.into(),
        };
        let mut cancellers = match settings.mode {
            Mode::Cancel => {
                layout.pairs().map(|(pair, left)| canceller(pair, impulses.of_pair(left))).collect()
            }
            Mode::Virtual => {
                let cancel = Settings { mode: Mode::Cancel, mid_gain: 0.0, ..settings };
                vec![canceller(Pair::Front, Impulses::measure(Layout::Stereo, head.clone(), &cancel)?)]
            }
            Mode::Headphones | Mode::Array => Vec::new(),
        };
        cancellers.sort_by_key(|canceller| canceller.pair != Pair::Front);
        Ok(Self {
            layout,
            settings,
            latency_samples: impulses.latency_samples,
            rate_hz,
            filters: impulses.spectra(&grid),
            grid,
            cancellers,
            is_best_case: true,
            head: head.head().clone(),
            ears: Ears::assumed(&settings, head.head().clone()),
        })
    }

    /// Puts another head, at its own size, in the seat. The filters stay as they are.
    #[must_use]
    pub fn heard_by(self, listener: Arc<Head>) -> Self {
        // Only headphones stand in for the ear canal. Sound from speakers meets the head as it is.
        let is_worn = self.settings.mode == Mode::Headphones;
        let tone = if is_worn { self.settings.head_tone } else { HeadTone::AsMeasured };
        Self { ears: Ears::measured(listener, tone), is_best_case: false, ..self }
    }

    pub fn report(&self) -> Report {
        Report {
            head: self.ears.name(),
            is_best_case: self.is_best_case,
            rate_hz: self.rate_hz,
            latency_samples: self.latency_samples,
            boost: Boost::of(&self.filters, &self.grid),
            pairs: self.cancellers.iter().map(|it| self.pair_report(it.pair, &it.filters)).collect(),
            sources: if self.settings.mode == Mode::Cancel { Vec::new() } else { self.source_reports() },
            notices: self.notices(),
        }
    }

    fn notices(&self) -> Vec<String> {
        let mut notices = self.head.notices(self.layout, &self.settings);
        if !self.is_best_case {
            let own = self.ears.notices(self.layout, &self.settings);
            notices.extend(own.into_iter().filter(|notice| !notices.contains(notice)).collect::<Vec<_>>());
        }
        if self.settings.mode == Mode::Cancel && self.cancellers.is_empty() {
            notices.push("No two channels make a pair at ear height, so all pass untouched.".into());
        }
        if self.settings.bypass {
            notices.push("Bypass is on.".into());
        }
        notices
    }
}
