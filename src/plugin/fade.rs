//! The shape of the plugin's own fades.

use std::f32::consts::PI;

/// A raised cosine from 0 at `share` 0 to 1 at 1.
pub(super) fn fade(share: f32) -> f32 {
    0.5 - 0.5 * (PI * share.clamp(0.0, 1.0)).cos()
}
