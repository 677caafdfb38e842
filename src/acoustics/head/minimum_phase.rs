//! Transforms of one size, and the minimum-phase spectrum that goes with a magnitude.

use std::sync::Arc;

use realfft::{ComplexToReal, RealToComplex};

use crate::acoustics::Complex;

pub(super) struct Fourier {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Fourier {
    /// `size` is even.
    pub fn new(size: usize) -> Self {
        Self { forward: uncross_fft::double::forward(size), inverse: uncross_fft::double::inverse(size) }
    }

    pub fn size(&self) -> usize {
        self.forward.len()
    }

    /// Pads `samples` with zeros.
    pub fn spectrum(&self, mut samples: Vec<f64>) -> Vec<Complex> {
        samples.resize(self.size(), 0.0);
        let mut spectrum = self.forward.make_output_vec();
        self.forward.process(&mut samples, &mut spectrum).expect("the buffers fit the plan");
        spectrum
    }

    pub fn samples(&self, mut spectrum: Vec<Complex>) -> Vec<f64> {
        spectrum[0].im = 0.0;
        spectrum[self.size() / 2].im = 0.0;
        let mut samples = self.inverse.make_output_vec();
        self.inverse.process(&mut spectrum, &mut samples).expect("the buffers fit the plan");
        samples.iter_mut().for_each(|sample| *sample /= self.size() as f64);
        samples
    }

    /// The natural logarithm of the minimum-phase spectrum, from that of its magnitude. The last value
    /// given holds up to half the rate.
    pub fn minimum_phase_log(&self, log_magnitudes: impl Iterator<Item = f64>) -> Vec<Complex> {
        let half = self.size() / 2;
        let mut logs: Vec<Complex> = log_magnitudes.map(Complex::from).collect();
        logs.resize(half + 1, logs[logs.len() - 1]);
        let mut cepstrum = self.samples(logs);
        cepstrum.truncate(half + 1);
        cepstrum[1..half].iter_mut().for_each(|value| *value *= 2.0);
        self.spectrum(cepstrum)
    }
}
