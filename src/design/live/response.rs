//! One stored response as the reduction needs it, and how close a filter comes to it.

use std::f64::consts::TAU;

use super::reduction::Target;
use crate::acoustics::{Complex, Head};
use crate::design::Grid;
use crate::design::transform::{Transform, Window};
use crate::signal::{SectionSpectrum, Sections};

/// A short response is made longer by the head's equaliser.
const SHORTEST_S: f64 = 0.006;
const LONGEST_S: f64 = 0.012;

/// Above this, measurements are mostly noise, and can be loud.
const TOP_HZ: f64 = 17_500.0;

/// -17 dB: the depth of a notch below which its shape no longer matters.
const QUIET_POWER: f64 = 0.02;

/// Keeps the loud part of the treble, which has a low audibility, from going unfitted.
const LEAST_WEIGHT: f64 = 0.2;

/// Where a reduction is made to spend its poles.
#[derive(Clone, Copy, Default)]
pub(super) struct Focus {
    /// The response is raised by this power of its audibility.
    pub emphasis: f64,
    /// The coefficient of a first-order all-pass that stretches the bass over more of the frequency axis.
    pub warp: f64,
}

/// A pole or a frequency of a warped response, as one of the true response.
pub(super) fn unwarped(point: Complex, warp: f64) -> Complex {
    (point + warp) / (1.0 + warp * point)
}

pub(super) struct Response {
    pub grid: Grid,
    transform: Transform,
    /// A response that is merely moved to time zero loses its rise, and with it treble. This one, of
    /// minimum phase, has the same magnitude and nothing before time zero.
    pub spectrum: Vec<Complex>,
}

impl Response {
    pub fn new(rate_hz: f64) -> Self {
        let grid = Grid::new(rate_hz);
        Self { transform: Transform::new(&grid), spectrum: grid.spectrum(), grid }
    }

    pub fn load(&mut self, head: &Head, index: usize) {
        head.stored_response(index, self.grid.bins(), &mut self.spectrum);
        self.transform.make_minimum_phase(&mut self.spectrum);
    }

    /// The mean power within a ratio of each bin's frequency.
    fn nearby_power(&self, ratio: f64) -> impl Fn(usize) -> f64 + use<> {
        let mut sums = vec![0.0];
        self.spectrum.iter().for_each(|value| sums.push(sums[sums.len() - 1] + value.norm_sqr()));
        move |bin| {
            let (first, end) =
                ((bin as f64 / ratio) as usize, ((bin as f64 * ratio) as usize + 2).min(sums.len() - 1));
            (sums[end] - sums[first]) / (end - first) as f64
        }
    }

    /// The ear hears errors in proportion to the level nearby, and in bands that widen with frequency.
    fn audibility(&self, bin: usize, nearby_power: f64) -> f64 {
        1000.0 / ((bin as f64 * self.grid.bin_hz() + 300.0) * (nearby_power + QUIET_POWER))
    }

    /// The response to reduce.
    pub fn taps(&mut self, duration_s: f64, Focus { emphasis, warp }: Focus) -> Vec<f64> {
        let mut spectrum = self.spectrum.clone();
        if emphasis > 0.0 {
            let nearby_power = self.nearby_power(1.5);
            for (bin, value) in spectrum.iter_mut().enumerate() {
                let top = (1.0 + (bin as f64 * self.grid.bin_hz() / TOP_HZ).powi(40)).sqrt().recip().max(0.1);
                *value *= top * self.audibility(bin, nearby_power(bin)).powf(emphasis);
            }
            self.transform.make_minimum_phase(&mut spectrum);
        }
        if warp > 0.0 {
            spectrum = self.warped(&spectrum, warp);
        }
        let window = Window::causal(&self.grid, duration_s.clamp(SHORTEST_S, LONGEST_S));
        let mut taps = vec![0.0; window.len()];
        self.transform.taps(spectrum, &window, 0, &mut taps);
        taps.into_iter().map(f64::from).collect()
    }

    fn warped(&self, spectrum: &[Complex], warp: f64) -> Vec<Complex> {
        let value = |bin: usize| {
            let position = unwarped(self.unit_delay(bin), warp).arg().abs() / TAU * self.grid.size as f64;
            let below = (position as usize).min(spectrum.len() - 2);
            spectrum[below] + (position - below as f64) * (spectrum[below + 1] - spectrum[below])
        };
        (0..spectrum.len()).map(value).collect()
    }

    fn unit_delay(&self, bin: usize) -> Complex {
        Complex::cis(-TAU * bin as f64 / self.grid.size as f64)
    }

    /// Every bin of the bass, and fewer towards the treble, where no pole is as sharp.
    pub fn targets(&self) -> Vec<Target> {
        let (nearby_power, ultrasonic) = (self.nearby_power(1.1), self.grid.bin_of(24_000.0));
        let stride = |bin: usize| if bin > ultrasonic { bin / 32 } else { 1 + bin / 256 };
        let bins = std::iter::successors(Some(0), |&bin| Some(bin + stride(bin)));
        let target = |bin: usize| {
            let hz = bin as f64 * self.grid.bin_hz();
            let weight = stride(bin) as f64
                * (self.audibility(bin, nearby_power(bin)) + LEAST_WEIGHT)
                * if hz > TOP_HZ { 0.05 } else { 1.0 };
            Target { hz, unit_delay: self.unit_delay(bin), value: self.spectrum[bin], weight: weight.sqrt() }
        };
        bins.take_while(|&bin| bin < self.grid.bin_count()).map(target).collect()
    }

    /// The rms over the third octaves from 200 Hz to 16 kHz.
    pub fn third_octave_error_db(&self, filter: &Sections, targets: &[Target]) -> f64 {
        let mut spectrum = SectionSpectrum::new(targets.iter().map(|target| target.hz / self.grid.rate_hz));
        let mut powers = [[0.0; 2]; 20];
        for (target, value) in targets.iter().zip(spectrum.of([(filter, 1.0)])) {
            let band = (3.0 * (target.hz / 1000.0).log2()).round() + 7.0;
            if let Some([power, wanted]) = powers.get_mut(band as usize).filter(|_| band >= 0.0) {
                (*power, *wanted) = (*power + value.norm_sqr(), *wanted + target.value.norm_sqr());
            }
        }
        let bands = powers.iter().filter(|[_, wanted]| *wanted > 0.0);
        let errors_db: Vec<f64> = bands.map(|[power, wanted]| 10.0 * (power / wanted).log10()).collect();
        (errors_db.iter().map(|error| error * error).sum::<f64>() / errors_db.len() as f64).sqrt()
    }
}
