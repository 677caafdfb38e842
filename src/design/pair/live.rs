//! The live engine's canceller. Its filters are causal, and take the band above a crossover.

use std::f64::consts::SQRT_2;

use super::canceller::{Canceller, Inverse, Shares, blended, played};
use super::causal::{CROSS_PATH_S, CausalFit};
use super::tone::Compensator;
use super::{Brief, PairDesign, PairFilters, PairStep};
use crate::design::ceiling::{Ceiling, FINENESS};
use crate::design::grid::TOP_HZ;
use crate::design::linear::Gram;
use crate::design::plant::Plant;
use crate::design::transform::{Reach, Transform, Window};
use crate::design::{Grid, Scene};
use crate::settings::Compensation;

const GAIN_S: f64 = 0.006;

/// What feeds the canceller in virtual mode.
#[derive(Clone, Copy)]
pub(in crate::design) struct EarSignals<'a> {
    /// The speakers on the head that made the signals.
    pub plant: &'a Plant,
    /// The signals in each bin, for inputs of unit power.
    pub grams: &'a [Gram],
    /// Their gain below the band.
    pub bass_gain: f64,
}

pub(in crate::design) struct LivePair {
    canceller: Canceller,
    compensator: Compensator,
    causal_fit: CausalFit,
    transform: Transform,
    gain_window: Window,
    filter_window: Window,
    ceiling: Ceiling,
}

impl PairDesign for LivePair {
    /// A causal gain has a phase, which changes how it adds to the bass, so the tone is set twice.
    const PLAN: &[PairStep] = {
        use PairStep::{Canceller, Ceiling, Confine, Limit, Plant, Tone, Write};
        &[
            Plant,
            Canceller,
            Tone,
            Confine,
            Tone,
            Confine,
            Limit,
            Limit,
            Write(0, 0),
            Write(0, 1),
            Write(1, 0),
            Write(1, 1),
            Ceiling,
        ]
    };

    fn run(&mut self, step: PairStep, brief: &Brief, scene: &Scene, filters: &mut PairFilters) {
        self.run_for(None, step, brief, scene, filters);
    }
}

impl LivePair {
    pub fn new(grid: Grid) -> Self {
        let whole = Reach { flat_s: GAIN_S + CROSS_PATH_S, end_s: GAIN_S + CROSS_PATH_S };
        let filter_window = Window::new(&grid, Reach { flat_s: 0.0, end_s: 0.0 }, whole);
        Self {
            canceller: Canceller::new(grid),
            compensator: Compensator::new(&grid),
            causal_fit: CausalFit::new(&grid),
            transform: Transform::new(&grid),
            gain_window: Window::causal(&grid, GAIN_S),
            ceiling: Ceiling::new(&Grid { lead: 0, taps: filter_window.len(), ..grid }, [2, 2], TOP_HZ),
            filter_window,
        }
    }

    pub fn taps(&self) -> usize {
        self.filter_window.len()
    }

    pub fn run_for(
        &mut self,
        ears: Option<EarSignals>,
        step: PairStep,
        brief: &Brief,
        scene: &Scene,
        filters: &mut PairFilters,
    ) {
        let (feed, bass_gain) =
            (ears.map(|ears| ears.grams), ears.map_or(brief.band.outside, |ears| ears.bass_gain));
        match step {
            PairStep::Plant => {
                self.ceiling.start([2, 2], brief.max_gain);
                self.compensator.load(&mut self.canceller, brief, scene);
            }
            PairStep::Canceller => {
                self.build(brief, bass_gain);
                self.canceller.find_largest_gains(brief.max_gain, feed);
            }
            PairStep::Tone => self.set_gains(brief, ears),
            PairStep::Limit if !self.canceller.limit(brief.max_gain, feed, 4) => {}
            PairStep::Confine | PairStep::Limit => self.canceller.confine_gains(|gains| {
                self.transform.make_minimum_phase(gains);
                self.transform.confine(gains, &self.gain_window);
            }),
            PairStep::Write(1, speaker) if self.canceller.is_symmetric() => self.ceiling.mirror(1, speaker),
            PairStep::Write(input, speaker) => self.ceiling.set_taps(input, speaker, |taps| {
                self.transform.taps(self.canceller.filter(input, speaker), &self.filter_window, 0, taps);
            }),
            PairStep::Ceiling => {
                let share = brief.band.live_low_share(&self.canceller.grid.finer(FINENESS));
                self.ceiling.check_pair(|bin, filters| {
                    let feed = feed.map(|grams| grams[bin / FINENESS].mean(&grams[bin.div_ceil(FINENESS)]));
                    let share = share(bin);
                    played(&blended((bass_gain * (1.0 - share)).into(), share, filters), feed)
                });
                filters.take(&self.ceiling, brief, bass_gain, self.canceller.is_symmetric());
                // The bass is the whole band less the part above the crossover.
                filters.add_to_direct(&[-bass_gain as f32]);
            }
        }
    }

    fn build(&mut self, brief: &Brief, bass_gain: f64) {
        let (grid, band, canceller) = (self.canceller.grid, brief.band, &mut self.canceller);
        let (low, high) = (band.live_low_share(&grid), band.live_high_share(&grid));
        // Nothing can be sent early, and a fraction of a sample would ring before time zero.
        let delays_s = [0, 1].map(|input| {
            (-2.0 * band.amount * canceller.plant.lateness_s(input).min(0.0) * grid.rate_hz).round()
                / grid.rate_hz
        });
        canceller.build(band.amount, delays_s, |bin| {
            let (crossover, toned) = (low(bin), high(bin));
            let (plain, untoned) = (bass_gain * (1.0 - crossover), band.outside * (1.0 - toned));
            (Shares { plain, crossover, toned, untoned }, band.amount * toned)
        });
        let [[_, to_right], [to_left, _]] = &mut canceller.paths;
        self.causal_fit.apply(&mut self.transform, to_left);
        if canceller.plant.is_symmetric {
            to_right.copy_from_slice(to_left);
        } else {
            self.causal_fit.apply(&mut self.transform, to_right);
        }
    }

    fn set_gains(&mut self, brief: &Brief, ears: Option<EarSignals>) {
        // Ear signals must arrive unchanged. They come at the level for headphones, 3 dB below a real speaker.
        let (compensation, level) = match ears {
            Some(_) => (Compensation::Exact, SQRT_2),
            None => (brief.compensation, self.canceller.midrange_level()),
        };
        let exact = Inverse {
            plant: ears.map(|ears| ears.plant),
            level,
            amount: brief.band.amount,
            has_phase: false,
        };
        // Below the crossover the gain is not heard, and a steady one makes the shortest filter.
        let first = self.canceller.grid.bin_of(0.85 * brief.band.low_middle_hz());
        let (brief, feed) = (Brief { compensation, ..*brief }, ears.map(|ears| ears.grams));
        self.compensator.set_gains(&mut self.canceller, &brief, first, exact, feed);
    }
}
