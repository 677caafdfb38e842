//! A recursive filter as second-order sections in parallel.

use super::Complex;

/// The recursive filters of one ear for one source, with their weights.
pub(crate) type EarFilters = [(Sections, f32); 4];

/// Second-order sections side by side, one in each lane. Each is a rotation or two separate decays, which
/// single precision holds well even next to the unit circle, where a direct form fails.
///
/// The output is `direct x + output . state`, and then `state = feedback state + (1, second_input) x`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sections {
    pub feedback: [[[f32; Self::COUNT]; 2]; 2],
    pub second_input: [f32; Self::COUNT],
    pub output: [[f32; Self::COUNT]; 2],
    pub direct: f32,
}

impl Sections {
    pub const COUNT: usize = 16;

    pub const WIRE: Self = Self {
        feedback: [[[0.0; Self::COUNT]; 2]; 2],
        second_input: [0.0; Self::COUNT],
        output: [[0.0; Self::COUNT]; 2],
        direct: 1.0,
    };

    /// At the frequency where one sample's delay has the spectrum `unit_delay`.
    pub fn response(&self, unit_delay: Complex) -> Complex {
        let section = |lane: usize| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|entry| f64::from(self.feedback[entry / 2][entry % 2][lane]));
            let (z, input) = (unit_delay.conj(), f64::from(self.second_input[lane]));
            let [first, second] = [0, 1].map(|state| f64::from(self.output[state][lane]));
            (first * (z - d + b * input) + second * (c + (z - a) * input)) / ((z - a) * (z - d) - b * c)
        };
        f64::from(self.direct) + (0..Self::COUNT).map(section).sum::<Complex>()
    }
}
