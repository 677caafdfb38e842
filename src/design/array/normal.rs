//! The normal equations of the array's least-squares problem, summed one row at a time.

use std::f64::consts::TAU;

use super::Room;
use super::zone::Row;
use crate::acoustics::{Complex, Place, SPEED_OF_SOUND_M_S, VirtualSource};
use crate::design::{Grid, Scene};
use crate::settings::{DistanceModel, HeadModel, Settings};

/// Real and imaginary parts of a spectrum, apart so that products of two vectorise.
#[derive(Clone)]
struct Split([Vec<f64>; 2]);

pub(super) struct NormalEquations {
    pub bins: usize,
    pub speakers: usize,
    inputs: usize,
    /// The present row's weighted responses: the speakers', then the sources'.
    row: Vec<Split>,
    /// For each speaker, its conjugate times each entry of the row from its own on.
    sums: Vec<Split>,
    spectrum: Vec<Complex>,
}

impl NormalEquations {
    pub fn new(speakers: usize, inputs: usize, bins: usize) -> Self {
        let spectra = |count: usize| vec![Split([vec![0.0; bins], vec![0.0; bins]]); count];
        let (row, sums) =
            (spectra(speakers + inputs), spectra(speakers * (speakers + 1) / 2 + speakers * inputs));
        Self { bins, speakers, inputs, row, sums, spectrum: vec![Complex::ZERO; bins] }
    }

    pub fn clear(&mut self, speakers: usize, inputs: usize) {
        (self.speakers, self.inputs) = (speakers, inputs);
        self.sums.iter_mut().flat_map(|sum| &mut sum.0).for_each(|parts| parts.fill(0.0));
    }

    /// The sum of a speaker's conjugate times a later speaker, or times source `column - speakers`.
    #[inline]
    pub fn at(&self, speaker: usize, column: usize, bin: usize) -> Complex {
        let start = speaker * (self.speakers + self.inputs) - speaker * (speaker + 1) / 2;
        let Split([real, imaginary]) = &self.sums[start + column];
        Complex::new(real[bin], imaginary[bin])
    }

    pub fn add_row(&mut self, grid: &Grid, scene: &Scene, room: &Room, row: Row) {
        // The paper's spatial window, exp(-2.3 k (r + a) / order). Its factor for the head's radius a is
        // the same in all rows, and so changes nothing. At the order of two speakers the window would
        // leave no zone at all, so they get that of three.
        let order = (0.5 * (self.speakers as f64 - 1.0)).max(1.0);
        let wavenumber_per_bin = TAU * grid.bin_hz() / SPEED_OF_SOUND_M_S;
        let decay = (-2.3 * wavenumber_per_bin * row.head.right_m.hypot(row.head.forward_m) / order).exp();

        let speakers = room.speakers.iter().zip(&room.levels);
        let speakers = speakers.map(|(&place, &level)| Some((place, level, DistanceModel::Sphere)));
        let sources =
            room.sources.iter().map(|source| source.map(|place| (place, 1.0, scene.settings.distance_model)));
        for (emitter, Split([real, imaginary])) in speakers.chain(sources).zip(&mut self.row) {
            let Some((place, level, distance_model)) = emitter else {
                real.fill(0.0);
                imaginary.fill(0.0);
                continue;
            };
            let seen = row.head.sees(place);
            // A move within the zone changes the path, but hardly how near the emitter sounds.
            let heard = Place { distance_m: place.distance_m, ..seen };
            let onset_s = respond(grid, scene, row, heard, distance_model, &mut self.spectrum);
            let delay_s = onset_s + (seen.distance_m - place.distance_m) / SPEED_OF_SOUND_M_S;
            let turn = Complex::from_polar(decay, -TAU * grid.bin_hz() * delay_s);
            let mut factor = Complex::from(row.weight * level * place.distance_m / seen.distance_m);
            for ((value, real), imaginary) in self.spectrum.iter().zip(real).zip(imaginary) {
                Complex { re: *real, im: *imaginary } = value * factor;
                // The window can fall to where products would be subnormal, and slow.
                factor = if factor.l1_norm() < 1e-30 { Complex::ZERO } else { factor * turn };
            }
        }

        let (row, mut sums) = (&self.row[..self.speakers + self.inputs], self.sums.iter_mut());
        for speaker in 0..self.speakers {
            for (other, sum) in row[speaker..].iter().zip(&mut sums) {
                sum.add_product(&row[speaker], other);
            }
        }
    }
}

impl Split {
    /// Adds the conjugate of `one` times `other`.
    fn add_product(&mut self, Split([one_re, one_im]): &Self, Split([other_re, other_im]): &Self) {
        let [real, imaginary] = &mut self.0;
        let factors = one_re.iter().zip(one_im).zip(other_re.iter().zip(other_im));
        for ((real, imaginary), ((one_re, one_im), (other_re, other_im))) in
            real.iter_mut().zip(imaginary).zip(factors)
        {
            *real += one_re * other_re + one_im * other_im;
            *imaginary += one_re * other_im - one_im * other_re;
        }
    }
}

/// `typical` models only a ratio of paths, so the measured head stands in for it.
fn respond(
    grid: &Grid,
    scene: &Scene,
    row: Row,
    place: Place,
    model: DistanceModel,
    out: &mut [Complex],
) -> f64 {
    let listener = scene.listener(scene.settings.head_model);
    match listener.model {
        HeadModel::FreeField | HeadModel::Sphere => {
            let far_m = f64::from(Settings::default().source_distance);
            let distance_m = if model == DistanceModel::Off { far_m } else { place.distance_m };
            listener.response(row.ear, Place { distance_m, ..place }, grid.bins(), out)
        }
        HeadModel::Typical | HeadModel::Measured => {
            let source =
                VirtualSource { head: scene.head, radius_m: listener.radius_m, distance_model: model, place };
            source.response(row.ear, grid.bins(), out)
        }
    }
}
