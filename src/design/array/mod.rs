//! Array mode: HRTF-field reproduction. All speakers together reproduce the virtual sources' ear signals
//! over a zone, by weighted least squares in each bin.

mod normal;
mod solve;
mod zone;

use super::edges::{gaussian_step, high_edge};
use super::linear::widen_dips;
use super::transform::{Transform, Window};
use super::{FilterSink, Grid, Scene, gain_of, panning};
use crate::acoustics::{Complex, MAX_CHANNELS, Place, Role, SPEED_OF_SOUND_M_S, Seat};
use normal::NormalEquations;
use solve::{BinProblem, Feeds, MAX_INPUTS};
use zone::Zone;

/// Above about 5 kHz a centimetre of movement, or another listener's pinna, undoes any solution. The
/// filters fade to panning around this frequency.
const FALLBACK_HZ: f64 = 5600.0;
const FALLBACK_SPREAD_HZ: f64 = 400.0;

/// -0.2 dB, for the ripple that cutting to length adds.
const RIPPLE_MARGIN: f64 = 0.977;

const SOLVE_STEPS: usize = 48;

/// How far a speaker's feed can be moved within the filter, to make up for its distance.
const EARLIEST_S: f64 = -0.004;
const LATEST_S: f64 = 0.013;

/// Where the speakers and sources stand.
pub(super) struct Room {
    /// From the seat, facing forward.
    speakers: Vec<Place>,
    outputs: Vec<usize>,
    /// Each speaker's level at the seat.
    levels: Vec<f64>,
    /// From the seat, facing forward; by input. LFE has none.
    sources: Vec<Option<Place>>,
}

pub(super) struct ArrayDesign {
    grid: Grid,
    transform: Transform,
    window: Window,
    room: Room,
    panned: Feeds,
    /// What `max_boost` leaves of the sources' level, where panning alone would pass it.
    level: f64,
    equations: NormalEquations,
    /// By input, speaker and bin: the filter less the panning.
    corrections: Vec<Complex>,
    /// By bin: one where the feeds are well within `max_boost`, and zero near it.
    slack: Vec<f64>,
    taps: Vec<f32>,
}

impl ArrayDesign {
    pub fn new(grid: Grid, inputs: usize, channels: usize) -> Self {
        let bins = grid.bin_of(Self::fallback_hz(&grid) + 3.0 * FALLBACK_SPREAD_HZ);
        Self {
            transform: Transform::new(&grid),
            window: Window::precise(&grid),
            room: Room {
                speakers: Vec::with_capacity(MAX_CHANNELS),
                outputs: Vec::with_capacity(MAX_CHANNELS),
                levels: Vec::with_capacity(MAX_CHANNELS),
                sources: Vec::with_capacity(MAX_INPUTS),
            },
            panned: Feeds::default(),
            level: 1.0,
            equations: NormalEquations::new(channels, inputs, bins),
            corrections: vec![Complex::ZERO; inputs * channels * bins],
            slack: vec![1.0; bins],
            taps: vec![0.0; grid.taps],
            grid,
        }
    }

    fn fallback_hz(grid: &Grid) -> f64 {
        FALLBACK_HZ.min(0.5 * grid.rate_hz - 3.0 * FALLBACK_SPREAD_HZ)
    }

    pub fn steps(&self, scene: &Scene) -> usize {
        1 + NormalEquations::steps(&Zone::of(scene.settings)) + SOLVE_STEPS + 2 * scene.inputs()
    }

    pub fn step(&mut self, index: usize, scene: &Scene, sink: &mut impl FilterSink) {
        let zone = Zone::of(scene.settings);
        let Some(index) = index.checked_sub(1) else { return self.lay_out(scene) };
        let Some(part) = index.checked_sub(NormalEquations::steps(&zone)) else {
            return self.equations.step(index, &self.grid, scene, &self.room, &zone);
        };
        match part.checked_sub(SOLVE_STEPS) {
            // Low bins need more rounds to meet `max_boost`, so each step takes some from all over.
            None => (part..self.equations.bins).step_by(SOLVE_STEPS).for_each(|bin| self.solve(scene, bin)),
            Some(half) => self.add_half_of_input(scene, half / 2, half % 2, sink),
        }
    }

