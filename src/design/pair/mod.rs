//! The canceller of one pair of speakers.
//!
//! In each bin it is `plain I + share K diag(gain)`: K cancels, and the gains set the tone. The gains are
//! cut to a finite length before they meet K, so cutting the product to length spoils no cancellation.

mod bark;
mod boost;
mod causal;
mod tone;

use std::array::from_fn;

use super::ceiling::Ceiling;
use super::edges::Band;
use super::grid::BEFORE_S;
use super::linear::{Gram, Matrix};
use super::plant::Plant;
use super::transform::{Reach, Transform, Window};
use super::{Grid, Scene};
use crate::acoustics::{Complex, Pair};
use crate::settings::{EngineKind, HeadModel};
use causal::{CROSS_PATH_S, CausalFit};
use tone::Tone;

const LIVE_GAIN_S: f64 = 0.006;

#[derive(Clone, Copy)]
enum Step {
    Plant,
    Canceller,
    Tone,
    /// Cuts the gains to length.
    Confine,
    /// Lowers the gains where that made them overshoot `max_boost`.
    Tighten,
    Guard,
    Verify,
}

/// How one bin is shared between plain playback and the canceller.
#[derive(Clone, Copy, Default)]
struct Shares {
    plain: f64,
    /// The live crossover's share, outside the filter.
    crossover: f64,
    /// The tone gain's share of the gain filter.
    toned: f64,
    /// The gain filter's part that is not toned: the live engine's treble above the band.
    untoned: f64,
}

/// What feeds the canceller in the live engine's virtual mode.
#[derive(Clone, Copy)]
pub(super) struct EarSignals<'a> {
    /// The speakers on the head that made the signals.
    pub plant: &'a Plant,
    /// The signals in each bin, for inputs of unit power.
    pub grams: &'a [Gram],
    /// Their gain below the band.
    pub bass_gain: f64,
}

pub(super) struct PairDesign {
    grid: Grid,
    /// Present in the live engine.
    causal_fit: Option<CausalFit>,
    transform: Transform,
    gain_window: Window,
    pub filter_window: Window,
    plant: Plant,
    shares: Vec<Shares>,
    /// K by speaker, then input.
    canceller: [[Vec<Complex>; 2]; 2],
    /// By bin: the largest gain for both inputs alike at which K stays within `max_boost`.
    largest_gains: Vec<f64>,
    tone: Tone,
    /// By input, before and after they are cut to length.
    wanted_gains: [Vec<Complex>; 2],
    gains: [Vec<Complex>; 2],
    gains_are_common: bool,
    scales: Vec<f64>,
    /// The share of plain playback in a precise filter, cut to length like the gains: then the two add up
    /// to a wire wherever the canceller is one.
    plain: Vec<Complex>,
    /// The last check found no overshoot.
    is_within_boost: bool,
    ceiling: Ceiling,
}

impl PairDesign {
    pub fn new(grid: Grid, engine: EngineKind) -> Self {
        let is_live = engine == EngineKind::Live;
        let (gain_window, filter_window) = if is_live {
            let whole = Reach { flat_s: LIVE_GAIN_S + CROSS_PATH_S, end_s: LIVE_GAIN_S + CROSS_PATH_S };
            (Window::causal(&grid, LIVE_GAIN_S), Window::new(&grid, Reach { flat_s: 0.0, end_s: 0.0 }, whole))
        } else {
            let before = Reach { flat_s: 0.006, end_s: BEFORE_S - 0.0008 };
            let whole = Reach { flat_s: before.end_s, end_s: BEFORE_S };
            (
                Window::new(&grid, before, Reach { flat_s: 0.011, end_s: 0.017 }),
                Window::new(&grid, whole, Reach { flat_s: 0.019, end_s: super::grid::AFTER_S }),
            )
        };
        Self {
            causal_fit: is_live.then(|| CausalFit::new(&grid)),
            transform: Transform::new(&grid),
            gain_window,
            filter_window,
            plant: Plant::new(&grid),
            shares: vec![Shares::default(); grid.bin_count()],
            canceller: from_fn(|_| from_fn(|_| grid.spectrum())),
            largest_gains: vec![0.0; grid.bin_count()],
            tone: Tone::new(&grid),
            wanted_gains: from_fn(|_| grid.spectrum()),
            gains: from_fn(|_| grid.spectrum()),
            gains_are_common: true,
            scales: vec![1.0; grid.bin_count()],
            plain: grid.spectrum(),
            is_within_boost: false,
            ceiling: Ceiling::new(&grid),
            grid,
        }
    }

    fn is_live(&self) -> bool {
        self.causal_fit.is_some()
    }

