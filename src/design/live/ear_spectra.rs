//! What the live filters really send to each ear. They have other phases than the responses that they
//! stand for, so a limit reckoned on those could be passed.

use std::array::from_fn;

use crate::acoustics::Complex;
use crate::design::Grid;
use crate::design::ceiling::MARGIN;
use crate::design::linear::Gram;
use crate::design::transform::Transform;
use crate::signal::{EarFilters, Sections};

/// Real parts and imaginary parts, in single precision and apart so that loops over them vectorise.
type Split = [Vec<f32>; 2];

pub(super) struct EarSpectra {
    transform: Transform,
    /// The spectrum of one sample's advance.
    advances: Split,
    recursive: Split,
    ears: [Vec<Complex>; 2],
}

impl EarSpectra {
    pub fn new(grid: &Grid) -> Self {
        let advances = || grid.delay(1.0, -1.0 / grid.rate_hz).take(grid.bin_count());
        Self {
            transform: Transform::new(grid),
            advances: [advances().map(|z| z.re as f32).collect(), advances().map(|z| z.im as f32).collect()],
            recursive: from_fn(|_| vec![0.0; grid.bin_count()]),
            ears: from_fn(|_| grid.spectrum()),
        }
    }

    /// Adds one input, which passes a short filter and then recursive ones on its way to each ear.
    pub fn add_to(&mut self, grams: &mut [Gram], taps: &[Vec<f32>; 2], filters: &[EarFilters]) {
        for ((spectrum, taps), filters) in self.ears.iter_mut().zip(taps).zip(filters) {
            self.recursive.iter_mut().for_each(|parts| parts.fill(0.0));
            for (sections, weight) in filters.iter().filter(|(_, weight)| *weight != 0.0) {
                // A resonance can lie between two bins.
                add_response(sections, MARGIN as f32 * weight, &self.advances, &mut self.recursive);
            }
            self.transform.spectrum_of(taps, spectrum);
            let [re, im] = &self.recursive;
            for (value, (&re, &im)) in spectrum.iter_mut().zip(re.iter().zip(im)) {
                *value *= Complex::new(re.into(), im.into());
            }
        }
        Gram::add_spectra(grams, &self.ears);
    }
}

/// `Sections::response` in every bin, quick enough for the audio thread.
fn add_response(sections: &Sections, weight: f32, [z_re, z_im]: &Split, [re, im]: &mut Split) {
    re.iter_mut().for_each(|re| *re += weight * sections.direct);
    for lane in 0..Sections::COUNT {
        let [[a, b], [c, d]] = sections.feedback.map(|row| row.map(|lanes| lanes[lane]));
        let [first, second] = sections.output.map(|lanes| weight * lanes[lane]);
        let input = sections.second_input[lane];
        for ((re, im), (&x, &y)) in re.iter_mut().zip(&mut *im).zip(z_re.iter().zip(z_im)) {
            let (from_a, from_d) = (x - a, x - d);
            let above =
                [first * (from_d + b * input) + second * (c + from_a * input), (first + second * input) * y];
            let below = [from_a * from_d - y * y - b * c, (from_a + from_d) * y];
            let scale = 1.0 / (below[0] * below[0] + below[1] * below[1]);
            *re += scale * (above[0] * below[0] + above[1] * below[1]);
            *im += scale * (above[1] * below[0] - above[0] * below[1]);
        }
    }
}
