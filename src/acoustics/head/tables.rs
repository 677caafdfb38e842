//! The spectra of a head as the audio thread reads them: equalised, and with the onsets taken out so
//! that neighbours add up without comb filtering.

use super::USUAL_RADIUS_M;
use super::compact::{Aligner, CompactHead, Equaliser, Nodes};
use super::equaliser;
use crate::acoustics::loudness::{BandPowers, Loudness};
use crate::acoustics::spline::{self, EXTRA_COEFFICIENTS, MARGIN, Node};
use crate::acoustics::{Bins, Complex, Ear, Place};
use crate::settings::HeadTone;

/// One measured response's share in an interpolated one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tap {
    /// Index among the head's responses, or `FLAT`.
    pub response: usize,
    pub weight: f64,
}

impl Tap {
    /// In place of an index: a response of 1 at every frequency.
    pub const FLAT: usize = usize::MAX;
}

/// How a response is made from stored ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Recipe {
    /// The weights sum to 1. An unused tap has the weight 0.
    pub taps: [Tap; 4],
    pub onset_s: f64,
}

struct RingIndex {
    elevation_deg: f64,
    azimuths_deg: Vec<f64>,
    first_response: usize,
}

impl RingIndex {
    /// The responses on either side of an azimuth, which share `weight`.
    fn taps(&self, ear: Ear, azimuth_deg: f64, weight: f64) -> [Tap; 2] {
        let (azimuths_deg, count) = (&self.azimuths_deg, self.azimuths_deg.len());
        let azimuth_deg = azimuth_deg.rem_euclid(360.0);
        let above = azimuths_deg.partition_point(|&measured_deg| measured_deg <= azimuth_deg);
        let from_deg = if above == 0 { azimuths_deg[count - 1] - 360.0 } else { azimuths_deg[above - 1] };
        let to_deg = if above == count { azimuths_deg[0] + 360.0 } else { azimuths_deg[above] };
        let fraction = (azimuth_deg - from_deg) / (to_deg - from_deg).max(f64::MIN_POSITIVE);
        [(above + count - 1, 1.0 - fraction), (above, fraction)].map(|(direction, share)| Tap {
            response: self.first_response + 2 * (direction % count) + ear as usize,
            weight: weight * share,
        })
    }
}

pub(in crate::acoustics) struct Tables {
    nodes: Nodes,
    rings: Vec<RingIndex>,
    /// The responses as stored come first. This is the first of those with the flat tone.
    first_flat: usize,
    onsets_s: Vec<f64>,
    band_powers: Vec<BandPowers>,
    /// One spline after another.
    splines: Vec<Node>,
}

impl Tables {
    /// `flat` is `None` if the stored equaliser is the flat one.
    pub(super) fn new(head: &CompactHead, flat: Option<&Equaliser>) -> Self {
        let nodes = Nodes::new(head.rate_hz);
        let (mut rings, mut count) = (Vec::new(), 0);
        for ring in &head.rings {
            let azimuths_deg = ring.directions.iter().map(|direction| direction.azimuth_deg.into()).collect();
            rings.push(RingIndex {
                elevation_deg: ring.elevation_deg.into(),
                azimuths_deg,
                first_response: count,
            });
            count += 2 * ring.directions.len();
        }

        let loudness = Loudness::new(nodes.node_hz, nodes.count);
        let mut aligner = Aligner::new(nodes);
        let mut padded = vec![Node::default(); nodes.count + 2 * MARGIN];
        let length = nodes.count + EXTRA_COEFFICIENTS;
        let first_flat = if flat.is_some() { count } else { 0 };
        let mut splines = vec![Node::default(); (first_flat + count) * length];
        let mut unwritten = splines.chunks_exact_mut(length);
        let (mut onsets_s, mut band_powers) = (Vec::new(), Vec::new());
        for equaliser in [&head.equaliser].into_iter().chain(flat) {
            let equaliser = equaliser::factors_and_offsets(equaliser, nodes);
            for (response, coefficients) in head.responses().zip(&mut unwritten) {
                let values = &mut padded[MARGIN..];
                for ((node, value), (factor, offset)) in
                    values.iter_mut().zip(aligner.aligned(response)).zip(&equaliser)
                {
                    *node = spline::to_node(value * factor + offset);
                }
                onsets_s.push(response.onset_s.into());
                band_powers
                    .push(loudness.band_powers(|node| values[node][0].powi(2) + values[node][1].powi(2)));
                spline::fit(&mut padded, coefficients);
            }
        }
        Self { nodes, rings, first_flat, onsets_s, band_powers, splines }
    }

    /// Only the built-in head is stored flat.
    pub(super) fn has_one_tone(&self) -> bool {
        self.first_flat == 0
    }

    pub fn response_count(&self) -> usize {
        self.onsets_s.len()
    }

    pub fn nearest_elevation_deg(&self, elevation_deg: f64) -> f64 {
        elevation_deg.clamp(self.rings[0].elevation_deg, self.rings[self.rings.len() - 1].elevation_deg)
    }

    /// The direction of `place` as it was measured, with the onset scaled to a head of `radius_m`.
    pub fn recipe(&self, ear: Ear, place: Place, radius_m: f64, tone: HeadTone) -> Recipe {
        let elevation_deg = self.nearest_elevation_deg(place.elevation_deg);
        let above = self.rings.partition_point(|ring| ring.elevation_deg <= elevation_deg);
        let (lower, upper) =
            (&self.rings[above.saturating_sub(1)], &self.rings[above.min(self.rings.len() - 1)]);
        let gap_deg = upper.elevation_deg - lower.elevation_deg;
        let fraction = if gap_deg > 0.0 { (elevation_deg - lower.elevation_deg) / gap_deg } else { 0.0 };
        let [a, b] = lower.taps(ear, place.azimuth_deg, 1.0 - fraction);
        let [c, d] = upper.taps(ear, place.azimuth_deg, fraction);
        let first = if tone == HeadTone::Flat { self.first_flat } else { 0 };
        let taps = [a, b, c, d].map(|tap| Tap { response: first + tap.response, ..tap });
        let onset_s: f64 = taps.iter().map(|tap| tap.weight * self.onsets_s[tap.response]).sum();
        Recipe { taps, onset_s: onset_s * (radius_m / USUAL_RADIUS_M) }
    }

    /// Writes the weighted sum of the taps, which are either all flat or all stored.
    pub fn read(&self, taps: &[Tap; 4], bins: Bins, spectrum: &mut [Complex]) {
        if taps[0].response == Tap::FLAT {
            return spectrum.fill(Complex::ONE);
        }
        let length = self.nodes.count + EXTRA_COEFFICIENTS;
        let [a, b, c, d] =
            taps.map(|tap| (&self.splines[tap.response * length..][..length], tap.weight as f32));
        let store = |bin: &mut Complex, value| *bin = value;
        if c.1 == 0.0 && d.1 == 0.0 {
            spline::read([a, b], self.nodes.node_hz, bins, spectrum, store);
        } else {
            spline::read([a, b, c, d], self.nodes.node_hz, bins, spectrum, store);
        }
    }

    /// The weighted sum of the powers of stored responses.
    pub fn band_powers(&self, taps: &[Tap; 4]) -> BandPowers {
        std::array::from_fn(|band| {
            taps.iter().map(|tap| tap.weight as f32 * self.band_powers[tap.response][band]).sum()
        })
    }
}