    fn plan(&self) -> &'static [&'static [Step]] {
        use Step::{Canceller, Confine, Guard, Plant, Tighten, Tone, Verify};
        if self.is_live() {
            // A causal gain has a phase, which changes how it adds to the bass: set the tone twice.
            &[&[Plant, Canceller], &[Tone, Confine], &[Tone, Confine], &[Tighten], &[Tighten, Guard]]
        } else {
            &[&[Plant, Canceller], &[Tone, Confine], &[Tighten], &[Tighten, Guard], &[Verify]]
        }
    }

    pub fn steps(&self) -> usize {
        self.plan().len()
    }

    /// `taps` is room to work in.
    pub fn step(
        &mut self,
        index: usize,
        scene: &Scene,
        pair: Pair,
        feed: Option<EarSignals>,
        taps: &mut [Vec<f32>; 2],
    ) {
        let band = Band::of(pair, scene.settings);
        for step in self.plan()[index] {
            match step {
                Step::Plant => {
                    let listener = scene.listener(scene.settings.head_model);
                    self.plant.load(&self.grid, listener, scene.speakers(pair));
                    self.tone.load_scatter(&self.grid, listener, &self.plant);
                    self.gains[0].fill(Complex::ONE);
                    self.is_within_boost = false;
                }
                Step::Canceller => {
                    self.share_out(&band, feed.map_or(band.outside, |feed| feed.bass_gain));
                    self.build_canceller(&band);
                    self.find_largest_gains(scene.max_gain(), feed);
                }
                Step::Tone => self.set_tone(scene, &band, feed),
                Step::Confine => self.confine_gains(),
                Step::Tighten => self.tighten(scene.max_gain(), feed),
                Step::Guard => self.guard(scene.max_gain(), feed),
                Step::Verify if scene.settings.head_model == HeadModel::Measured => {
                    self.verify(scene.max_gain(), taps)
                }
                Step::Verify => {}
            }
        }
    }

    fn share_out(&mut self, band: &Band, bass_gain: f64) {
        let precise = band.precise_share(&self.grid);
        let (low, high) = (band.live_low_share(&self.grid), band.live_high_share(&self.grid));
        let is_live = self.is_live();
        for (bin, shares) in self.shares.iter_mut().enumerate() {
            *shares = if is_live {
                let (crossover, toned) = (low(bin), high(bin));
                Shares {
                    plain: bass_gain * (1.0 - crossover),
                    crossover,
                    toned,
                    untoned: band.outside * (1.0 - toned),
                }
            } else {
                let toned = precise(bin);
                Shares { plain: band.outside * (1.0 - toned), crossover: 1.0, toned, untoned: 0.0 }
            };
            self.plain[bin] = shares.plain.into();
        }
        if !is_live {
            self.transform.confine(&mut self.plain, &self.gain_window);
        }
    }

    /// Off centre, the nearer speaker is also delayed and turned down, or the image would lean to it.
    fn build_canceller(&mut self, band: &Band) {
        let (grid, is_live) = (self.grid, self.is_live());
        let [mut left, mut right] = [0, 1].map(|input| {
            let mut delay_s = -band.amount * self.plant.lateness_s(input);
            if is_live {
                // Nothing can be sent early, and a fraction of a sample would ring before time zero.
                delay_s = (2.0 * delay_s.max(0.0) * grid.rate_hz).round() / grid.rate_hz;
            }
            grid.delay(self.plant.remoteness(input).powf(band.amount), delay_s)
        });
        for (bin, (left, right)) in (0..grid.bin_count()).zip(left.by_ref().zip(right.by_ref())) {
            let amount = if is_live { band.amount * self.shares[bin].toned } else { band.amount };
            let matrix = self.plant.canceller(bin, amount);
            self.canceller[0][0][bin] = left;
            self.canceller[1][0][bin] = left * matrix.m21;
            self.canceller[0][1][bin] = right * matrix.m12;
            self.canceller[1][1][bin] = right;
        }
        if let Some(fit) = &self.causal_fit {
            let [[_, to_left], [to_right, _]] = &mut self.canceller;
            fit.apply(&mut self.transform, to_left);
            if self.plant.is_symmetric {
                to_right.copy_from_slice(to_left);
            } else {
                fit.apply(&mut self.transform, to_right);
            }
        }
    }

    #[inline(always)]
    fn canceller_at(&self, bin: usize) -> Matrix {
        let [to_left, to_right] = &self.canceller;
        Matrix::new(to_left[0][bin], to_left[1][bin], to_right[0][bin], to_right[1][bin])
    }

    /// K diag(gains)
    #[inline(always)]
    fn canceller_times(&self, bin: usize, [left, right]: [Complex; 2]) -> Matrix {
        let [to_left, to_right] = &self.canceller;
        Matrix::new(
            to_left[0][bin] * left,
            to_left[1][bin] * right,
            to_right[0][bin] * left,
            to_right[1][bin] * right,
        )
    }

    fn confine_gains(&mut self) {
        for input in 0..if self.gains_are_common { 1 } else { 2 } {
            self.gains[input].copy_from_slice(&self.wanted_gains[input]);
            if self.is_live() {
                self.transform.make_minimum_phase(&mut self.gains[input]);
            }
            self.transform.confine(&mut self.gains[input], &self.gain_window);
        }
        if self.gains_are_common {
            let [left, right] = &mut self.gains;
            right.copy_from_slice(left);
        }
    }

    /// Whether left and right are treated alike.
    pub fn is_symmetric(&self) -> bool {
        self.plant.is_symmetric && self.gains_are_common
    }

    /// The filter to one speaker from a signal that feeds the pair's two inputs with the gains `mix`.
    /// A live filter takes the band above the crossover; the caller adds the bass.
    pub fn write_taps(&mut self, speaker: usize, mix: [f64; 2], taps: &mut [f32]) {
        let (plain_gain, lead) = if self.is_live() { (0.0, 0) } else { (mix[speaker], self.grid.lead) };
        let [from_left, from_right] = [0, 1].map(|input| {
            self.canceller[speaker][input]
                .iter()
                .zip(&self.gains[input])
                .map(move |(k, gain)| k * gain * mix[input])
        });
        let spectrum = from_left.zip(from_right).zip(&self.plain);
        let spectrum = spectrum.map(|((left, right), plain)| left + right + plain_gain * plain);
        self.transform.taps(spectrum, &self.filter_window, lead, taps);
    }
}
