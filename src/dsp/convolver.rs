//! The matrix convolver.

use super::uniform::Uniform;
use crate::signal::FilterSink;

/// Up to here, summing partitions costs less than the transforms of a second stage.
const MOST_PARTITIONS: usize = 32;

/// Delays its output by one block, and crossfades between filters.
pub struct Convolver {
    early: Uniform,
    late: Option<Late>,
}

/// The end of a filter that is long for its block, in larger blocks.
struct Late {
    stage: Uniform,
    /// The stage's own delay puts its first tap here.
    first_tap: usize,
    audio: Vec<Vec<f32>>,
}

impl Convolver {
    /// `block` is a power of two from 32 up. Paths that are a gain are delayed by `gain_delay`, which is
    /// less than `taps`. A fade lasts `fade_blocks`.
    pub fn new(channels: usize, block: usize, taps: usize, gain_delay: usize, fade_blocks: usize) -> Self {
        let late_block = (taps * block).isqrt().next_power_of_two();
        let first_tap = late_block - block.min(late_block);
        let late = (taps > MOST_PARTITIONS * block && gain_delay < first_tap).then(|| Late {
            stage: Uniform::new(
                channels,
                late_block,
                taps - first_tap,
                0,
                (fade_blocks * block).div_ceil(late_block),
            ),
            first_tap,
            audio: vec![vec![0.0; block]; channels],
        });
        let early_taps = if late.is_some() { first_tap } else { taps };
        Self { early: Uniform::new(channels, block, early_taps, gain_delay, fade_blocks), late }
    }

    fn stages(&mut self) -> impl Iterator<Item = &mut Uniform> {
        std::iter::once(&mut self.early).chain(self.late.as_mut().map(|late| &mut late.stage))
    }

    /// Each stage, with the part of a filter of this length that it runs.
    fn shares(&mut self, taps: usize) -> impl Iterator<Item = (&mut Uniform, std::ops::Range<usize>)> {
        let split = self.late.as_ref().map_or(taps, |late| late.first_tap.min(taps));
        self.stages().zip([0..split, split..taps])
    }

    pub fn is_fading(&self) -> bool {
        self.early.is_fading() || self.late.as_ref().is_some_and(|late| late.stage.is_fading())
    }

    /// Starts to fade, with the next block, to the filters that were added since `clear`.
    pub fn commit(&mut self) {
        self.stages().for_each(Uniform::commit);
    }

    /// Forgets all past audio, and ends a fade.
    pub fn reset(&mut self) {
        self.stages().for_each(Uniform::reset);
    }

    /// The same as processing silence, provided that no fade runs and all past audio has died away.
    pub fn skip(&mut self, count: usize) {
        self.stages().for_each(|stage| stage.skip(count));
    }

    /// Replaces the first `count` samples of each channel.
    pub fn process(&mut self, channels: &mut [impl AsMut<[f32]>], count: usize) {
        let Some(Late { stage, audio, .. }) = &mut self.late else {
            return self.early.process(channels, 0..count);
        };
        let block = audio[0].len();
        for start in (0..count).step_by(block) {
            let run = block.min(count - start);
            for (copy, channel) in audio.iter_mut().zip(&mut *channels) {
                copy[..run].copy_from_slice(&channel.as_mut()[start..start + run]);
            }
            stage.process(audio, 0..run);
            self.early.process(channels, start..start + run);
            for (late, channel) in audio.iter().zip(&mut *channels) {
                channel.as_mut()[start..start + run]
                    .iter_mut()
                    .zip(late)
                    .for_each(|(sample, late)| *sample += late);
            }
        }
    }
}

impl FilterSink for Convolver {
    fn clear(&mut self) {
        self.stages().for_each(|stage| stage.staged().clear());
    }

    fn add_gain(&mut self, input: usize, output: usize, gain: f64) {
        self.early.staged().add_gain(input, output, gain);
    }

    fn add_taps(&mut self, input: usize, output: usize, taps: &[f32]) {
        self.shares(taps.len())
            .for_each(|(stage, share)| stage.staged().add_taps(input, output, &taps[share]));
    }

    fn add_mirrored(&mut self, left_input: usize, left_output: usize, direct: &[f32], cross: &[f32]) {
        for (stage, share) in self.shares(direct.len()) {
            stage.staged().add_mirrored(left_input, left_output, &direct[share.clone()], &cross[share]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn noise(random: &mut fastrand::Rng, count: usize) -> Vec<f32> {
        (0..count).map(|_| random.f32() - 0.5).collect()
    }

    fn convolved(taps: &[f32], input: &[f32], at: usize) -> f32 {
        taps.iter().zip(input[..=at].iter().rev()).map(|(tap, sample)| tap * sample).sum()
    }

    #[test]
    fn every_kind_of_path_equals_direct_convolution_across_silence_and_a_change_of_filters() {
        for (seed, block, taps) in [(1, 32, 100), (2, 64, 64), (3, 128, 700), (4, 32, 1100)] {
            let mut random = fastrand::Rng::with_seed(seed);
            let [direct, cross, other] = [(); 3].map(|()| noise(&mut random, taps));
            let mut input = [(); 3].map(|()| noise(&mut random, 6000));
            input.iter_mut().for_each(|channel| channel[3000..4500].fill(0.0));

            let mut convolver = Convolver::new(3, block, taps, 7, 2);
            let mut output = input.clone();
            convolver.add_gain(0, 0, 1.0);
            convolver.commit();
            convolver.process(&mut output, 1000);
            convolver.add_mirrored(0, 0, &direct, &cross);
            convolver.add_taps(2, 0, &other);
            convolver.add_gain(2, 2, 0.5);
            convolver.commit();
            convolver.process(&mut output.each_mut().map(|channel| &mut channel[1000..]), 5000);

            let [left, right, third] = &input;
            for at in 1600..6000 - block {
                let expected = [
                    convolved(&direct, left, at)
                        + convolved(&cross, right, at)
                        + convolved(&other, third, at),
                    convolved(&cross, left, at) + convolved(&direct, right, at),
                    0.5 * third[at - 7],
                ];
                for (channel, expected) in output.iter().zip(expected) {
                    assert!((channel[at + block] - expected).abs() < 1e-4, "block {block}, sample {at}");
                }
            }
        }
    }
}
