//! The live engine's recursive filters, and their spectra.

use std::f64::consts::TAU;

use super::Complex;

/// Second-order sections side by side, one in each lane. The second state of each is the running sum of the
/// first (the delta form), which single precision holds well even next to z = 1, where a direct form fails.
///
/// The output is `direct x + output . state`, and then `state = (x + feedback . state, first + second)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sections {
    pub feedback: [[f32; Self::COUNT]; 2],
    pub output: [[f32; Self::COUNT]; 2],
    pub direct: f32,
}

/// The recursive filters of one ear for one source, with their weights.
pub(crate) type EarFilters = [(Sections, f32); 4];

impl Sections {
    pub const COUNT: usize = 16;

    /// Every pole is at zero, and unheard.
    pub const WIRE: Self =
        Self { feedback: [[-1.0; Self::COUNT]; 2], output: [[0.0; Self::COUNT]; 2], direct: 1.0 };

    /// Makes one lane `(slope (z - 1) + offset) / ((z - one pole) (z - the other))`. The poles are real, or
    /// conjugates.
    pub fn set(&mut self, lane: usize, [one, other]: [Complex; 2], [slope, offset]: [f64; 2]) {
        self.feedback[0][lane] = (one.re + other.re - 1.0) as f32;
        self.feedback[1][lane] = -((1.0 - one) * (1.0 - other)).re as f32;
        (self.output[0][lane], self.output[1][lane]) = (slope as f32, offset as f32);
    }

    /// The first of a conjugate pair is the upper one.
    pub fn poles(&self, lane: usize) -> [Complex; 2] {
        let [first, second] = self.feedback.map(|lanes| f64::from(lanes[lane]));
        let half = 0.5 * (first - 1.0);
        let root = Complex::from(half * half + second).sqrt();
        [1.0 + half + root, 1.0 + half - root]
    }
}

impl Default for Sections {
    fn default() -> Self {
        Self::WIRE
    }
}

/// A weighted sum of recursive filters at chosen frequencies. Only `new` allocates.
pub(crate) struct SectionSpectrum {
    /// z - 1. Real and imaginary parts lie apart, and in single precision, so that the loops vectorise.
    steps: [Vec<f32>; 2],
    sum: [Vec<f32>; 2],
}

impl SectionSpectrum {
    pub fn new(cycles_per_sample: impl Iterator<Item = f64>) -> Self {
        let steps = cycles_per_sample.map(|cycles| Complex::cis(TAU * cycles) - 1.0);
        let (re, im): (Vec<f32>, Vec<f32>) = steps.map(|step| (step.re as f32, step.im as f32)).unzip();
        Self { sum: [vec![0.0; re.len()], vec![0.0; im.len()]], steps: [re, im] }
    }

    /// The sum of these filters, each times its weight.
    pub fn of<'a>(
        &mut self,
        filters: impl IntoIterator<Item = (&'a Sections, f32)>,
    ) -> impl Iterator<Item = Complex> {
        self.sum.iter_mut().for_each(|parts| parts.fill(0.0));
        for (sections, weight) in filters.into_iter().filter(|(_, weight)| *weight != 0.0) {
            self.add(sections, weight);
        }
        self.sum[0].iter().zip(&self.sum[1]).map(|(&re, &im)| Complex::new(re.into(), im.into()))
    }

    fn add(&mut self, sections: &Sections, weight: f32) {
        let ([step_re, step_im], [re, im]) = (&self.steps, &mut self.sum);
        re.iter_mut().for_each(|re| *re += weight * sections.direct);
        for lane in 0..Sections::COUNT {
            let [first, second] = [1.0 - sections.feedback[0][lane], sections.feedback[1][lane]];
            let [slope, offset] = sections.output.each_ref().map(|lanes| weight * lanes[lane]);
            for ((re, im), (&x, &y)) in re.iter_mut().zip(&mut *im).zip(step_re.iter().zip(step_im)) {
                let above = [slope * x + offset, slope * y];
                let below = [(x + first) * x - y * y - second, (2.0 * x + first) * y];
                let scale = 1.0 / (below[0] * below[0] + below[1] * below[1]);
                *re += scale * (above[0] * below[0] + above[1] * below[1]);
                *im += scale * (above[1] * below[0] - above[0] * below[1]);
            }
        }
    }
}
