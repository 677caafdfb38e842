//! The live engine's low band edges: twelfth-order Linkwitz-Riley splits, on eight channels at once.

use std::array::from_fn;
use std::f64::consts::PI;

use super::{Crossfade, Glide, SEGMENT, Segment, flushed, is_silent};

const LANES: usize = 8;
type Lanes = [f32; LANES];

/// 1/Q of each section of a sixth-order Butterworth filter: 2 sin of 15, 45 and 75 degrees.
const DAMPING: [f32; 3] = [0.517_638_1, std::f32::consts::SQRT_2, 1.931_851_6];

/// Splitting a channel shifts its phase, so every channel is given the shift of both edges: the front
/// pair's and the surrounds'. Speakers then still add up as they do without it.
pub(crate) struct Crossover {
    rate_hz: f64,
    /// Whether each channel is split at the second edge rather than the first.
    at_second_edge: [bool; LANES],
    /// tan(pi f / rate) of each edge.
    edges: [Glide; 2],
    states: States,
}

#[derive(Default, PartialEq)]
struct States {
    other_edge: [StateVariable; 3],
    all_pass: [StateVariable; 3],
    high_pass: [StateVariable; 6],
}

/// A trapezoidal state-variable section, which stays quiet and stable while its frequency moves.
#[derive(Default, PartialEq)]
struct StateVariable([Lanes; 2]);

#[derive(Clone, Copy)]
struct Tuning {
    tangent: Lanes,
    scale: [Lanes; 3],
}

impl Tuning {
    fn new(tangent: Lanes) -> Self {
        Self { tangent, scale: DAMPING.map(|damping| tangent.map(|g| 1.0 / (1.0 + g * (g + damping)))) }
    }
}

impl StateVariable {
    /// The high-pass and the all-pass output.
    #[inline(always)]
    fn tick(&mut self, input: Lanes, tuning: &Tuning, section: usize) -> (Lanes, Lanes) {
        let ([first, second], damping) = (&mut self.0, DAMPING[section]);
        let (mut high, mut all) = (input, input);
        for lane in 0..LANES {
            let tangent = tuning.tangent[lane];
            high[lane] = (input[lane] - (damping + tangent) * first[lane] - second[lane])
                * tuning.scale[section][lane];
            let band = tangent * high[lane] + first[lane];
            first[lane] = band + tangent * high[lane];
            second[lane] += 2.0 * tangent * band;
            all[lane] -= 2.0 * damping * band;
        }
        (high, all)
    }
}

impl Crossover {
    pub fn new(rate_hz: f64, at_second_edge: impl Fn(usize) -> bool, fade: Crossfade) -> Self {
        let edges = [Glide::new(fade.clone()), Glide::new(fade)];
        Self { rate_hz, at_second_edge: from_fn(at_second_edge), edges, states: States::default() }
    }

    /// Moves the edges over one fade; `reset` ends the move at once.
    pub fn tune(&mut self, edges_hz: [f64; 2]) {
        for (edge, hz) in self.edges.iter_mut().zip(edges_hz) {
            edge.aim((PI * hz / self.rate_hz).tan() as f32);
        }
    }

    pub fn is_at_rest(&self) -> bool {
        self.states == States::default() && self.edges.iter().all(|edge| edge.resting().is_some())
    }

    pub fn reset(&mut self) {
        self.edges.iter_mut().for_each(Glide::finish);
        self.states = States::default();
    }

    /// Lets decayed states reach zero. Called on the control grid, so at the same samples for any block size.
    pub fn flush(&mut self) {
        let States { other_edge, all_pass, high_pass } = &mut self.states;
        for section in other_edge.iter_mut().chain(all_pass).chain(high_pass) {
            section.0 = section.0.map(|lanes| lanes.map(flushed));
        }
    }

    /// Writes each input's whole band and its part above its edge, both with the common phase shift.
    pub fn process(
        &mut self,
        inputs: &[Segment],
        whole: &mut [Segment],
        above: &mut [Segment],
        count: usize,
    ) {
        let mut tangents = [[0.0; SEGMENT]; 2];
        for (edge, tangents) in self.edges.iter_mut().zip(&mut tangents) {
            edge.advance(&mut tangents[..count]);
        }
        if inputs.iter().all(|input| is_silent(&input[..count])) && self.states == States::default() {
            return whole.iter_mut().chain(above).for_each(|output| output[..count].fill(0.0));
        }
        let has_second_edge = self.at_second_edge.contains(&true);
        let tunings = |edges: [f32; 2]| {
            [false, true]
                .map(|other| Tuning::new(self.at_second_edge.map(|own| edges[usize::from(own != other)])))
        };
        let mut edges = [tangents[0][0], tangents[1][0]];
        let [mut own, mut other] = tunings(edges);
        for index in 0..count {
            if edges != [tangents[0][index], tangents[1][index]] {
                edges = [tangents[0][index], tangents[1][index]];
                [own, other] = tunings(edges);
            }
            let mut all: Lanes = from_fn(|lane| inputs.get(lane).map_or(0.0, |input| input[index]));
            if has_second_edge {
                for (section, state) in self.states.other_edge.iter_mut().enumerate() {
                    all = state.tick(all, &other, section).1;
                }
            }
            let mut high = all;
            for (section, state) in self.states.all_pass.iter_mut().enumerate() {
                all = state.tick(all, &own, section).1;
            }
            for (section, state) in self.states.high_pass.iter_mut().enumerate() {
                high = state.tick(high, &own, section % 3).0;
            }
            for (lane, (whole, above)) in whole.iter_mut().zip(&mut *above).enumerate() {
                (whole[index], above[index]) = (flushed(all[lane]), flushed(high[lane]));
            }
        }
    }
}
