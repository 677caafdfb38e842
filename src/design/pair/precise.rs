//! The precise engine's canceller. Its filters may start before time zero, and hold the plain bass too.

use super::canceller::{Canceller, Inverse, Shares};
use super::tone::Compensator;
use super::{Brief, PairDesign, PairFilters, PairStep};
use crate::design::ceiling::Ceiling;
use crate::design::edges::Band;
use crate::design::grid::{AFTER_S, BEFORE_S, TOP_HZ};
use crate::design::steps::Part;
use crate::design::transform::{Reach, Transform, Window};
use crate::design::{Grid, Scene};
use crate::signal::Complex;

pub(in crate::design) struct PrecisePair {
    canceller: Canceller,
    compensator: Compensator,
    gain_transform: Transform,
    gain_window: Window,
    filter_transform: Transform,
    filter_window: Window,
    lead: usize,
    ceiling: Ceiling,
    plain_taps: Vec<f32>,
    /// The last band, with the canceller's share of each bin and what is left to plain playback. A change of
    /// angle or seat leaves them as they are.
    band: Option<Band>,
    toned: Vec<f64>,
    plain: Vec<Complex>,
}

impl PairDesign for PrecisePair {
    const PLAN: &[PairStep] = {
        use PairStep::{Canceller, Ceiling, Confine, Limit, Plant, Tone, Write};
        &[
            Plant,
            Canceller,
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
        match step {
            PairStep::Plant => {
                self.ceiling.start([2, 2], brief.max_gain);
                self.compensator.load(&mut self.canceller, brief, scene);
            }
            PairStep::Canceller => self.build(brief),
            PairStep::Tone => {
                let level = self.canceller.midrange_level();
                let exact = Inverse { plant: None, level, amount: brief.band.amount, has_phase: true };
                self.compensator.set_gains(&mut self.canceller, brief, 0, exact, None);
            }
            PairStep::Limit if !self.canceller.limit(brief.max_gain, None, 3) => {}
            PairStep::Confine | PairStep::Limit => {
                self.canceller.confine_gains(|gains| self.gain_transform.confine(gains, &self.gain_window));
            }
            PairStep::Write(1, speaker) if self.canceller.is_symmetric() => self.ceiling.mirror(1, speaker),
            PairStep::Write(input, speaker) => self.write(input, speaker, brief.band.outside),
            PairStep::Ceiling => self.finish(brief, filters),
        }
    }
}

impl PrecisePair {
    pub fn new(grid: Grid) -> Self {
        let (audible, before) = (grid.audible(), Reach { flat_s: 0.006, end_s: BEFORE_S - 0.0008 });
        let whole = Reach { flat_s: before.end_s, end_s: BEFORE_S };
        Self {
            canceller: Canceller::new(audible),
            compensator: Compensator::new(&audible),
            gain_transform: Transform::new(&audible),
            gain_window: Window::new(&audible, before, Reach { flat_s: 0.011, end_s: 0.017 }),
            filter_transform: Transform::new(&grid),
            filter_window: Window::new(&grid, whole, Reach { flat_s: 0.019, end_s: AFTER_S }),
            lead: grid.lead,
            ceiling: Ceiling::new(&grid, [2, 2], TOP_HZ),
            plain_taps: vec![0.0; grid.taps],
            band: None,
            toned: vec![0.0; audible.bin_count()],
            plain: audible.spectrum(),
        }
    }

    fn build(&mut self, brief: &Brief) {
        let (canceller, band) = (&mut self.canceller, brief.band);
        if self.band.replace(band) != Some(band) {
            let share = band.precise_share(&canceller.grid);
            for (bin, (toned, plain)) in self.toned.iter_mut().zip(&mut self.plain).enumerate() {
                *toned = share(bin);
                *plain = (band.outside * (1.0 - *toned)).into();
            }
            // Cut to length like the gains: then the two add up to a wire wherever the canceller is one.
            self.gain_transform.confine(&mut self.plain, &self.gain_window);
        }
        let delays_s = [0, 1].map(|input| -band.amount * canceller.plant.lateness_s(input));
        canceller.build(band.amount, delays_s, |bin| {
            let toned = self.toned[bin];
            (Shares { plain: band.outside * (1.0 - toned), crossover: 1.0, toned, untoned: 0.0 }, band.amount)
        });
        canceller.plain.copy_from_slice(&self.plain);
        canceller.find_largest_gains(brief.max_gain, None);
    }

    /// The gain outside the band is a single tap, which reaches beyond the bins of the design.
    fn write(&mut self, input: usize, speaker: usize, outside: f64) {
        let own = f64::from(input == speaker);
        let spectrum = self.canceller.filter(input, speaker).zip(&self.canceller.plain);
        let spectrum = spectrum.map(|(filter, plain)| filter + own * (plain - outside));
        self.ceiling.set_taps(input, speaker, |taps| {
            self.filter_transform.taps(spectrum, &self.filter_window, self.lead, taps);
            taps[self.lead] += (own * outside) as f32;
        });
    }

    /// What overshoots is taken off the band, and leaves the plain bass alone.
    fn finish(&mut self, brief: &Brief, filters: &mut PairFilters) {
        self.ceiling.check(Part::WHOLE);
        filters.take(&self.ceiling, brief, 0.0, self.canceller.is_symmetric());
        let lost = 1.0 - self.ceiling.level();
        if lost > 0.0 {
            let plain = self.canceller.plain.iter().map(|plain| lost * (plain - brief.band.outside));
            self.filter_transform.taps(plain, &self.filter_window, self.lead, &mut self.plain_taps);
            self.plain_taps[self.lead] += (lost * brief.band.outside) as f32;
            filters.add_to_direct(&self.plain_taps);
        }
    }
}
