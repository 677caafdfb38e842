//! Responses of up to 85 ms, as spectra on one grid whatever the rate of the recording.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use crate::acoustics::calibrated::TAP_RATE_HZ;
use crate::acoustics::{Bins, Complex};
use crate::signal::{Fourier, correlation_peak};

pub(super) const SIZE: usize = 4096;
pub(super) const BIN_COUNT: usize = SIZE / 2 + 1;
pub(super) const BINS: Bins = Bins { first_hz: 0.0, step_hz: TAP_RATE_HZ / SIZE as f64 };

pub(super) fn hz_of(bin: usize) -> f64 {
    bin as f64 * BINS.step_hz
}

pub(super) fn bins_between(low_hz: f64, high_hz: f64) -> Range<usize> {
    let [low, high] = [low_hz, high_hz].map(|hz| ((hz / BINS.step_hz).ceil() as usize).min(BIN_COUNT));
    low..high
}

/// The last quarter of the samples comes before time zero.
pub(super) fn time_s(index: usize) -> f64 {
    (((index + SIZE / 4) % SIZE) as f64 - (SIZE / 4) as f64) / TAP_RATE_HZ
}

/// A half cosine from 0 at `from` to 1 at `to`, which may come in either order.
pub(super) fn ramp(value: f64, from: f64, to: f64) -> f64 {
    0.5 - 0.5 * (PI * ((value - from) / (to - from)).clamp(0.0, 1.0)).cos()
}

pub(super) fn peak_of(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

pub(super) fn decibels(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

/// The mean over a third of an octave round each bin, and over at least 120 Hz.
pub(super) fn smoothed(powers: &[f64]) -> Vec<f64> {
    let mean = |bin: usize| {
        let near = &powers[bins_between(hz_of(bin) / 1.122 - 60.0, hz_of(bin) * 1.122 + 60.0)];
        near.iter().sum::<f64>() / near.len() as f64
    };
    (0..BIN_COUNT).map(mean).collect()
}

/// The centre and the bins of the third octaves that lie so many steps from 1 kHz.
pub(super) fn third_octaves(steps: Range<i32>) -> impl Iterator<Item = (f64, Range<usize>)> {
    let hz = |step: f64| 1000.0 * (step / 3.0).exp2();
    steps.map(f64::from).map(move |step| (hz(step), bins_between(hz(step - 0.5), hz(step + 0.5))))
}

/// The third octaves from 500 Hz to 6.3 kHz, over which separation is averaged.
pub(super) const SCORED: Range<i32> = -3..9;

#[derive(Clone)]
pub(super) struct Spectrum(pub Vec<Complex>);

impl Spectrum {
    pub fn from_fn(value: impl FnMut(usize) -> Complex) -> Self {
        Self((0..BIN_COUNT).map(value).collect())
    }

    /// Negative times are at the end.
    pub fn of_samples(samples: impl IntoIterator<Item = f64>) -> Self {
        Self(Fourier::new(SIZE).spectrum(samples).into())
    }

    pub fn samples(&self) -> Vec<f64> {
        Fourier::new(SIZE).samples(self.0.iter().copied()).into()
    }

    pub fn powers(&self) -> Vec<f64> {
        self.0.iter().map(Complex::norm_sqr).collect()
    }

    pub fn scaled_and_delayed(&self, gain: f64, seconds: f64) -> Self {
        Self::from_fn(|bin| self.0[bin] * Complex::from_polar(gain, -TAU * hz_of(bin) * seconds))
    }

    /// What arrives until then, fading over the last three tenths of that time.
    pub fn until(&self, end_s: f64) -> Self {
        let samples = self.samples().into_iter().enumerate();
        Self::of_samples(samples.map(|(index, sample)| sample * ramp(time_s(index), end_s, 0.7 * end_s)))
    }
}

/// The best match of one response with another that is delayed.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub lag_s: f64,
    /// 1 if they differ by nothing but that delay and a smooth gain.
    pub likeness: f64,
}

/// The cross-correlation of pairs of responses, from 300 Hz to 5 kHz. Above that, heads have little in common.
pub(super) struct Correlation {
    terms: Vec<(f64, Complex)>,
}

impl Correlation {
    /// Each pair is a later response and an earlier one. The tone of the speakers and the ears is taken
    /// out, and every octave counts alike.
    pub fn new(pairs: &[[&Spectrum; 2]]) -> Self {
        let band = bins_between(300.0, 5000.0);
        let mut terms: Vec<_> = band.clone().map(|bin| (hz_of(bin), Complex::ZERO)).collect();
        let total: f64 = terms.iter().map(|(hz, _)| pairs.len() as f64 / hz).sum();
        for [later, earlier] in pairs {
            let [one, other] = [later, earlier].map(|spectrum| smoothed(&spectrum.powers()));
            for ((hz, term), bin) in terms.iter_mut().zip(band.clone()) {
                let scale = total * *hz * (one[bin] * other[bin]).sqrt() + f64::MIN_POSITIVE;
                *term += later.0[bin] * earlier.0[bin].conj() / scale;
            }
        }
        Self { terms }
    }

    fn at(&self, lag_s: f64) -> f64 {
        self.terms.iter().map(|(hz, term)| (term * Complex::cis(TAU * hz * lag_s)).re).sum()
    }

    /// Within 2 ms, for responses of the same polarity (1) or of opposite ones (-1).
    pub fn peak(&self, polarity: f64) -> Match {
        const STEP_S: f64 = 10e-6;
        let (steps, _) = correlation_peak(-200..=200, |step| polarity * self.at(step as f64 * STEP_S));
        Match { lag_s: steps * STEP_S, likeness: polarity * self.at(steps * STEP_S) }
    }

    /// For microphones whose polarities are not known.
    pub fn peak_of_either_polarity(&self) -> Match {
        let [same, opposite] = [1.0, -1.0].map(|polarity| self.peak(polarity));
        if same.likeness >= opposite.likeness { same } else { opposite }
    }
}
