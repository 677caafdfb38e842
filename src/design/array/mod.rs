//! Array mode: HRTF-field reproduction. All speakers together reproduce the virtual sources' ear signals
//! over a zone, by weighted least squares in each bin.

mod normal;
mod room;
mod solve;
mod zone;

use super::ceiling::{Ceiling, MARGIN};
use super::edges::{gaussian_step, high_edge};
use super::linear::widen_dips;
use super::steps::{Part, Plan};
use super::transform::{Transform, Window};
use super::{Grid, Scene};
use crate::signal::{Complex, FilterSink};
use normal::NormalEquations;
use room::Room;
use solve::Solver;
use zone::Zone;

/// Above about 5 kHz a centimetre of movement, or another listener's pinna, undoes any solution. The
/// filters fade to panning around this frequency.
const FALLBACK_HZ: f64 = 5600.0;
const FALLBACK_SPREAD_HZ: f64 = 400.0;

/// What one step does, whatever the size of the array: responses of speakers and sources, products of two
/// feeds, and taps.
const RESPONSES_PER_STEP: usize = 23;
const PRODUCTS_PER_STEP: usize = 105_000;
const TAPS_PER_STEP: usize = 12_000;

/// A small array spends most of its time in each bin on other things than products.
const LEAST_SOLVE_STEPS: usize = 36;

pub(super) enum Step {
    LayOut,
    Sum(usize, Part),
    Solve(Part),
    WidenDips,
    Write(Part),
    Ceiling(Part),
    Deliver(Part),
}

pub(super) struct ArrayDesign {
    grid: Grid,
    transform: Transform,
    window: Window,
    room: Room,
    /// What `max_boost` leaves of the sources' level, where panning alone would pass it.
    level: f64,
    equations: NormalEquations,
    solver: Solver,
    /// By input and speaker, then bin: the filter less the panning.
    corrections: Vec<Vec<Complex>>,
    /// By bin: one where the feeds are well within `max_boost`, and zero near it.
    slack: Vec<f64>,
    ceiling: Ceiling,
}

impl Plan for ArrayDesign {
    type Step = Step;

    fn plan(&self, scene: &Scene) -> impl Iterator<Item = Step> {
        let (speakers, inputs) = (room::speakers(scene).count(), scene.inputs());
        let (paths, rows) = (speakers * inputs, NormalEquations::rounds(&Zone::of(scene.settings)));
        let (products, paths_per_step) =
            (paths * (speakers + inputs) * self.slack.len(), TAPS_PER_STEP / self.grid.taps);
        let sums =
            move |row| Part::all(speakers + inputs, RESPONSES_PER_STEP).map(move |part| Step::Sum(row, part));
        std::iter::once(Step::LayOut)
            .chain((0..rows).flat_map(sums))
            // A bin that meets `max_boost` is solved nine times.
            .chain(
                Part::all((9 * products).max(LEAST_SOLVE_STEPS * PRODUCTS_PER_STEP), PRODUCTS_PER_STEP)
                    .map(Step::Solve),
            )
            .chain([Step::WidenDips])
            .chain(Part::all(paths, paths_per_step).map(Step::Write))
            .chain(Part::all(products, PRODUCTS_PER_STEP).map(Step::Ceiling))
            .chain(Part::all(paths, 4 * paths_per_step).map(Step::Deliver))
    }
}

impl ArrayDesign {
    pub fn new(grid: Grid, inputs: usize, channels: usize) -> Self {
        let top_hz = Self::fallback_hz(&grid) + 3.0 * FALLBACK_SPREAD_HZ;
        let bins = grid.bin_of(top_hz);
        Self {
            transform: Transform::new(&grid),
            window: Window::precise(&grid),
            room: Room::new(inputs, channels),
            level: 1.0,
            equations: NormalEquations::new(channels, inputs, bins),
            solver: Solver::new(channels, inputs),
            corrections: vec![vec![Complex::ZERO; bins]; inputs * channels],
            slack: vec![1.0; bins],
            ceiling: Ceiling::new(&grid, [inputs, channels], top_hz),
            grid,
        }
    }

    fn fallback_hz(grid: &Grid) -> f64 {
        FALLBACK_HZ.min(0.5 * grid.rate_hz - 3.0 * FALLBACK_SPREAD_HZ)
    }

