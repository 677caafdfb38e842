//! How loud a response makes pink noise, by the K-weighting of ITU-R BS.1770.

/// Bands three quarters of an octave wide, which is enough for gains as smooth as a sphere's.
pub(super) const BANDS: usize = 11;
const FIRST_CENTRE_HZ: f64 = 80.0;
const BAND_OCTAVES: f64 = 0.75;

/// Each band's part of the power. A flat response of gain 1 sums to 1.
pub(super) type BandPowers = [f32; BANDS];

pub(super) fn band_centres_hz() -> impl Iterator<Item = f64> {
    let ratio = BAND_OCTAVES.exp2();
    std::iter::successors(Some(FIRST_CENTRE_HZ), move |hz| Some(hz * ratio)).take(BANDS)
}

pub(super) struct Loudness {
    weights: Vec<f32>,
    /// The node after the last of each band.
    band_ends: [usize; BANDS],
}

impl Loudness {
    /// For spectra on `nodes` frequencies from 0 Hz.
    pub fn new(node_hz: f64, nodes: usize) -> Self {
        let weights: Vec<f64> = (0..nodes).map(|node| pink_k_weight(node as f64 * node_hz)).collect();
        let total: f64 = weights.iter().sum();
        let mut band_ends = [nodes; BANDS];
        for (end, centre_hz) in band_ends[..BANDS - 1].iter_mut().zip(band_centres_hz()) {
            *end = nodes.min((centre_hz * (BAND_OCTAVES / 2.0).exp2() / node_hz).ceil() as usize);
        }
        Self { weights: weights.iter().map(|weight| (weight / total) as f32).collect(), band_ends }
    }

    pub fn band_powers(&self, power_at: impl Fn(usize) -> f32) -> BandPowers {
        let mut start = 0;
        self.band_ends.map(|end| {
            (std::mem::replace(&mut start, end)..end).map(|node| self.weights[node] * power_at(node)).sum()
        })
    }
}

/// A high-pass at 38 Hz and a shelf of 4 dB at 1.68 kHz, on a power that falls as 1/f.
fn pink_k_weight(hz: f64) -> f64 {
    if !(20.0..=20_000.0).contains(&hz) {
        return 0.0;
    }
    let high_pass = (hz * hz / (hz * hz + 38.0 * 38.0)).powi(2);
    let rise = (hz / 1682.0).powi(4);
    high_pass * (1.0 + 2.51 * rise) / (1.0 + rise) / hz
}
