//! Recursive filters, one in each lane.

use super::vector::Vector;
use super::{Frames, LANES, Lanes};

/// One value for each of the two states of sixteen sections.
pub(in crate::dsp) type SectionStates = [[f32; 2 * LANES]; 2];

#[inline(always)]
pub(super) fn run_sections<V: Vector>(
    feedback: &SectionStates,
    output: &SectionStates,
    states: &mut SectionStates,
    input: &[f32],
    sums: &mut Frames,
) {
    let (feedback, output, mut halves) = (by_half::<V>(feedback), by_half::<V>(output), by_half::<V>(states));
    for (&sample, sums) in input.iter().zip(sums) {
        let (sample, mut sum) = (V::splat(sample), V::load(sums));
        for (half, state) in halves.iter_mut().enumerate() {
            let [first, second] = *state;
            sum = output[half][0].mul_add(first, output[half][1].mul_add(second, sum));
            let fed = feedback[half][1].mul_add(second, sample);
            *state = [feedback[half][0].mul_add(first, fed), second + first];
        }
        *sums = sum.lanes();
    }
    for (half, [first, second]) in halves.into_iter().enumerate() {
        states[0].as_chunks_mut().0[half] = first.lanes();
        states[1].as_chunks_mut().0[half] = second.lanes();
    }
}

#[inline(always)]
fn by_half<V: Vector>([first, second]: &SectionStates) -> [[V; 2]; 2] {
    let (first, second) = (first.as_chunks().0, second.as_chunks().0);
    [[V::load(&first[0]), V::load(&second[0])], [V::load(&first[1]), V::load(&second[1])]]
}

/// Filters with the poles of a sixth-order Butterworth filter.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::dsp) enum Butterworth {
    AllPass,
    HighPass,
}

/// 1/Q of each section: 2 sin of 15, 45 and 75 degrees.
const DAMPING: [f32; 3] = [0.517_638_1, std::f32::consts::SQRT_2, 1.931_851_6];

pub(in crate::dsp) type ButterworthStates = [[Lanes; 2]; 3];

#[inline(always)]
pub(super) fn butterworth<V: Vector>(
    kind: Butterworth,
    tangents: &[Lanes],
    states: &mut ButterworthStates,
    frames: &mut [Lanes],
) {
    let mut sections = [Section::<V>::load(states, 0), Section::load(states, 1), Section::load(states, 2)];
    if let [tangents] = tangents {
        run_tuned(kind, V::load(tangents), &mut sections, frames);
    } else {
        for (tangents, frame) in tangents.iter().zip(frames) {
            run_tuned(kind, V::load(tangents), &mut sections, std::slice::from_mut(frame));
        }
    }
    for (states, section) in states.iter_mut().zip(sections) {
        *states = [section.band.lanes(), section.low.lanes()];
    }
}

#[inline(always)]
fn run_tuned<V: Vector>(kind: Butterworth, tangent: V, sections: &mut [Section<V>; 3], frames: &mut [Lanes]) {
    let tunings =
        [Tuning::new(kind, tangent, 0), Tuning::new(kind, tangent, 1), Tuning::new(kind, tangent, 2)];
    match kind {
        Butterworth::AllPass => run_cascade::<V, true>(&tunings, sections, frames),
        Butterworth::HighPass => run_cascade::<V, false>(&tunings, sections, frames),
    }
}

#[inline(always)]
fn run_cascade<V: Vector, const IS_ALL_PASS: bool>(
    tunings: &[Tuning<V>; 3],
    sections: &mut [Section<V>; 3],
    frames: &mut [Lanes],
) {
    for frame in frames {
        let mut signal = V::load(frame);
        for (Section { band, low }, tuning) in sections.iter_mut().zip(tunings) {
            let above_low = signal - *low;
            let twice_band = tuning.from_input.mul_add(above_low, tuning.from_band * *band);
            (*band, *low) = (twice_band - *band, tuning.tangent.mul_add(twice_band, *low));
            signal = tuning.to_output.mul_add(twice_band, if IS_ALL_PASS { signal } else { above_low });
        }
        *frame = signal.lanes();
    }
}

/// A trapezoidal state-variable section, which stays quiet and stable while its frequency moves.
struct Section<V> {
    band: V,
    low: V,
}

impl<V: Vector> Section<V> {
    #[inline(always)]
    fn load(states: &ButterworthStates, section: usize) -> Self {
        Self { band: V::load(&states[section][0]), low: V::load(&states[section][1]) }
    }
}

/// The factors round a section's doubled band-pass output.
struct Tuning<V> {
    tangent: V,
    from_band: V,
    from_input: V,
    to_output: V,
}

impl<V: Vector> Tuning<V> {
    #[inline(always)]
    fn new(kind: Butterworth, tangent: V, section: usize) -> Self {
        let loop_gain = tangent + V::splat(DAMPING[section]);
        let from_band = V::splat(2.0) / tangent.mul_add(loop_gain, V::splat(1.0));
        let to_output = match kind {
            Butterworth::AllPass => V::splat(-DAMPING[section]),
            Butterworth::HighPass => V::splat(-0.5) * loop_gain,
        };
        Self { tangent, from_band, from_input: tangent * from_band, to_output }
    }
}
