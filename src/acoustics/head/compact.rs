//! The form in which a head is stored: short integer responses on rings of one elevation each.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::Arc;

use realfft::RealToComplex;
use realfft::num_complex::Complex32;

use super::samples::peak;
use crate::acoustics::Complex;
use crate::acoustics::spline::phase_ramp;

pub(super) const RATES_HZ: RangeInclusive<f64> = 8000.0..=384_000.0;
pub(super) const DISTANCES_M: RangeInclusive<f32> = 0.15..=10.0;
/// Several times what the largest head causes.
pub(super) const MAX_ONSET_S: f32 = 0.005;
pub(super) const MAX_NAME_BYTES: usize = 255;
/// Of a response's peak, against the largest of the set.
pub(super) const MIN_PEAK: f32 = 1e-6;
pub(super) const MAX_GAIN_DB: f32 = 160.0;

#[derive(Debug, PartialEq)]
pub(super) struct CompactHead {
    pub name: String,
    pub rate_hz: f64,
    pub distance_m: f32,
    pub equaliser: Equaliser,
    /// By rising elevation; one is at 0.
    pub rings: Vec<Ring>,
    pub remarks: Remarks,
}

/// What the import made up or corrected.
#[derive(Debug, Default, PartialEq)]
pub(in crate::acoustics) struct Remarks {
    pub was_clockwise: bool,
    pub lacked_listener: bool,
    /// Where the built-in head stands in at ear height.
    pub gaps: Vec<Gap>,
}

/// The arc that runs to the left from one measured azimuth to the next. Both are from 0 to below 360.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::acoustics) struct Gap {
    pub from_deg: f32,
    pub to_deg: f32,
}

impl Gap {
    /// A whole turn if it ends where it begins.
    pub fn width_deg(self) -> f64 {
        360.0 - f64::from(self.from_deg - self.to_deg).rem_euclid(360.0)
    }

    /// How far an azimuth is from the nearer end; not positive outside.
    pub fn depth_deg(self, azimuth_deg: f64) -> f64 {
        let along_deg = (azimuth_deg - f64::from(self.from_deg)).rem_euclid(360.0);
        along_deg.min(self.width_deg() - along_deg)
    }
}

/// The equaliser that all responses share.
#[derive(Debug, PartialEq)]
pub(super) struct Equaliser {
    /// One for each of the `Nodes`.
    pub gains_db: Vec<f32>,
    /// The flat response that replaces the lowest frequencies.
    pub bass_db: f32,
}

#[derive(Debug, PartialEq)]
pub(super) struct Ring {
    pub elevation_deg: f32,
    /// By rising azimuth, from 0 to below 360. Never empty.
    pub directions: Vec<Direction>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Direction {
    pub azimuth_deg: f32,
    pub ears: [Response; 2],
}

#[derive(Debug, PartialEq)]
pub(super) struct Response {
    /// Against the arrival at the head's centre.
    pub onset_s: f32,
    /// Where the onset lies among the taps.
    pub onset_tap: f32,
    /// The value of the largest tap, from `MIN_PEAK` to 1.
    pub peak: f32,
    /// Not all zero.
    pub taps: Vec<i16>,
}

impl Response {
    /// The canceller needs the horizon exactly. Elsewhere 12 bits are enough, and halve the size.
    const HORIZON_FULL_SCALE: f64 = 32767.0;
    const ELEVATED_FULL_SCALE: f64 = 2047.0;

    /// `None` for silence.
    pub fn quantised(samples: &[f64], onset_tap: f64, onset_s: f32, elevation_deg: f32) -> Option<Self> {
        let steps = if elevation_deg == 0.0 { Self::HORIZON_FULL_SCALE } else { Self::ELEVATED_FULL_SCALE };
        let peak = peak(samples);
        let taps: Vec<i16> = samples.iter().map(|sample| (sample * (steps / peak)).round() as i16).collect();
        let sounds = |tap: &i16| *tap != 0;
        let (first, last) = (taps.iter().position(sounds)?, taps.iter().rposition(sounds)?);
        let onset_tap = (onset_tap - first as f64) as f32;
        Some(Self { onset_s, onset_tap, peak: peak as f32, taps: taps[first..=last].to_vec() })
    }
}

impl CompactHead {
    /// In the order of their indices.
    pub fn responses(&self) -> impl Iterator<Item = &Response> {
        self.rings.iter().flat_map(|ring| &ring.directions).flat_map(|direction| &direction.ears)
    }
}

/// The frequencies at which a set of this rate is tabulated.
#[derive(Clone, Copy)]
pub(super) struct Nodes {
    pub fft_size: usize,
    pub node_hz: f64,
    pub count: usize,
}

impl Nodes {
    /// Four times finer than a response of 10 ms needs, so that a cubic spline can read between nodes.
    const MAX_NODE_HZ: f64 = 24.0;
    const TOP_HZ: f64 = 24_000.0;

    pub fn new(rate_hz: f64) -> Self {
        let fft_size = ((rate_hz / Self::MAX_NODE_HZ).ceil() as usize).next_power_of_two();
        let node_hz = rate_hz / fft_size as f64;
        Self { fft_size, node_hz, count: (fft_size / 2).min((Self::TOP_HZ / node_hz).ceil() as usize) + 1 }
    }

    pub fn rate_hz(self) -> f64 {
        self.node_hz * self.fft_size as f64
    }

    /// 21 ms or more.
    pub fn max_taps(self) -> usize {
        self.fft_size / 2
    }

    pub fn frequencies_hz(self) -> impl Iterator<Item = f64> {
        (0..self.count).map(move |node| node as f64 * self.node_hz)
    }
}

/// Turns stored responses into spectra on the nodes.
pub(super) struct Aligner {
    nodes: Nodes,
    fft: Arc<dyn RealToComplex<f32>>,
    samples: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Aligner {
    pub fn new(nodes: Nodes) -> Self {
        let fft = uncross_fft::single::forward(nodes.fft_size);
        let (samples, spectrum, scratch) =
            (fft.make_input_vec(), fft.make_output_vec(), fft.make_scratch_vec());
        Self { nodes, fft, samples, spectrum, scratch }
    }

    /// The spectrum with the onset at time zero.
    pub fn aligned(&mut self, response: &Response) -> impl Iterator<Item = Complex> {
        let largest = response.taps.iter().fold(1, |largest, tap| tap.unsigned_abs().max(largest));
        let scale = response.peak / f32::from(largest);
        self.samples.fill(0.0);
        for (sample, &tap) in self.samples.iter_mut().zip(&response.taps) {
            *sample = f32::from(tap) * scale;
        }
        self.fft
            .process_with_scratch(&mut self.samples, &mut self.spectrum, &mut self.scratch)
            .expect("the buffers came from the plan");
        let advance = phase_ramp(TAU * f64::from(response.onset_tap) / self.nodes.fft_size as f64);
        let spectrum = self.spectrum[..self.nodes.count].iter();
        spectrum.zip(advance).map(|(value, turn)| Complex::new(value.re.into(), value.im.into()) * turn)
    }
}
