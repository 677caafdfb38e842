//! The gains that set a canceller's tone, for each choice of `compensation`.

use std::array::from_fn;
use std::f64::consts::SQRT_2;

use super::bark::{BarkCurve, Power};
use super::boost::largest_gain;
use super::{EarSignals, PairDesign, Shares};
use crate::acoustics::{Complex, Listener};
use crate::design::edges::Band;
use crate::design::linear::{Gram, Matrix, magnitude, reciprocal};
use crate::design::plant::{Plant, determinant, restoring_gain};
use crate::design::{Grid, Scene};
use crate::settings::Compensation;

/// 50 dB down, well beyond what `max_boost` lets the inverse restore.
const INVERSE_FLOOR: f64 = 0.003;

pub(super) struct Tone {
    curve: BarkCurve,
    powers: Vec<Power>,
    /// By ear: how far real heads' crosstalk strays from the model's, as a share of the direct power.
    scatter: [Vec<f64>; 2],
}

impl Tone {
    pub fn new(grid: &Grid) -> Self {
        let curve = BarkCurve::new(grid);
        let bins = curve.bins_in_bands();
        Self { curve, powers: vec![Power::default(); bins], scatter: from_fn(|_| vec![0.0; bins]) }
    }

    pub fn load_scatter(&mut self, grid: &Grid, listener: Listener, plant: &Plant) {
        for (ear, scatter) in self.scatter.iter_mut().enumerate() {
            listener.far_ear_scatter(plant.speakers[1 - ear], grid.bins(), scatter);
        }
    }
}

impl PairDesign {
    pub(super) fn set_tone(&mut self, scene: &Scene, band: &Band, feed: Option<EarSignals>) {
        let max_gain = scene.max_gain();
        let compensation = if feed.is_some() { Compensation::Exact } else { scene.settings.compensation };
        self.tone.curve.held_below = self.grid.bin_of(band.low_middle_hz());
        match compensation {
            Compensation::Off => self.tone.curve.set_to_rms(|_| 1.0),
            Compensation::Equivalent => self.set_equivalent_curve(scene, band),
            Compensation::Bark => self.set_bark_curve(),
            Compensation::Exact => {}
        }
        let is_exact = compensation == Compensation::Exact;
        let plant = feed.map_or(&self.plant, |feed| feed.plant);
        self.gains_are_common = !is_exact || (plant.is_symmetric && self.plant.is_symmetric);
        // Ear signals come at the level for headphones, 3 dB below that of a real speaker.
        let level = if feed.is_some() { SQRT_2 } else { self.midrange_level() };

        // Below the live crossover the gain is not heard, and a steady one makes the shortest filter.
        let first = if self.is_live() { self.grid.bin_of(0.85 * band.low_middle_hz()) } else { 0 };
        for bin in first..self.shares.len() {
            let Shares { toned, untoned, .. } = self.shares[bin];
            // Each part is capped before the shares mix them. The mix is then within the cap too, and the
            // band's edges keep their smooth shape.
            let gains = if is_exact && toned != 0.0 {
                let inverse = self.inverse_gains(bin, &plant.at(bin), level, band.amount);
                let gains = if self.is_live() { inverse.map(|gain| magnitude(gain).into()) } else { inverse };
                let scale = (max_gain / largest_gain(&self.canceller_times(bin, gains), feed, bin)).min(1.0);
                gains.map(|gain| gain * scale)
            } else {
                [self.tone.curve.at(bin).min(self.largest_gains[bin]).into(); 2]
            };
            let untoned = untoned * self.largest_gains[bin].min(1.0);
            self.wanted_gains[0][bin] = toned * gains[0] + untoned;
            self.wanted_gains[1][bin] = toned * gains[1] + untoned;
        }
        for gains in &mut self.wanted_gains {
            let held = gains[first];
            gains[..first].fill(held);
        }
    }

    /// The direct paths' level next to the bass that is left alone. The inverse keeps it.
    fn midrange_level(&self) -> f64 {
        let bins = self.grid.bin_of(200.0)..self.grid.bin_of(800.0);
        let power = |bin: usize| self.plant.at(bin).diagonal().norm_squared();
        (bins.clone().map(power).sum::<f64>() / (2 * bins.len()) as f64).sqrt()
    }

