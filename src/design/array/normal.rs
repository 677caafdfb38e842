//! The normal equations of the array's least-squares problem, summed a few rows at a time.

use std::array::from_fn;
use std::f64::consts::TAU;

use super::room::Room;
use super::zone::{Row, Zone};
use crate::acoustics::{Place, SPEED_OF_SOUND_M_S, VirtualSource};
use crate::design::steps::Part;
use crate::design::{Grid, Scene};
use crate::settings::{DistanceModel, HeadModel, Settings};
use crate::signal::Complex;

/// The sums of a large array outgrow the processor's cache, so each is visited once for this many rows. While
/// one batch is computed, the one before it is added, a share in each round.
const BATCH: usize = 4;

/// Real and imaginary parts of a spectrum, apart so that products of two vectorise.
#[derive(Clone)]
struct Split([Vec<f64>; 2]);

pub(super) struct NormalEquations {
    speakers: usize,
    inputs: usize,
    /// Two batches of rows. A row holds weighted responses: the speakers', then the sources'.
    batches: [[Vec<Split>; BATCH]; 2],
    /// For each speaker, its conjugate times each entry of the row from its own on.
    sums: Vec<Split>,
    spectrum: Vec<Complex>,
}

impl NormalEquations {
    pub fn new(speakers: usize, inputs: usize, bins: usize) -> Self {
        let spectra = |count: usize| vec![Split([vec![0.0; bins], vec![0.0; bins]]); count];
        let batches = from_fn(|_| from_fn(|_| spectra(speakers + inputs)));
        let sums = spectra(speakers * (speakers + 1) / 2 + speakers * inputs);
        Self { speakers, inputs, batches, sums, spectrum: vec![Complex::ZERO; bins] }
    }

    pub fn rounds(zone: &Zone) -> usize {
        zone.rows() + BATCH
    }

    pub fn clear(&mut self, speakers: usize) {
        self.speakers = speakers;
        self.sums.iter_mut().flat_map(|sum| &mut sum.0).for_each(|parts| parts.fill(0.0));
    }

    /// The sum of a speaker's conjugate times a later speaker, or times source `column - speakers`.
    #[inline]
    pub fn at(&self, speaker: usize, column: usize, bin: usize) -> Complex {
        let start = speaker * (self.speakers + self.inputs) - speaker * (speaker + 1) / 2;
        let Split([real, imaginary]) = &self.sums[start + column];
        Complex::new(real[bin], imaginary[bin])
    }

    pub fn advance(&mut self, index: usize, part: Part, grid: &Grid, scene: &Scene, room: &Room) {
        let zone = Zone::of(scene.settings);
        debug_assert!(zone.rows().is_multiple_of(BATCH));
        if index < zone.rows() {
            self.load_row(index, part, grid, scene, room, zone.row(index));
        }
        if let Some(earlier) = index.checked_sub(BATCH) {
            self.add_share(earlier / BATCH % 2, earlier % BATCH, part);
        }
    }

    fn load_row(&mut self, index: usize, part: Part, grid: &Grid, scene: &Scene, room: &Room, row: Row) {
        // The paper's spatial window, exp(-2.3 k (r + a) / order). Its factor for the head's radius a is
        // the same in all rows, and so changes nothing. At the order of two speakers the window would
        // leave no zone at all, so they get that of three.
        let order = (0.5 * (self.speakers as f64 - 1.0)).max(1.0);
        let wavenumber_per_bin = TAU * grid.bin_hz() / SPEED_OF_SOUND_M_S;
        let decay = (-2.3 * wavenumber_per_bin * row.head.right_m.hypot(row.head.forward_m) / order).exp();
        // The window can fall to where products would be subnormal, and slow.
        let audible_bins = (30.0 / decay.log10().abs()) as usize;

        let speakers =
            room.speakers.iter().map(|speaker| Some((speaker.place, speaker.level, DistanceModel::Sphere)));
        let sources =
            room.sources.iter().map(|source| source.map(|place| (place, 1.0, scene.settings.distance_model)));
        let responses = &mut self.batches[index / BATCH % 2][index % BATCH];
        for (emitter, Split([real, imaginary])) in part.of(speakers.chain(sources).zip(responses)) {
            real.fill(0.0);
            imaginary.fill(0.0);
            let Some((place, level, distance_model)) = emitter else { continue };
            let seen = row.head.sees(place);
            // A move within the zone changes the path, but hardly how near the emitter sounds.
            let heard = Place { distance_m: place.distance_m, ..seen };
            let onset_s = respond(grid, scene, row, heard, distance_model, &mut self.spectrum);
            let delay_s = onset_s + (seen.distance_m - place.distance_m) / SPEED_OF_SOUND_M_S;
            let turn = Complex::from_polar(decay, -TAU * grid.bin_hz() * delay_s);
            let gain = row.weight * level * place.distance_m / seen.distance_m;
            let factors = std::iter::successors(Some(Complex::from(gain)), |factor| Some(factor * turn));
            let bins = real.iter_mut().zip(imaginary).zip(self.spectrum.iter().zip(factors));
            for ((real, imaginary), (value, factor)) in bins.take(audible_bins) {
                Complex { re: *real, im: *imaginary } = value * factor;
            }
        }
    }

    fn add_share(&mut self, batch: usize, share: usize, part: Part) {
        let (rows, columns) = (&self.batches[batch], self.speakers + self.inputs);
        let pairs =
            (0..self.speakers).flat_map(|speaker| (speaker..columns).map(move |other| (speaker, other)));
        for ((speaker, other), Split([real, imaginary])) in
            part.of(pairs.zip(&mut self.sums).skip(share).step_by(BATCH))
        {
            add_products(real, imaginary, from_fn(|row| [&rows[row][speaker], &rows[row][other]]));
        }
    }
}

/// Adds the conjugate of each pair's first times its second. Only as arguments of a call are the sums known
/// not to overlap the factors, which lets the loop vectorise.
#[inline(never)]
fn add_products(real: &mut [f64], imaginary: &mut [f64], pairs: [[&Split; 2]; BATCH]) {
    let bins = real.len().min(imaginary.len());
    let mut factors: [[&[f64]; 4]; BATCH] = [[&[]; 4]; BATCH];
    for (factors, [Split(one), Split(other)]) in factors.iter_mut().zip(pairs) {
        *factors = [&one[0][..bins], &one[1][..bins], &other[0][..bins], &other[1][..bins]];
    }
    for bin in 0..bins {
        for [one_re, one_im, other_re, other_im] in factors {
            real[bin] += one_re[bin] * other_re[bin] + one_im[bin] * other_im[bin];
            imaginary[bin] += one_re[bin] * other_im[bin] - one_im[bin] * other_re[bin];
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
            let source = VirtualSource {
                distance_model: model,
                ..VirtualSource::new(scene.head, place, scene.settings)
            };
            source.response(row.ear, grid.bins(), out)
        }
    }
}
