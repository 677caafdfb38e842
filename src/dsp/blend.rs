//! A weighted sum of recursive filters whose members change as a source moves.

use super::simd::{Frames, Kernels, LANES, SectionStates};
use super::{SEGMENT, Segment, flushed, is_silent};
use crate::signal::{EarFilters, Sections};

/// Four filters fading in, four fading out, and four ringing on after that.
const VOICES: usize = 12;

/// A state this small is inaudible under any filter, and far enough from the subnormals that a fast
/// section seldom reaches them between two calls of `flush`.
const NEGLIGIBLE: f32 = 1e-12;

/// -100 dB. A source in a measured direction leaves its neighbours no more than a rounding error.
const LEAST_WEIGHT: f32 = 1e-5;

/// Coefficients are never interpolated, since a mix of stable filters need not be stable. The weights
/// scale each filter's input instead: a filter that joins starts rightly from rest, and one that leaves
/// rings out.
#[derive(Clone)]
pub(crate) struct Blend {
    voices: [Voice; VOICES],
    /// The voices from this one on are idle. At rest that is most of them.
    in_use: usize,
    members: EarFilters,
    /// Whether anything has happened since `reset`.
    has_run: bool,
}

#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Voice {
    states: SectionStates,
    sections: Sections,
    from_weight: f32,
    weight: f32,
    is_wire: bool,
    /// Whether any state may be other than zero.
    is_ringing: bool,
}

/// The output of several blends, before the lanes of their sections are added up.
#[repr(C, align(64))]
pub(crate) struct BlendSum {
    lanes: Frames,
    direct: Segment,
    kernels: Kernels,
}

impl BlendSum {
    #[inline(always)]
    pub fn new(kernels: Kernels) -> Self {
        Self { lanes: [[0.0; LANES]; SEGMENT], direct: [0.0; SEGMENT], kernels }
    }

    #[inline(always)]
    pub fn write(&mut self, output: &mut Segment, count: usize) {
        self.kernels.add_lanes(&self.lanes, &mut self.direct, count);
        output.iter_mut().zip(&self.direct).for_each(|(output, sum)| *output = flushed(*sum));
    }
}

impl Voice {
    fn energy(&self) -> f32 {
        let heard = self.states.as_flattened().iter().zip(self.sections.output.as_flattened());
        heard.map(|(state, gain)| (state * gain).powi(2)).sum()
    }
}

impl Blend {
    pub fn new() -> Self {
        Self { voices: [Voice::default(); VOICES], in_use: 0, members: EarFilters::default(), has_run: false }
    }

    /// Sets the filters and weights for the end of the fade that starts now.
    pub fn aim(&mut self, members: &EarFilters) {
        (self.members, self.has_run) = (*members, true);
        for voice in &mut self.voices {
            voice.from_weight = std::mem::take(&mut voice.weight);
        }
        for &(sections, weight) in members.iter().filter(|member| member.1.abs() >= LEAST_WEIGHT) {
            let is_wire = sections == Sections::WIRE;
            if let Some(voice) = self.voices.iter_mut().find(|voice| voice.sections == sections) {
                (voice.weight, voice.is_wire) = (voice.weight + weight, is_wire);
                continue;
            }
            let unfed =
                self.voices.iter_mut().filter(|voice| voice.from_weight == 0.0 && voice.weight == 0.0);
            if let Some(quietest) = unfed.min_by(|one, other| one.energy().total_cmp(&other.energy())) {
                *quietest = Voice { sections, weight, is_wire, ..Voice::default() };
            }
        }
        let is_busy = |voice: &Voice| voice.is_ringing || voice.from_weight != 0.0 || voice.weight != 0.0;
        self.in_use = self.voices.iter().rposition(is_busy).map_or(0, |last| last + 1);
    }

    /// Forgets past audio, and which voice held what: the order of additions must not depend on it.
    pub fn reset(&mut self) {
        if self.has_run {
            self.voices = [Voice::default(); VOICES];
            let members = self.members;
            self.aim(&members);
            self.has_run = false;
        }
    }

    pub fn is_ringing(&self) -> bool {
        self.voices[..self.in_use].iter().any(|voice| voice.is_ringing)
    }

    /// Lets decayed states reach zero. Called on the control grid, so at the same samples for any block size.
    #[inline(always)]
    pub fn flush(&mut self) {
        for voice in self.voices[..self.in_use].iter_mut().filter(|voice| voice.is_ringing) {
            // The second state sums the first, and would stand still without it: they go together.
            let [first, second] = &mut voice.states;
            for (first, second) in first.iter_mut().zip(second) {
                let is_heard = first.abs() + second.abs() >= NEGLIGIBLE;
                (*first, *second) = if is_heard { (*first, *second) } else { (0.0, 0.0) };
            }
            voice.is_ringing = !is_silent(voice.states.as_flattened());
        }
    }

    /// Adds the output for the first `count` samples. `shares` is the fade's progress, while it runs.
    #[inline(always)]
    pub fn process(&mut self, input: &Segment, count: usize, shares: Option<&[f32]>, sum: &mut BlendSum) {
        self.has_run = true;
        let silent = is_silent(&input[..count]);
        let mut weighted = [0.0; SEGMENT];
        for voice in &mut self.voices[..self.in_use] {
            let from_weight = if shares.is_some() { voice.from_weight } else { voice.weight };
            let unfed = silent || (from_weight == 0.0 && voice.weight == 0.0);
            if unfed && !voice.is_ringing {
                continue;
            }
            let samples = weighted.iter_mut().zip(input);
            match shares {
                None => samples.for_each(|(weighted, sample)| *weighted = sample * voice.weight),
                Some(shares) => samples.zip(shares).for_each(|((weighted, sample), share)| {
                    *weighted = sample * (from_weight + share * (voice.weight - from_weight));
                }),
            }
            for (direct, weighted) in sum.direct.iter_mut().zip(&weighted) {
                *direct += voice.sections.direct * weighted;
            }
            if !voice.is_wire {
                voice.is_ringing = true;
                let Sections { feedback, output, .. } = &voice.sections;
                sum.kernels.run_sections(
                    feedback,
                    output,
                    &mut voice.states,
                    &weighted[..count],
                    &mut sum.lanes,
                );
            }
        }
    }
}