    /// K without the alignment of its columns.
    #[inline(always)]
    fn unaligned_canceller(&self, bin: usize) -> Matrix {
        self.canceller_times(bin, [0, 1].map(|input| reciprocal(self.canceller[input][input][bin], 0.0)))
    }

    /// A lesser amount inverts less of the head too, so that it ends in a wire.
    #[inline(always)]
    fn inverse_gains(&self, bin: usize, paths: &Matrix, level: f64, amount: f64) -> [Complex; 2] {
        let canceller = self.unaligned_canceller(bin);
        [0, 1].map(|side| {
            let direct = paths[(side, side)] * self.canceller[side][side][bin] / level;
            let direct = if self.is_live() { magnitude(direct).into() } else { direct };
            restoring_gain(&canceller, 1.0 - amount + amount * direct, INVERSE_FLOOR)
        })
    }

    /// Lee, Choi and Kim's gain: the rms over each band of g / |1 - C^2|, where g is the ratio of the
    /// two straight paths.
    fn set_equivalent_curve(&mut self, scene: &Scene, band: &Band) {
        let head_radius_m = f64::from(scene.settings.head_radius) / 100.0;
        let [left, right] = self.plant.speakers.map(|speaker| {
            let [forward_m, left_m, _] = speaker.to_cartesian();
            forward_m.hypot(left_m.abs() - head_radius_m) / forward_m.hypot(left_m.abs() + head_radius_m)
        });
        let numerator = (left * right).powf(band.amount);
        for bin in 0..self.tone.powers.len() {
            let loop_gain = determinant(&self.unaligned_canceller(bin));
            self.tone.powers[bin].wanted = numerator * reciprocal(loop_gain, INVERSE_FLOOR).norm_sqr();
        }
        let Tone { curve, powers, .. } = &mut self.tone;
        curve.set_to_rms(|bin| powers[bin].wanted);
    }

    fn set_bark_curve(&mut self) {
        for bin in 0..self.tone.powers.len() {
            self.tone.powers[bin] = self.power_at_ears(bin);
        }
        self.tone.curve.match_power(&self.tone.powers);
    }

    /// For unrelated inputs of unit power.
    #[inline(always)]
    fn power_at_ears(&self, bin: usize) -> Power {
        let paths = self.plant.at(bin);
        // The power that the speakers' feeds give both ears, on average over real heads.
        let mut ears = Gram::default();
        for ear in 0..2 {
            ears.add([paths[(ear, 0)], paths[(ear, 1)]]);
            ears.powers[1 - ear] += self.tone.scatter[ear][bin] * paths[(ear, ear)].norm_sqr();
        }
        let canceller = self.canceller_at(bin);
        let (left, right) = ([canceller.m11, canceller.m21], [canceller.m12, canceller.m22]);
        let plain_power = ears.powers[0] + ears.powers[1];
        let cancelled_power = ears.product(left, left).re + ears.product(right, right).re;

        let Shares { plain, crossover, toned, untoned } = self.shares[bin];
        let overlap = if plain == 0.0 {
            0.0
        } else {
            let phase = self.gains[0][bin] / (magnitude(self.gains[0][bin]) + f64::MIN_POSITIVE);
            let (one, zero) = (Complex::ONE, Complex::ZERO);
            (phase * (ears.product(left, [one, zero]) + ears.product(right, [zero, one]))).re
        };
        let (toned, untoned) = (crossover * toned, crossover * untoned);
        Power {
            fixed: plain * (plain * plain_power + 2.0 * untoned * overlap)
                + untoned * untoned * cancelled_power,
            mixed: toned * (plain * overlap + untoned * cancelled_power),
            scaled: toned * toned * cancelled_power,
            wanted: (plain + toned + untoned).powi(2) * plain_power,
            unblended: [plain_power, cancelled_power],
            largest_gain: self.largest_gains[bin],
        }
    }
}
