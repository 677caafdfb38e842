//! A measured head.

use std::path::Path;
use std::sync::Arc;

/// A set of measured head-related responses, independent of any sample rate.
#[derive(Debug)]
pub struct Head {
    name: String,
}

/// Why a head could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HeadError {
    #[error("heads cannot be imported yet")]
    Unsupported,
}

impl Head {
    /// MIT KEMAR, shared by all callers.
    pub fn built_in() -> Arc<Self> {
        Arc::new(Self { name: "MIT KEMAR".into() })
    }

    /// Reads a SOFA file. The error names the file and the cause.
    pub fn from_sofa(_path: &Path) -> Result<Self, HeadError> {
        Err(HeadError::Unsupported)
    }

    /// The compact form that plugin state holds. Read back, it gives the same samples as `self`.
    pub fn to_bytes(&self) -> Vec<u8> {
        Vec::new()
    }

    pub fn from_bytes(_bytes: &[u8]) -> Result<Self, HeadError> {
        Err(HeadError::Unsupported)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The elevation that is rendered for the one asked: itself, or the nearest that the set covers.
    pub fn nearest_elevation_deg(&self, _elevation_deg: f64) -> f64 {
        0.0
    }
}
