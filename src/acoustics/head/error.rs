//! Why a head could not be read.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

/// Why a head could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HeadError {
    /// A SOFA file cannot be opened, is damaged, or does not describe a head.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Sofa { path: PathBuf, cause: String },
    /// The bytes are not what `Head::to_bytes` wrote.
    #[error("the stored head is damaged: {cause}")]
    #[non_exhaustive]
    Damaged { cause: &'static str },
    /// The bytes were written by a later release.
    #[error(
        "the stored head has format {found}, from a later Uncross; this one reads up to format {supported}"
    )]
    #[non_exhaustive]
    LaterVersion { found: u16, supported: u16 },
}

/// What is wrong with a SOFA file.
#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("cannot be read: {0}")]
    Io(#[from] std::io::Error),
    #[error("not a SOFA file: {0}")]
    NotSofa(&'static str),
    #[error("the file is damaged or cut short ({0})")]
    Damaged(String),
    #[error(
        "this is a HeSuVi file, with a few fixed directions and no positions; a SOFA file of the head \
         (SimpleFreeFieldHRIR) is needed"
    )]
    Hesuvi,
    #[error(
        "the convention is {0}, with neither Data.IR nor Data.Real; head-related impulse responses \
         (SimpleFreeFieldHRIR) or spectra (SimpleFreeFieldHRTF) are needed"
    )]
    NoResponses(String),
    #[error("the convention is {convention}, and its spectra give no head: {cause}")]
    Spectra { convention: String, cause: Box<Self> },
    #[error("the frequencies are unfit: {0}")]
    Frequencies(&'static str),
    #[error("the convention is {0}; head-related impulse responses (SimpleFreeFieldHRIR) are needed")]
    Convention(String),
    #[error("{0} is missing")]
    Missing(&'static str),
    #[error("{variable} has the shape {found:?}, but should be {expected}")]
    Shape { variable: &'static str, found: Vec<u64>, expected: &'static str },
    #[error("the number of receivers is {0}, but a head has 2 ears")]
    Receivers(u64),
    #[error("too large: {found} {what}, and the limit is {limit}")]
    TooLarge { what: &'static str, found: u64, limit: u64 },
    #[error("{0} does not hold numbers")]
    NotNumbers(&'static str),
    #[error("{0} holds NaN, infinity or an absurdly large value")]
    NotFinite(&'static str),
    #[error("the sampling rate is {0} Hz, but must be one rate from 8000 to 384000 Hz")]
    Rate(f64),
    #[error("{variable} has the coordinate type {found:?}, but should be spherical or cartesian")]
    Coordinates { variable: &'static str, found: String },
    #[error("{0} gives no direction")]
    NoDirection(&'static str),
    #[error("the response at azimuth {azimuth_deg:.0}, elevation {elevation_deg:.0} degrees is silent")]
    Silent { azimuth_deg: f64, elevation_deg: f64 },
    #[error(
        "this is a room response, not a free-field one: {percent:.0} % of its energy comes more than \
         {after_ms:.0} ms after the direct sound"
    )]
    Room { percent: f64, after_ms: f64 },
    #[error(
        "too sparse to cancel with: of {directions} directions, none is within {limit_deg} degrees of azimuth \
         {azimuth_deg} at ear height"
    )]
    Sparse { directions: usize, azimuth_deg: f64, limit_deg: f64 },
    #[error("a response arrives {0:.1} ms apart from the rest, more than a head can cause; check Data.Delay")]
    Arrival(f64),
    #[error("the import was cancelled")]
    Cancelled,
}

impl Fault {
    pub fn unless_cancelled(cancel: &AtomicBool) -> Result<(), Self> {
        if cancel.load(Ordering::Relaxed) { Err(Self::Cancelled) } else { Ok(()) }
    }

    pub fn in_file(self, path: &Path) -> HeadError {
        HeadError::Sofa { path: path.to_owned(), cause: self.to_string() }
    }
}

impl From<hdf5_reader::error::Error> for Fault {
    fn from(error: hdf5_reader::error::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}
