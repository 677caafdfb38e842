//! Turns the spectra of a transfer-function file into impulse responses.

use super::Variable;
use crate::acoustics::Complex;
use crate::acoustics::head::error::Fault;
use crate::acoustics::head::samples::{energy, first_arrival};
use crate::signal::Fourier;

/// The responses last for one over the step, and must hold a head's time difference with room to spare.
const MAX_STEP_HZ: f64 = 500.0;
/// Bins below the first are made up, which is harmless only in the bass.
const MAX_FIRST_HZ: f64 = 500.0;
const MIN_TOP_HZ: f64 = 4000.0;
const MIN_STEP_HZ: f64 = 0.5;
/// How far a frequency may lie from its multiple of the step, in steps: files round them.
const TOLERANCE: f64 = 0.02;
const MAX_LEAD_S: f64 = 0.002;

/// Where the frequencies of a file lie among the bins of a transform.
pub(in crate::acoustics::head) struct Spacing {
    first_bin: usize,
    pub taps: usize,
    pub rate_hz: f64,
}

impl Spacing {
    pub fn of(frequencies_hz: &[f64]) -> Result<Self, Fault> {
        let &[first_hz, .., top_hz] = frequencies_hz else {
            return Err(Fault::Frequencies("there is only one"));
        };
        let step_hz = (top_hz - first_hz) / (frequencies_hz.len() - 1) as f64;
        if !(0.0..=MAX_FIRST_HZ).contains(&first_hz) || !(MIN_TOP_HZ..).contains(&top_hz) {
            return Err(Fault::Frequencies("they do not reach from 500 Hz to 4 kHz"));
        }
        let first_bin = (first_hz / step_hz).round();
        let is_on_bin =
            |(hz, index): (&f64, u32)| (hz / step_hz - first_bin - f64::from(index)).abs() <= TOLERANCE;
        if !frequencies_hz.iter().zip(0..).all(is_on_bin) || !(MIN_STEP_HZ..=MAX_STEP_HZ).contains(&step_hz) {
            return Err(Fault::Frequencies("they are not the multiples of one step of at most 500 Hz"));
        }
        let first_bin = first_bin as usize;
        Ok(Self { first_bin, taps: 2 * (first_bin + frequencies_hz.len() - 1), rate_hz: 2.0 * top_hz })
    }

    /// The parts have the shape [directions, 2, frequencies].
    pub fn responses(&self, real: &Variable, imaginary: &Variable) -> Result<Variable, Fault> {
        real.check_finite()?;
        imaginary.check_finite()?;
        let (mut fourier, given) = (Fourier::new(self.taps), self.taps / 2 + 1 - self.first_bin);
        let mut samples = Vec::with_capacity(real.values.len() / given * self.taps);
        for (real, imaginary) in real.values.chunks_exact(given).zip(imaginary.values.chunks_exact(given)) {
            let at = |index: usize| Complex::new(real[index], imaginary[index]);
            // The bass keeps the level and the delay of the first bins.
            let step_rad = (at(1) * at(0).conj()).arg();
            let bass = (1..=self.first_bin).rev().map(|below| at(0) * Complex::cis(-step_rad * below as f64));
            samples.extend_from_slice(fourier.samples(bass.chain((0..given).map(at))));
        }
        self.move_peak_to(self.taps / 2, &mut samples);
        if self.runs_backwards(&samples) {
            samples.chunks_exact_mut(self.taps).for_each(<[f64]>::reverse);
        }
        self.move_peak_to((self.taps / 3).min((MAX_LEAD_S * self.rate_hz) as usize), &mut samples);
        let shape = vec![real.shape[0], 2, self.taps as u64];
        Ok(Variable { name: real.name, shape, values: samples, ..Variable::default() })
    }

    /// Spectra are often against the head's centre, so that the near ear's response wraps round to the end.
    fn move_peak_to(&self, tap: usize, samples: &mut [f64]) {
        let mut powers = vec![0.0; self.taps];
        for response in samples.chunks_exact(self.taps) {
            powers.iter_mut().zip(response).for_each(|(power, sample)| *power += sample * sample);
        }
        let peak = (0..self.taps).max_by(|&a, &b| powers[a].total_cmp(&powers[b])).unwrap_or(0);
        for response in samples.chunks_exact_mut(self.taps) {
            response.rotate_right((self.taps + tap - peak) % self.taps);
        }
    }

    /// Simulations often give a delay a rising phase, and no attribute says so. The louder ear is then the later.
    fn runs_backwards(&self, samples: &[f64]) -> bool {
        let agreement = |both: &[f64]| {
            let (left, right) = both.split_at(self.taps);
            (energy(left) / energy(right)).ln() * (first_arrival(right) as f64 - first_arrival(left) as f64)
        };
        samples.chunks_exact(2 * self.taps).map(agreement).filter(|value| value.is_finite()).sum::<f64>()
            < 0.0
    }
}