    pub fn step(&mut self, index: usize, scene: &Scene, sink: &mut impl FilterSink) {
        let speakers = self.room.speakers.len();
        let paths = (0..self.room.panned.len()).map(|path| [path / speakers, path % speakers]);
        match self.step_at(index, scene) {
            Some(Step::LayOut) => {
                self.room.lay_out(scene);
                self.level = self.solver.level_of_panning(&self.room, scene.max_gain());
                self.equations.clear(self.room.speakers.len());
                self.ceiling.start([scene.inputs(), self.room.speakers.len()], scene.max_gain());
                self.pass_lfe(scene, sink);
            }
            Some(Step::Sum(round, part)) => {
                self.equations.advance(round, part, &self.grid, scene, &self.room)
            }
            Some(Step::Solve(part)) => part.of(0..self.slack.len()).for_each(|bin| self.solve(scene, bin)),
            Some(Step::WidenDips) => widen_dips(&mut self.slack, 3),
            Some(Step::Write(part)) => part.of(paths).for_each(|path| self.write(path)),
            Some(Step::Ceiling(part)) => self.ceiling.check(part),
            Some(Step::Deliver(part)) => part.of(paths).for_each(|[input, speaker]| {
                self.ceiling.deliver(
                    [input, speaker],
                    self.room.speakers[speaker].output,
                    scene.gain_on_top(input),
                    sink,
                );
            }),
            None => {}
        }
    }

    /// With the layout's own speakers, it has one of its own.
    fn pass_lfe(&self, scene: &Scene, sink: &mut impl FilterSink) {
        for (input, source) in self.room.sources.iter().enumerate() {
            if source.is_none() && scene.settings.speakers.is_none() {
                sink.add_gain(input, input, 1.0);
            }
        }
    }

    fn solve(&mut self, scene: &Scene, bin: usize) {
        let hz = bin as f64 * self.grid.bin_hz();
        let share = gaussian_step((Self::fallback_hz(&self.grid) - hz) / FALLBACK_SPREAD_HZ);
        let share = share * (1.0 - f64::from(scene.settings.plain_share));
        let max_gain = scene.max_gain() / (MARGIN * self.level);
        self.solver.solve(&self.equations, &self.room, bin, hz, share, max_gain);
        self.slack[bin] = if self.solver.is_near(&self.room, max_gain) { 0.0 } else { 1.0 };
        for (filter, (feed, panned)) in
            self.corrections.iter_mut().zip(self.solver.best.iter().zip(&self.room.panned))
        {
            filter[bin] = feed - panned;
        }
    }

    fn write(&mut self, [input, speaker]: [usize; 2]) {
        let path = input * self.room.speakers.len() + speaker;
        let (panned, correction) = (self.room.panned[path], &self.corrections[path]);
        let delay_s = self.room.speakers[speaker].delay_s;
        let is_delayed = delay_s.abs() >= 1e-9;
        if !is_delayed && correction.iter().all(|value| value.norm_sqr() < 1e-10) {
            return self.ceiling.set_gain(input, speaker, self.level * panned.re);
        }
        // Whole samples move the window along with the response.
        let whole = (delay_s * self.grid.rate_hz).round().max(0.0);
        let corrections = (0..correction.len())
            .map(|bin| eased(correction, bin, self.slack[bin]))
            .chain(std::iter::repeat(Complex::ZERO));
        let delay = self.grid.delay(self.level, delay_s - whole / self.grid.rate_hz);
        let below_top = high_edge(&self.grid, f64::INFINITY, 100.0);
        let spectrum = corrections.zip(delay).enumerate().map(|(bin, (correction, delay))| {
            (panned + correction) * delay * if is_delayed { below_top(bin) } else { 1.0 }
        });
        let lead = self.grid.lead + whole as usize;
        self.ceiling.set_taps(input, speaker, |taps| self.transform.taps(spectrum, &self.window, lead, taps));
    }
}

/// Feeds that press against `max_boost` swing quickly from bin to bin, and would overshoot it when they
/// are cut to length. There they are averaged with their neighbours, and an average cannot pass the limit.
fn eased(spectrum: &[Complex], bin: usize, slack: f64) -> Complex {
    const BINOMIAL: [f64; 9] = [1.0, 8.0, 28.0, 56.0, 70.0, 56.0, 28.0, 8.0, 1.0];
    if slack == 1.0 {
        return spectrum[bin];
    }
    let neighbour = |index: usize| match index.checked_sub(4) {
        Some(index) => spectrum.get(index).copied().unwrap_or_default(),
        None => spectrum[4 - index].conj(),
    };
    let mean =
        BINOMIAL.iter().zip(bin..).map(|(weight, index)| weight * neighbour(index)).sum::<Complex>() / 256.0;
    mean + slack * (spectrum[bin] - mean)
}
