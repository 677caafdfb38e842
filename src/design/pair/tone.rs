//! The gains that set a canceller's tone, for each choice of `compensation`.

use std::array::from_fn;

use super::Brief;
use super::bark::{BarkCurve, Power};
use super::canceller::{Canceller, Feed, INVERSE_FLOOR, Inverse, Shares};
use crate::design::linear::{Gram, magnitude, reciprocal};
use crate::design::plant::determinant;
use crate::design::{Grid, Scene};
use crate::settings::Compensation;
use crate::signal::Complex;

pub(super) struct Compensator {
    curve: BarkCurve,
    powers: Vec<Power>,
    /// By ear: how far real heads' crosstalk strays from the model's, as a share of the direct power.
    scatter: [Vec<f64>; 2],
}

impl Compensator {
    pub fn new(grid: &Grid) -> Self {
        let curve = BarkCurve::new(grid);
        let bins = curve.bins_in_bands();
        Self { curve, powers: vec![Power::default(); bins], scatter: from_fn(|_| vec![0.0; bins]) }
    }

    pub fn load(&mut self, canceller: &mut Canceller, brief: &Brief, scene: &Scene) {
        let Canceller { grid, plant, .. } = canceller;
        plant.load_assumed(grid, scene, brief.pair);
        let (listener, [left, right]) = (scene.assumed_listener(brief.pair), &mut self.scatter);
        listener.far_ear_scatter(plant.speakers[1], grid.bins(), left);
        if plant.is_symmetric {
            right.copy_from_slice(left);
        } else {
            listener.far_ear_scatter(plant.speakers[0], grid.bins(), right);
        }
    }

    /// Chooses the gains from bin `first` on. `exact` is what that compensation undoes.
    pub fn set_gains(
        &mut self,
        canceller: &mut Canceller,
        brief: &Brief,
        first: usize,
        exact: Inverse,
        feed: Feed,
    ) {
        canceller.gains_are_common = true;
        self.curve.held_below = canceller.grid.bin_of(brief.band.low_middle_hz());
        match brief.compensation {
            Compensation::Off => self.curve.set_to_rms(|_| 1.0),
            Compensation::Equivalent => self.set_equivalent_curve(canceller, brief),
            Compensation::Bark => {
                for bin in 0..self.powers.len() {
                    self.powers[bin] = self.power_at_ears(canceller, bin, brief.correlation);
                }
                self.curve.match_power(&self.powers);
            }
            Compensation::Exact => {
                canceller.gains_are_common =
                    canceller.plant.is_symmetric && exact.plant.is_none_or(|plant| plant.is_symmetric);
                return canceller.want_gains(first, |canceller, bin| {
                    canceller.inverse_gains(bin, &exact, brief.max_gain, feed)
                });
            }
        }
        canceller.want_gains(first, |canceller, bin| {
            [self.curve.at(bin).min(canceller.largest_gains[bin]).into(); 2]
        });
    }

    /// Lee, Choi and Kim's gain: the rms over each band of g / |1 - C^2|, where g is the ratio of the
    /// two straight paths.
    fn set_equivalent_curve(&mut self, canceller: &Canceller, brief: &Brief) {
        let [left, right] = canceller.plant.speakers.map(|speaker| {
            let ([forward_m, left_m, _], ear_m) = (speaker.to_cartesian(), brief.head_radius_m);
            forward_m.hypot(left_m.abs() - ear_m) / forward_m.hypot(left_m.abs() + ear_m)
        });
        let numerator = (left * right).powf(brief.band.amount);
        self.curve.set_to_rms(|bin| {
            numerator * reciprocal(determinant(&canceller.unaligned(bin)), INVERSE_FLOOR).norm_sqr()
        });
    }

    /// For inputs of unit power that have this correlation.
    #[inline(always)]
    fn power_at_ears(&self, canceller: &Canceller, bin: usize, correlation: f64) -> Power {
        let paths = canceller.plant.at(bin);
        // The power that the speakers' feeds give both ears, on average over real heads.
        let mut ears = Gram::default();
        for ear in 0..2 {
            ears.add([paths[(ear, 0)], paths[(ear, 1)]]);
            ears.powers[1 - ear] += self.scatter[ear][bin] * paths[(ear, ear)].norm_sqr();
        }
        let matrix = canceller.at(bin);
        let (left, right) = ([matrix.m11, matrix.m21], [matrix.m12, matrix.m22]);
        let both = |one, other| ears.product(one, other).re;
        let own_power = ears.powers[0] + ears.powers[1];
        let plain_power = own_power + 2.0 * correlation * ears.shared.re;
        // Off centre, plain playback combs what the inputs share. The canceller aligns its speakers, and
        // takes its tone from aligned ones.
        let aligned_power = own_power + 2.0 * correlation * (matrix.m11 * ears.shared * matrix.m22.conj()).re;
        let cancelled_power = both(left, left) + both(right, right) + 2.0 * correlation * both(left, right);

        let Shares { plain, crossover, toned, untoned } = canceller.shares[bin];
        let overlap = if plain == 0.0 {
            0.0
        } else {
            let phase = canceller.gains[0][bin] / (magnitude(canceller.gains[0][bin]) + f64::MIN_POSITIVE);
            let (one, shared) = (Complex::ONE, correlation.into());
            (phase * (ears.product(left, [one, shared]) + ears.product(right, [shared, one]))).re
        };
        let (toned, untoned) = (crossover * toned, crossover * untoned);
        Power {
            fixed: plain * (plain * plain_power + 2.0 * untoned * overlap)
                + untoned * untoned * cancelled_power,
            mixed: toned * (plain * overlap + untoned * cancelled_power),
            scaled: toned * toned * cancelled_power,
            wanted: (plain + toned + untoned) * (plain * plain_power + (toned + untoned) * aligned_power),
            unblended: [aligned_power, cancelled_power],
            largest_gain: canceller.largest_gains[bin],
        }
    }
}
