//! What a project stores of its tracker.

use std::num::NonZeroU16;

use serde::{Deserialize, Serialize};

use super::pose::Flips;

/// The centre is not among it: trackers find a new zero at each start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Setup {
    pub port: NonZeroU16,
    pub flips: Flips,
}

impl Default for Setup {
    /// opentrack's own port.
    fn default() -> Self {
        Self { port: const { NonZeroU16::new(4242).unwrap() }, flips: Flips::default() }
    }
}
