//! A weighted sum of recursive filters whose members change as a source moves.

use super::simd::{Kernels, Lanes, SectionStates};
use super::{SEGMENT, is_silent};
use crate::signal::{EarFilters, Sections};

/// Four filters fading in, four fading out, and four ringing on after that.
const VOICES: usize = 12;

/// A state this small is inaudible under any filter, and far enough from the subnormals that a fast
/// section seldom reaches them between two calls of `flush`.
const NEGLIGIBLE: f32 = 1e-12;

/// Coefficients are never interpolated, since a mix of stable filters need not be stable. The weights
/// scale each filter's input instead: a filter that joins starts rightly from rest, and one that leaves
/// rings out.
#[derive(Clone)]
pub(crate) struct Blend {
    voices: [Voice; VOICES],
    members: EarFilters,
    /// Whether anything has happened since `reset`.
    has_run: bool,
    kernels: Kernels,
}

#[derive(Clone, Copy, Default)]
struct Voice {
    sections: Sections,
    states: SectionStates,
    from_weight: f32,
    weight: f32,
    /// Whether any state may be other than zero.
    is_ringing: bool,
}

impl Voice {
    fn energy(&self) -> f32 {
        self.states.as_flattened().iter().map(|state| state * state).sum()
    }
}

impl Blend {
    pub fn new() -> Self {
        Self {
            voices: [Voice::default(); VOICES],
            members: EarFilters::default(),
            has_run: false,
            kernels: Kernels::fastest(),
        }
    }

    /// Sets the filters and weights for the end of the fade that starts now.
    pub fn aim(&mut self, members: &EarFilters) {
        (self.members, self.has_run) = (*members, true);
        for voice in &mut self.voices {
            voice.from_weight = std::mem::take(&mut voice.weight);
        }
        for (sections, weight) in members.iter().filter(|member| member.1 != 0.0) {
            if let Some(voice) = self.voices.iter_mut().find(|voice| voice.sections == *sections) {
                voice.weight += weight;
                continue;
            }
            let unfed =
                self.voices.iter_mut().filter(|voice| voice.from_weight == 0.0 && voice.weight == 0.0);
            if let Some(quietest) = unfed.min_by(|one, other| one.energy().total_cmp(&other.energy())) {
                *quietest = Voice { sections: *sections, weight: *weight, ..Voice::default() };
            }
        }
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
        self.voices.iter().any(|voice| voice.is_ringing)
    }

    /// Lets decayed states reach zero. Called on the control grid, so at the same samples for any block size.
    pub fn flush(&mut self) {
        for voice in self.voices.iter_mut().filter(|voice| voice.is_ringing) {
            let states = voice.states.as_flattened_mut();
            states.iter_mut().for_each(|state| *state = if state.abs() < NEGLIGIBLE { 0.0 } else { *state });
            voice.is_ringing = !is_silent(states);
        }
    }

    /// Adds the output to `sums`. `shares` is the fade's progress, while it runs.
    pub fn process(&mut self, input: &[f32], shares: Option<&[f32]>, sums: &mut [Lanes]) {
        self.has_run = true;
        let silent = is_silent(input);
        let mut weighted = [0.0; SEGMENT];
        let weighted = &mut weighted[..input.len()];
        for voice in &mut self.voices {
            let from_weight = if shares.is_some() { voice.from_weight } else { voice.weight };
            let unfed = silent || (from_weight == 0.0 && voice.weight == 0.0);
            if unfed && !voice.is_ringing {
                continue;
            }
            voice.is_ringing = true;
            for (index, (weighted, sample)) in weighted.iter_mut().zip(input).enumerate() {
                let share = shares.map_or(1.0, |shares| shares[index]);
                *weighted = sample * (from_weight + share * (voice.weight - from_weight));
            }
            self.kernels.run_sections(&voice.sections, &mut voice.states, weighted, sums);
            for (sums, weighted) in sums.iter_mut().zip(&*weighted) {
                sums[0] += voice.sections.direct * weighted;
            }
        }
    }
}
