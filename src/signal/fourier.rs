//! Transforms of one size, and the minimum phase that goes with a magnitude.

use std::sync::Arc;

use realfft::{ComplexToReal, RealToComplex};

use super::Complex;

/// Only `new` and `clone` allocate. Each result lasts until the next call.
#[derive(Clone)]
pub(crate) struct Fourier {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    samples: Vec<f64>,
    bins: Vec<Complex>,
    scratch: Vec<Complex>,
}

impl Fourier {
    /// `size` is even.
    pub fn new(size: usize) -> Self {
        let (forward, inverse) = (uncross_fft::double::forward(size), uncross_fft::double::inverse(size));
        let scratch = vec![Complex::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())];
        Self { samples: forward.make_input_vec(), bins: forward.make_output_vec(), scratch, forward, inverse }
    }

    pub fn size(&self) -> usize {
        self.samples.len()
    }

    /// Missing samples are zero.
    pub fn spectrum(&mut self, samples: impl IntoIterator<Item = f64>) -> &[Complex] {
        self.samples.fill(0.0);
        self.samples.iter_mut().zip(samples).for_each(|(slot, sample)| *slot = sample);
        self.spectrum_of_edited()
    }

    /// Missing bins are zero. Negative times are at the end.
    pub fn samples(&mut self, spectrum: impl IntoIterator<Item = Complex>) -> &mut [f64] {
        let (size, scale) = (self.size(), 1.0 / self.size() as f64);
        self.bins.fill(Complex::ZERO);
        self.bins.iter_mut().zip(spectrum).for_each(|(bin, value)| *bin = scale * value);
        (self.bins[0].im, self.bins[size / 2].im) = (0.0, 0.0);
        // The only errors are buffers of another size, and imaginary parts in those two bins.
        let _ = self.inverse.process_with_scratch(&mut self.bins, &mut self.samples, &mut self.scratch);
        &mut self.samples
    }

    /// The spectrum of what `samples` returned, as the caller left it.
    pub fn spectrum_of_edited(&mut self) -> &[Complex] {
        let _ = self.forward.process_with_scratch(&mut self.samples, &mut self.bins, &mut self.scratch);
        &self.bins
    }

    /// The natural logarithm of the minimum-phase spectrum, from that of its magnitude. The last value
    /// given holds up to half the rate.
    pub fn minimum_phase_log(&mut self, log_magnitudes: impl IntoIterator<Item = f64>) -> &[Complex] {
        let (half, mut given, mut last) = (self.size() / 2, log_magnitudes.into_iter().fuse(), 0.0);
        let cepstrum = self.samples(std::iter::repeat_with(|| {
            last = given.next().unwrap_or(last);
            last.into()
        }));
        // Folds the negative times onto the positive ones.
        cepstrum[1..half].iter_mut().for_each(|value| *value *= 2.0);
        cepstrum[half + 1..].fill(0.0);
        self.spectrum_of_edited()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zero_outside_the_unit_circle_is_mirrored_inside() {
        let mut fourier = Fourier::new(128);
        let logs: Vec<f64> = fourier.spectrum([0.5, 1.0]).iter().map(|value| value.norm().ln()).collect();
        let spectrum: Vec<Complex> = fourier.minimum_phase_log(logs).iter().map(|log| log.exp()).collect();
        for (sample, expected) in fourier.samples(spectrum).iter().zip([1.0, 0.5, 0.0, 0.0]) {
            assert!((sample - expected).abs() < 1e-9, "{sample} for {expected}");
        }
    }
}