    fn lay_out(&mut self, scene: &Scene) {
        let (settings, room) = (scene.settings, &mut self.room);
        let (seat, radius_m) =
            (Seat { yaw_deg: 0.0, ..Seat::of(settings) }, f64::from(settings.speaker_radius));
        room.speakers.clear();
        room.outputs.clear();
        room.levels.clear();
        for output in 0..scene.channels {
            let place = match &settings.speakers {
                Some(list) => {
                    list.azimuths_deg().get(output).map(|&azimuth| Place::level(azimuth.into(), radius_m))
                }
                None => scene.layout.roles().get(output).and_then(|role| role.speaker(settings)),
            };
            if let Some(place) = place.map(|place| seat.sees(place)) {
                room.speakers.push(place);
                room.outputs.push(output);
                room.levels.push(radius_m / place.distance_m);
            }
        }
        room.sources.clear();
        room.sources.extend(scene.layout.roles().iter().map(|role| role.source(settings)));

        let count = room.speakers.len();
        self.panned = Feeds::default();
        for (source, feeds) in room.sources.iter().zip(&mut self.panned) {
            let mut gains = [0.0; MAX_CHANNELS];
            match source {
                Some(source) => panning::around_ring(source.azimuth_deg, &room.speakers, &mut gains[..count]),
                // Bass from all speakers adds up in phase.
                None if settings.speakers.is_some() => gains.fill(1.0 / count as f64),
                None => {}
            }
            (0..count).for_each(|speaker| feeds[speaker] = (gains[speaker] / room.levels[speaker]).into());
        }
        self.level = solve::scale_within(&self.panned, count, room.sources.len(), scene.max_gain());
        self.equations.clear(count, room.sources.len());
    }

    fn solve(&mut self, scene: &Scene, bin: usize) {
        let hz = bin as f64 * self.grid.bin_hz();
        let problem = BinProblem {
            equations: &self.equations,
            bin,
            hz,
            panned: &self.panned,
            sources: &self.room.sources,
            share: gaussian_step((Self::fallback_hz(&self.grid) - hz) / FALLBACK_SPREAD_HZ),
            max_gain: RIPPLE_MARGIN * scene.max_gain() / self.level,
        };
        let (feeds, speakers) = (problem.solve(), self.room.speakers.len());
        self.slack[bin] = if problem.is_near_ceiling(&feeds) { 0.0 } else { 1.0 };
        for (path, filter) in
            self.corrections.chunks_mut(self.equations.bins).take(speakers * scene.inputs()).enumerate()
        {
            let (input, speaker) = (path / speakers, path % speakers);
            filter[bin] = feeds[input][speaker] - self.panned[input][speaker];
        }
    }

    /// Adds the paths to the even or the odd speakers: all twelve would make too long a step.
    fn add_half_of_input(&mut self, scene: &Scene, input: usize, half: usize, sink: &mut impl FilterSink) {
        if (input, half) == (0, 0) {
            widen_dips(&mut self.slack, 3);
        }
        let is_lfe = scene.layout.roles()[input] == Role::Lfe;
        if is_lfe && scene.settings.speakers.is_none() {
            return if half == 0 {
                sink.add_gain(input, input, 1.0)
            };
        }
        let gain = self.level * if is_lfe { gain_of(scene.settings.lfe_gain) } else { 1.0 };
        let (speakers, bins) = (&self.room.speakers, self.equations.bins);
        let earliness_s = |place: &Place| {
            (f64::from(scene.settings.speaker_radius) - place.distance_m) / SPEED_OF_SOUND_M_S
        };
        // If the farthest speaker cannot be fed early enough, all are late alike.
        let common_s = (EARLIEST_S - speakers.iter().map(earliness_s).fold(0.0, f64::min)).max(0.0);
        for (speaker, place) in speakers.iter().enumerate().skip(half).step_by(2) {
            let (output, panned) = (self.room.outputs[speaker], self.panned[input][speaker]);
            let correction = &self.corrections[(input * speakers.len() + speaker) * bins..][..bins];
            let delay_s = (earliness_s(place) + common_s).min(LATEST_S);
            if delay_s.abs() < 1e-9 && correction.iter().all(|value| value.norm_sqr() < 1e-10) {
                sink.add_gain(input, output, gain * panned.re);
                continue;
            }
            // Whole samples move the window along with the response.
            let whole = (delay_s * self.grid.rate_hz).round().max(0.0);
            let corrections = (0..bins)
                .map(|bin| eased(correction, bin, self.slack[bin]))
                .chain(std::iter::repeat(Complex::ZERO));
            let delay = self.grid.delay(gain, delay_s - whole / self.grid.rate_hz);
            let below_top = high_edge(&self.grid, f64::INFINITY, 100.0);
            let is_fractional = delay_s.abs() >= 1e-9;
            let spectrum = corrections.zip(delay).enumerate().map(|(bin, (correction, delay))| {
                (panned + correction) * delay * if is_fractional { below_top(bin) } else { 1.0 }
            });
            self.transform.taps(spectrum, &self.window, self.grid.lead + whole as usize, &mut self.taps);
            sink.add_taps(input, output, &self.taps);
        }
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
