//! Virtual sources without latency.

use std::array::from_fn;

use super::LiveHead;
use super::ear_spectra::EarSpectra;
use crate::acoustics::{Ear, Tap};
use crate::design::linear::Gram;
use crate::design::steps::Part;
use crate::design::transform::{Transform, Window};
use crate::design::{EAR_GAIN, Grid, Scene};
use crate::settings::Mode;
use crate::signal::{Complex, EarFilters, FilterSink, Sections};

/// A head of 12 cm has a time difference of 1.1 ms, and the distance filter decays within the rest.
const LONGEST_DELAY_S: f64 = 0.0014;
const SHORT_FILTER_S: f64 = 0.0026;

pub(super) struct SourceDesign {
    grid: Grid,
    short_grid: Grid,
    transform: Transform,
    window: Window,
    spectrum: Vec<Complex>,
    /// The short filters of the source that was added last.
    taps: [Vec<f32>; 2],
    ear_spectra: EarSpectra,
    pub ear_filters: Vec<EarFilters>,
}

impl SourceDesign {
    pub fn new(grid: Grid, inputs: usize) -> Self {
        let short_grid = grid.coarser(4);
        let window = Window::causal(&short_grid, SHORT_FILTER_S);
        Self {
            transform: Transform::new(&short_grid),
            spectrum: short_grid.spectrum(),
            taps: from_fn(|_| vec![0.0; window.len()]),
            ear_spectra: EarSpectra::new(&grid),
            ear_filters: vec![EarFilters::default(); 2 * inputs],
            grid,
            short_grid,
            window,
        }
    }

    pub fn taps(&self) -> usize {
        self.window.len()
    }

    pub fn add_input(&mut self, scene: &Scene, input: usize, head: &LiveHead, sink: &mut impl FilterSink) {
        let Some(source) = scene.source(input) else {
            for output in [2 * input, 2 * input + 1] {
                sink.add_gain(input, output, lfe_ear_gain(scene) * scene.gain_on_top(input));
                self.ear_filters[output] = from_fn(|tap| (Sections::WIRE, if tap == 0 { 1.0 } else { 0.0 }));
            }
            return;
        };
        let recipes = Ear::BOTH.map(|ear| source.recipe(ear));
        let arrivals_s = recipes.map(|recipe| {
            let lateness_s = |tap: &Tap| tap.weight * head.member(tap.response).lateness_s;
            recipe.onset_s + recipe.taps.iter().map(lateness_s).sum::<f64>()
        });
        // The nearer ear hears each source at once.
        let first_s = arrivals_s[0].min(arrivals_s[1]);
        for (side, recipe) in recipes.iter().enumerate() {
            self.ear_filters[2 * input + side] =
                recipe.taps.map(|tap| (head.member(tap.response).sections, tap.weight as f32));

            source.distance_factor(Ear::BOTH[side], self.short_grid.bins(), &mut self.spectrum);
            self.transform.make_minimum_phase(&mut self.spectrum);
            let delay = causal_delay(
                &self.short_grid,
                (arrivals_s[side] - first_s).min(LONGEST_DELAY_S) * self.grid.rate_hz,
            );
            let spectrum = self.spectrum.iter().zip(delay).map(|(factor, delay)| EAR_GAIN * factor * delay);
            self.transform.taps(spectrum, &self.window, 0, &mut self.taps[side]);
            sink.add_taps(input, 2 * input + side, &self.taps[side]);
        }
    }

    /// Adds the ear signals of the input that was added last to those that `max_boost` is reckoned on.
    pub fn add_to_grams(&mut self, scene: &Scene, input: usize, ears: Part, grams: &mut [Gram]) {
        if scene.source(input).is_some() {
            for side in ears.of(0..2) {
                self.ear_spectra.set(side, &self.taps[side], &self.ear_filters[2 * input + side]);
            }
            if ears.is_last() {
                self.ear_spectra.add_to(grams);
            }
        } else if ears.is_last() {
            Gram::add_gains(grams, [lfe_ear_gain(scene); 2]);
        }
    }
}

/// On speakers the bass is turned down by as much later, so LFE has the level of the precise engine.
fn lfe_ear_gain(scene: &Scene) -> f64 {
    if scene.settings.mode == Mode::Virtual { 1.0 } else { EAR_GAIN }
}

/// Whole samples and Thiran's first-order all-pass. Unlike a sinc it needs no time before the delay, and
/// unlike a short interpolator it keeps the treble.
fn causal_delay(grid: &Grid, samples: f64) -> impl Iterator<Item = Complex> + use<> {
    // A smaller fraction would ring past the end of the filter.
    let (whole, fraction) = if samples < 0.1 {
        (-1.0, 1.0)
    } else {
        let whole = (samples - 0.5).floor().max(0.0);
        (whole, samples - whole)
    };
    let coefficient = (1.0 - fraction) / (1.0 + fraction);
    let delays = grid.delay(1.0, whole / grid.rate_hz).zip(grid.delay(1.0, 1.0 / grid.rate_hz));
    delays.map(move |(whole, unit)| whole * (coefficient + unit) / (1.0 + coefficient * unit))
}
