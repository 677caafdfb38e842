//! How far a pair's inputs stay apart at the ears.

use super::curve::{Curve, Scale};
use super::frequencies::Frequencies;
use super::spectra::Spectra;

/// Each input to its own ear, or to its own speaker.
pub(super) const DIRECT: [(usize, usize); 2] = [(0, 0), (1, 1)];
pub(super) const CROSSED: [(usize, usize); 2] = [(1, 0), (0, 1)];

/// `heard` is ears by inputs.
pub(super) fn separation(heard: &Spectra, grid: &Frequencies) -> Curve {
    Curve::ratio(Scale::ThirdOctaves, grid, &heard.power_of(&DIRECT), &heard.power_of(&CROSSED))
}
