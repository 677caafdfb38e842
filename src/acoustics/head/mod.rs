//! A measured head.
//!
//! A SOFA file is read (`sofa`), checked (`measurements`), put on rings (`rings`),
//! completed (`stand_in`), given onsets (`onset`) and a tone (`equaliser`), and so becomes (`import`) the form
//! that is stored (`compact`, `format`). The spectra that the audio thread reads (`tables`) come from that
//! form alone.

mod compact;
mod equaliser;
mod error;
mod format;
mod import;
mod measurements;
mod onset;
mod rings;
mod samples;
mod sofa;
mod stand_in;
mod tables;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use compact::{CompactHead, Nodes, Remarks};
pub use error::HeadError;
#[cfg(any(test, feature = "internals"))]
pub use measurements::Measurements;
use tables::Tables;
pub(crate) use tables::{Recipe, Tap};

use super::geometry::{USUAL_DISTANCE_M, USUAL_RADIUS_M};
use super::sphere::Sphere;
use super::typical::Typical;
use super::{Bins, Calibration, Complex, Place};
use crate::settings::HeadTone;

static BUILT_IN: &[u8] = include_bytes!("../../../assets/kemar.head");

/// A set of measured head-related responses, independent of any sample rate.
pub struct Head {
    shared: Arc<Shared>,
    calibration: Option<Arc<Calibration>>,
    /// These two are held here so that whoever has a head has every table, and the audio thread never computes one.
    sphere: &'static Sphere,
    typical: &'static Typical,
}

struct Shared {
    compact: CompactHead,
    tables: Tables,
}

impl Head {
    /// MIT KEMAR, measured by Bill Gardner and Keith Martin, shared by all callers.
    pub fn built_in() -> Arc<Self> {
        static KEMAR: LazyLock<Arc<Head>> = LazyLock::new(|| {
            let compact = format::read(BUILT_IN).expect("the built-in head is valid");
            Arc::new(Head::with_tables(Tables::new(&compact, None), compact))
        });
        Arc::clone(&KEMAR)
    }

    /// Reads a SOFA file. The error names the file and the cause.
    pub fn from_sofa(path: &Path) -> Result<Self, HeadError> {
        Self::from_sofa_until(path, &AtomicBool::new(false))
    }

    /// The same, but it soon ends with an error once `cancel` is set.
    pub(crate) fn from_sofa_until(path: &Path, cancel: &AtomicBool) -> Result<Self, HeadError> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::import(path, &name, HeadTone::AsMeasured, cancel)
    }

    /// The compact form that plugin state holds. Read back, it gives the same samples as `self`.
    pub fn to_bytes(&self) -> Vec<u8> {
        format::write(&self.shared.compact)
    }

    /// Reads what [`Head::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, HeadError> {
        format::read(bytes).map(Self::new)
    }

    /// For an imported head, the name of its file without the extension.
    pub fn name(&self) -> &str {
        &self.shared.compact.name
    }

    /// The same head, sharing its tables. With `head_model = measured`, the calibration stands in for it
    /// wherever it cancels a pair that was measured. [`Head::to_bytes`] does not hold the calibration.
    #[must_use]
    pub fn with_calibration(&self, calibration: Option<Arc<Calibration>>) -> Self {
        Self { shared: Arc::clone(&self.shared), calibration, ..*self }
    }

    pub fn calibration(&self) -> Option<&Arc<Calibration>> {
        self.calibration.as_ref()
    }

    /// The elevation that is rendered for the one asked: itself, or the nearest that the set covers.
    pub fn nearest_elevation_deg(&self, elevation_deg: f64) -> f64 {
        self.shared.tables.nearest_elevation_deg(elevation_deg)
    }

    /// Whether every stored response is the same, as it is for a head and its calibrated copies.
    pub(crate) fn shares_tables_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared) || self.shared.compact == other.shared.compact
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.shared.tables.has_one_tone()
    }

    /// How many responses are stored: one for each ear of each direction, in each tone that the head has.
    pub(crate) fn response_count(&self) -> usize {
        self.shared.tables.response_count()
    }

    /// Writes one stored response, equalised and with its onset at time zero. `Tap::FLAT` gives ones.
    pub(crate) fn stored_response(&self, index: usize, bins: Bins, spectrum: &mut [Complex]) {
        let mut taps = [Tap { response: index, weight: 0.0 }; 4];
        taps[0].weight = 1.0;
        self.shared.tables.read(&taps, bins, spectrum);
    }

    /// How long a stored response lasts after its onset.
    pub(crate) fn stored_duration_s(&self, index: usize) -> f64 {
        let in_each_tone = self.shared.compact.responses().chain(self.shared.compact.responses());
        in_each_tone.take(self.response_count()).nth(index).map_or(0.0, |response| {
            (response.taps.len() as f64 - f64::from(response.onset_tap)).max(1.0)
                / self.shared.compact.rate_hz
        })
    }

    /// The same direction at the nearest distance that needs no correction, or `None` if `place` needs none.
    pub(super) fn as_measured(&self, place: Place) -> Option<Place> {
        let own_m = f64::from(self.shared.compact.distance_m);
        let distance_m = place.distance_m.clamp(own_m.min(USUAL_DISTANCE_M), own_m.max(USUAL_DISTANCE_M));
        // A distance that has been through a seat's geometry comes back rounded.
        ((distance_m - place.distance_m).abs() > 1e-6).then_some(Place { distance_m, ..place })
    }

    pub(super) fn remarks(&self) -> &Remarks {
        &self.shared.compact.remarks
    }

    pub(super) fn tables(&self) -> &Tables {
        &self.shared.tables
    }

    pub(super) fn sphere(&self) -> &'static Sphere {
        self.sphere
    }

    pub(super) fn typical(&self) -> &'static Typical {
        self.typical
    }

    #[cfg(feature = "internals")]
    pub(super) fn built_in_with(typical: &'static Typical) -> Self {
        Self { typical, ..Self::from_bytes(BUILT_IN).expect("the built-in head is valid") }
    }

    /// Makes the built-in head from the KEMAR measurements.
    #[cfg(any(test, feature = "internals"))]
    pub(super) fn built_in_from_sofa(path: &Path) -> Result<Self, HeadError> {
        Self::import(path, "MIT KEMAR", HeadTone::Flat, &AtomicBool::new(false))
    }

    fn import(path: &Path, name: &str, tone: HeadTone, cancel: &AtomicBool) -> Result<Self, HeadError> {
        let measurements = measurements::Measurements::read(path)?;
        import::compact(&measurements, name, tone, cancel).map(Self::new).map_err(|fault| fault.in_file(path))
    }

    /// The flat tone follows from the responses, so it is not stored.
    fn new(compact: CompactHead) -> Self {
        let built_in = Self::built_in();
        if compact == built_in.shared.compact {
            return Self::with_tables(Tables::new(&compact, None), compact);
        }
        let flat = equaliser::design(&compact.rings, Nodes::new(compact.rate_hz), HeadTone::Flat);
        Self::with_tables(Tables::new(&compact, Some(&flat)), compact)
    }

    fn with_tables(tables: Tables, compact: CompactHead) -> Self {
        Self {
            shared: Arc::new(Shared { compact, tables }),
            calibration: None,
            sphere: Sphere::shared(),
            typical: Typical::shared(),
        }
    }
}

impl fmt::Debug for Head {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Head").field("name", &self.name()).finish_non_exhaustive()
    }
}
