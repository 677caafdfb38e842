//! Undoes the sweep, a few seconds at a time.
//!
//! Transforms of a whole number of seconds have the same bins at every sample rate, so the recording, the
//! sweep and the result can each have their own rate with no resampling.

use realfft::num_complex::Complex32;

use super::spectrum::peak_of;
use super::stimulus::Stimulus;
use crate::acoustics::calibrated::TAP_RATE_HZ;

/// Where the sweep is 30 dB weaker than its slope promises, its inverse falls away instead of raising noise.
const FLOOR: f32 = 1e-3;

/// Below this are rumble and hum. The filter is causal and the same for every path, so no ratio changes.
const RUMBLE_HZ: f32 = 80.0;

pub(super) struct Deconvolver<'a> {
    ears: [&'a [f32]; 2],
    rate_hz: usize,
    /// Keeps single precision in range, whatever the level.
    scale: f32,
    block_s: usize,
    pub sweep_s: f64,
    inverse: Vec<Complex32>,
}

impl<'a> Deconvolver<'a> {
    pub fn new(ears: [&'a [f32]; 2], rate_hz: u32, stimulus: &Stimulus) -> Self {
        let sweep_s = stimulus.seconds();
        let block_s = (sweep_s.ceil() as usize + 5).next_power_of_two();
        let mut inverse = transform(stimulus.sweep.iter().copied(), block_s * stimulus.rate_hz as usize);
        let hz = |bin: usize| bin.max(1) as f32 / block_s as f32;
        let pink =
            inverse.iter().enumerate().map(|(bin, value)| value.norm_sqr() * hz(bin)).fold(0.0, f32::max);
        for (bin, value) in inverse.iter_mut().enumerate() {
            let s = Complex32::new(0.0, hz(bin) / RUMBLE_HZ);
            let high_pass = s * s / (s * s + std::f32::consts::SQRT_2 * s + 1.0);
            *value = high_pass * value.conj() / (value.norm_sqr() + FLOOR * pink / hz(bin));
        }
        let scale = peak_of(ears[0]).max(peak_of(ears[1])).recip();
        Self { ears, rate_hz: rate_hz as usize, scale, block_s, sweep_s, inverse }
    }

    pub fn recording_s(&self) -> f64 {
        self.ears[0].len() as f64 / self.rate_hz as f64
    }

    /// How many seconds `respond` gives: at least four.
    pub fn span_s(&self) -> usize {
        self.block_s - self.sweep_s.ceil() as usize - 1
    }

    /// Each ear's signal from a second on, which may be before the recording began, with every sweep turned
    /// into a pulse at its start. It is at `TAP_RATE_HZ`, and has passed a gain for each frequency.
    pub fn respond(&self, first_s: i64, gain: impl Fn(f32) -> f32) -> [Vec<f32>; 2] {
        let size = self.block_s * TAP_RATE_HZ as usize;
        self.ears.map(|ear| {
            let frames = first_s * self.rate_hz as i64..;
            let sample = |frame| usize::try_from(frame).ok().and_then(|frame| ear.get(frame));
            let block = frames.map(|frame| sample(frame).map_or(0.0, |sample| sample * self.scale));
            let mut bins = transform(block, self.block_s * self.rate_hz);
            bins.truncate(self.inverse.len());
            for (bin, (value, inverse)) in bins.iter_mut().zip(&self.inverse).enumerate() {
                *value *= inverse * (gain(bin as f32 / self.block_s as f32) / size as f32);
            }
            bins.resize(size / 2 + 1, Complex32::ZERO);
            (bins[0].im, bins[size / 2].im) = (0.0, 0.0);
            let mut samples = vec![0.0; size];
            uncross_fft::single::inverse(size).process(&mut bins, &mut samples).expect("the sizes fit");
            samples.truncate(self.span_s() * TAP_RATE_HZ as usize);
            samples
        })
    }
}

fn transform(samples: impl Iterator<Item = f32>, size: usize) -> Vec<Complex32> {
    let mut padded: Vec<f32> = samples.chain(std::iter::repeat(0.0)).take(size).collect();
    let mut bins = vec![Complex32::ZERO; size / 2 + 1];
    uncross_fft::single::forward(size).process(&mut padded, &mut bins).expect("the sizes fit");
    bins
}
