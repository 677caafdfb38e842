//! The live engine's low band edges: twelfth-order Linkwitz-Riley splits, on eight channels at once.

use std::array::from_fn;
use std::f64::consts::PI;

use super::simd::{Butterworth, ButterworthStates, Frames, Kernels, LANES, Lanes};
use super::{Crossfade, Glide, SEGMENT, Segment, flushed, is_silent};

/// Splitting a channel shifts its phase, so every channel is given the shift of both edges: the front
/// pair's and the surrounds'. Speakers then still add up as they do without it.
pub(crate) struct Crossover {
    rate_hz: f64,
    /// tan(pi f / rate) of each edge.
    edges: [Glide; 2],
    has_second_edge: bool,
    groups: Vec<Group>,
    scratch: Box<Scratch>,
    kernels: Kernels,
}

/// Channels that share a vector.
struct Group {
    /// By lane: the edge that it is split at.
    own_edges: [usize; LANES],
    /// The other edge's all-pass, the own edge's, and its two high-passes.
    states: [ButterworthStates; 4],
}

#[repr(align(64))]
struct Scratch {
    whole: Frames,
    above: Frames,
    /// Of the own edge, and of the other.
    tangents: [Frames; 2],
}

impl Group {
    fn is_at_rest(&self) -> bool {
        is_silent(self.states.as_flattened().as_flattened().as_flattened())
    }
}

impl Crossover {
    /// For each channel, whether it is split at the second edge rather than the first.
    pub fn new(rate_hz: f64, at_second_edge: &[bool], fade: Crossfade) -> Self {
        let group = |channels: &[bool]| Group {
            own_edges: from_fn(|lane| usize::from(channels.get(lane) == Some(&true))),
            states: Default::default(),
        };
        let frames = [Lanes::default(); SEGMENT];
        Self {
            rate_hz,
            edges: [Glide::new(fade.clone()), Glide::new(fade)],
            has_second_edge: at_second_edge.contains(&true),
            groups: at_second_edge.chunks(LANES).map(group).collect(),
            scratch: Box::new(Scratch { whole: frames, above: frames, tangents: [frames; 2] }),
            kernels: Kernels::fastest(),
        }
    }

    /// Moves the edges over one fade; `reset` ends the move at once.
    pub fn tune(&mut self, edges_hz: [f64; 2]) {
        for (edge, hz) in self.edges.iter_mut().zip(edges_hz) {
            edge.aim((PI * hz / self.rate_hz).tan() as f32);
        }
    }

    pub fn is_at_rest(&self) -> bool {
        self.groups.iter().all(Group::is_at_rest) && self.edges.iter().all(|edge| edge.resting().is_some())
    }

    pub fn reset(&mut self) {
        self.edges.iter_mut().for_each(Glide::finish);
        self.groups.iter_mut().for_each(|group| group.states = Default::default());
    }

    /// Lets decayed states reach zero. Called on the control grid, so at the same samples for any block size.
    #[inline(always)]
    pub fn flush(&mut self) {
        for group in &mut self.groups {
            let states = group.states.as_flattened_mut().as_flattened_mut().as_flattened_mut();
            states.iter_mut().for_each(|state| *state = flushed(*state));
        }
    }

    /// Writes each input's whole band and its part above its edge, both with the common phase shift.
    #[inline(always)]
    pub fn process(
        &mut self,
        inputs: &[Segment],
        whole: &mut [Segment],
        above: &mut [Segment],
        count: usize,
    ) {
        let moments = if self.edges.iter().all(|edge| edge.resting().is_some()) { 1 } else { count };
        let mut edges = [[0.0; SEGMENT]; 2];
        for (edge, tangents) in self.edges.iter_mut().zip(&mut edges) {
            edge.advance(&mut tangents[..moments]);
        }
        let (kernels, scratch) = (self.kernels, &mut *self.scratch);
        let outputs = whole[..inputs.len()].chunks_mut(LANES).zip(above[..inputs.len()].chunks_mut(LANES));
        for ((group, inputs), (whole, above)) in self.groups.iter_mut().zip(inputs.chunks(LANES)).zip(outputs)
        {
            if inputs.iter().all(|input| is_silent(&input[..count])) && group.is_at_rest() {
                whole.fill([0.0; SEGMENT]);
                above.fill([0.0; SEGMENT]);
                continue;
            }
            for (is_other, tangents) in scratch.tangents.iter_mut().enumerate() {
                for (moment, lanes) in tangents[..moments].iter_mut().enumerate() {
                    *lanes = from_fn(|lane| edges[(group.own_edges[lane] ^ is_other) & 1][moment]);
                }
            }
            let (own, other) = (&scratch.tangents[0][..moments], &scratch.tangents[1][..moments]);
            let [other_all_pass, all_pass, high_passes @ ..] = &mut group.states;
            kernels.to_frames(inputs, &mut scratch.whole, count);
            if self.has_second_edge {
                kernels.butterworth(Butterworth::AllPass, other, other_all_pass, &mut scratch.whole[..count]);
            }
            scratch.above = scratch.whole;
            kernels.butterworth(Butterworth::AllPass, own, all_pass, &mut scratch.whole[..count]);
            for states in high_passes {
                kernels.butterworth(Butterworth::HighPass, own, states, &mut scratch.above[..count]);
            }
            for (frames, outputs) in [(&scratch.whole, whole), (&scratch.above, above)] {
                kernels.to_channels(frames, outputs, count);
                outputs.as_flattened_mut().iter_mut().for_each(|sample| *sample = flushed(*sample));
            }
        }
    }
}
