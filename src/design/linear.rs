//! Two-by-two algebra for one frequency bin.

use nalgebra::Matrix2;

use crate::signal::Complex;

/// Rows receive and columns send.
pub(super) type Matrix = Matrix2<Complex>;

/// A matrix times its own adjoint: the powers of two signals and what they share.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Gram {
    pub powers: [f64; 2],
    pub shared: Complex,
}

impl Gram {
    #[inline(always)]
    pub fn of(sounds: impl IntoIterator<Item = [Complex; 2]>) -> Self {
        let mut gram = Self::default();
        sounds.into_iter().for_each(|sound| gram.add(sound));
        gram
    }

    /// Adds one sound that arrives in the two signals with these gains.
    pub fn add(&mut self, [first, second]: [Complex; 2]) {
        self.powers[0] += first.norm_sqr();
        self.powers[1] += second.norm_sqr();
        self.shared += first * second.conj();
    }

    /// `add` in every bin, for a sound that arrives with these spectra.
    pub fn add_spectra(grams: &mut [Self], [first, second]: &[Vec<Complex>; 2]) {
        for (gram, (&first, &second)) in grams.iter_mut().zip(first.iter().zip(second)) {
            gram.add([first, second]);
        }
    }

    /// `add` in every bin, for a sound that passes no filter.
    pub fn add_gains(grams: &mut [Self], gains: [f64; 2]) {
        grams.iter_mut().for_each(|gram| gram.add(gains.map(Complex::from)));
    }

    pub fn mean(&self, other: &Self) -> Self {
        let powers = [0, 1].map(|side| 0.5 * (self.powers[side] + other.powers[side]));
        Self { powers, shared: 0.5 * (self.shared + other.shared) }
    }

    /// The signals after `matrix`.
    #[inline(always)]
    pub fn through(&self, matrix: &Matrix) -> Self {
        let row = |index: usize| [matrix[(index, 0)], matrix[(index, 1)]];
        let (first, second) = (row(0), row(1));
        let powers = [self.product(first, first).re, self.product(second, second).re];
        Self { powers, shared: self.product(first, second) }
    }

    /// What two mixes of the signals share.
    #[inline(always)]
    pub fn product(&self, one: [Complex; 2], other: [Complex; 2]) -> Complex {
        (one[0] * self.powers[0] + one[1] * self.shared.conj()) * other[0].conj()
            + (one[0] * self.shared + one[1] * self.powers[1]) * other[1].conj()
    }

    /// The largest gain that any mix of the sounds meets, or `at_least`, which takes no roots to confirm.
    #[inline(always)]
    pub fn largest_gain(&self, at_least: f64) -> f64 {
        let [first, second] = self.powers;
        let room = self.powers.map(|power| at_least * at_least - power);
        if room[0] > 0.0 && room[0] * room[1] >= self.shared.norm_sqr() {
            return at_least;
        }
        (0.5 * (first + second) + (0.25 * (first - second).powi(2) + self.shared.norm_sqr()).sqrt()).sqrt()
    }
}

/// The reciprocal, which stays finite and falls to zero as `value` sinks below `floor`.
#[inline(always)]
pub(super) fn reciprocal(value: Complex, floor: f64) -> Complex {
    value.conj() * (1.0 / (value.norm_sqr() + floor * floor))
}

/// `hypot` guards against overflows that cannot happen here, at ten times the cost.
#[inline(always)]
pub(super) fn magnitude(value: Complex) -> f64 {
    value.norm_sqr().sqrt()
}

/// Whether two spectra differ by less than single-precision taps could show.
pub(super) fn alike(one: &[Complex], other: &[Complex]) -> bool {
    one.iter().zip(other).all(|(one, other)| (one - other).norm_sqr() < 1e-11)
}

/// Lowers each scale to the least within `reach` bins, then smooths it without raising any bin above its
/// first value. A dip narrower than that would be lost when the filter is cut to length.
pub(super) fn widen_dips(scales: &mut [f64], reach: usize) {
    for combine in [|[a, b, c]: [f64; 3]| a.min(b).min(c), |[a, b, c]: [f64; 3]| 0.25 * (a + c) + 0.5 * b] {
        for _ in 0..reach {
            let mut before = scales[0];
            for bin in 0..scales.len() {
                let after = scales[(bin + 1).min(scales.len() - 1)];
                let here = scales[bin];
                scales[bin] = combine([before, here, after]);
                before = here;
            }
        }
    }
}
