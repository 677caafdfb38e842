//! Both matrices against convolution written out.

use super::*;
use crate::signal::FilterSink;

const FRAMES: usize = 6016;
/// Where the filters change, at the start of a control period.
const CHANGE: usize = 1024;

fn noise(random: &mut fastrand::Rng, count: usize) -> Vec<f32> {
    (0..count).map(|_| random.f32() - 0.5).collect()
}

/// Three channels with a silence in them, and a path of every kind.
struct Case {
    input: [Vec<f32>; 3],
    direct: Vec<f32>,
    cross: Vec<f32>,
    other: Vec<f32>,
    /// A short filter after a long delay.
    late: Vec<f32>,
}

impl Case {
    fn new(seed: u64, taps: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let [direct, cross, other, mut late] = [(); 4].map(|()| noise(&mut random, taps));
        late[..taps - 9].fill(0.0);
        let mut input = [(); 3].map(|()| noise(&mut random, FRAMES));
        input.iter_mut().for_each(|channel| channel[3000..4500].fill(0.0));
        Self { input, direct, cross, other, late }
    }

    fn size(&self) -> MatrixSize {
        MatrixSize { inputs: 3, outputs: 3, paths: 4, taps: self.direct.len() }
    }

    fn stage(&self, sink: &mut impl FilterSink) {
        sink.clear();
        sink.add_mirrored(0, 0, &self.direct, &self.cross);
        sink.add_taps(2, 0, &self.other);
        sink.add_taps(1, 2, &self.late);
        sink.add_gain(2, 2, 0.5);
    }

    fn assert_is(&self, output: &[Vec<f32>; 3], latency: usize, gain_delay: usize) {
        let [left, right, third] = &self.input;
        for at in CHANGE + 600..FRAMES - latency {
            let convolved = |taps: &[f32], input: &[f32]| -> f32 {
                taps.iter().zip(input[..=at].iter().rev()).map(|(tap, sample)| tap * sample).sum()
            };
            let expected = [
                convolved(&self.direct, left) + convolved(&self.cross, right) + convolved(&self.other, third),
                convolved(&self.cross, left) + convolved(&self.direct, right),
                convolved(&self.late, right) + 0.5 * third[at - gain_delay],
            ];
            for (channel, expected) in output.iter().zip(expected) {
                assert!(
                    (channel[at + latency] - expected).abs() < 1e-4,
                    "{} taps, sample {at}",
                    self.late.len()
                );
            }
        }
    }
}

#[test]
fn the_convolver_equals_direct_convolution_across_silence_and_a_change_of_filters() {
    for (seed, block, taps) in [(1, 32, 100), (2, 64, 64), (3, 128, 700), (4, 32, 1100)] {
        let case = Case::new(seed, taps);
        let (mut convolver, mut output) = (Convolver::new(case.size(), block, 7, 2), case.input.clone());
        convolver.staged().add_gain(0, 0, 1.0);
        convolver.commit();
        convolver.process(&mut output, CHANGE);
        case.stage(convolver.staged());
        convolver.commit();
        convolver.process(&mut output.each_mut().map(|channel| &mut channel[CHANGE..]), FRAMES - CHANGE);
        case.assert_is(&output, block, 7);
    }
}

fn run_direct(case: &Case, mut count: impl FnMut() -> usize) -> [Vec<f32>; 3] {
    let mut matrix = DirectMatrix::new(case.size(), Crossfade::new(2 * SEGMENT));
    matrix.staged().add_gain(0, 0, 1.0);
    matrix.commit();
    let (mut output, mut start) = (<[Vec<f32>; 3]>::default(), 0);
    while start < FRAMES {
        if start == CHANGE {
            case.stage(matrix.staged());
            matrix.commit();
        }
        let first = start % SEGMENT;
        if first == 0 {
            matrix.start_period();
        }
        let count = count().min(SEGMENT - first);
        let [mut inputs, mut outputs] = [[[1.0; SEGMENT]; 3]; 2];
        for (segment, input) in inputs.iter_mut().zip(&case.input) {
            segment[..count].copy_from_slice(&input[start..start + count]);
        }
        matrix.process(&inputs, &mut outputs, first..first + count);
        output.iter_mut().zip(outputs).for_each(|(output, segment)| output.extend(&segment[..count]));
        start += count;
    }
    output
}

#[test]
fn the_direct_matrix_equals_direct_convolution_at_once_and_in_parts_of_any_size() {
    for (seed, taps) in [(1, 21), (2, 64), (3, 65), (4, 128), (5, 505)] {
        let (case, mut random) = (Case::new(seed, taps), fastrand::Rng::with_seed(seed));
        let output = run_direct(&case, || SEGMENT);
        case.assert_is(&output, 0, 0);
        assert!(run_direct(&case, || random.usize(1..50)) == output, "{taps} taps");
    }
}

const WIDE: MatrixSize = MatrixSize { inputs: 12, outputs: 12, paths: 144, taps: 7 * WIDE_BLOCK };
const WIDE_BLOCK: usize = 256;
const WIDE_FRAMES: usize = 40 * WIDE_BLOCK;

/// A filter from every input to every output, with one tap in each partition: input, output, delay and gain.
fn echoes(seed: u64) -> Vec<(usize, usize, usize, f32)> {
    let mut random = fastrand::Rng::with_seed(seed);
    let places =
        (0..WIDE.paths).flat_map(|path| (0..WIDE.taps).step_by(WIDE_BLOCK).map(move |at| (path, at)));
    places
        .map(|(path, at)| (path / 12, path % 12, at + random.usize(..WIDE_BLOCK), random.f32() - 0.5))
        .collect()
}

/// Fades from nothing to the echoes of seed 0 in block 4, and to those of seed 1 in block 30.
fn run_wide(input: &[Vec<f32>], mut count: impl FnMut() -> usize) -> Vec<Vec<f32>> {
    let (mut convolver, mut output, mut start) = (Convolver::new(WIDE, WIDE_BLOCK, 0, 2), input.to_vec(), 0);
    for (seed, end) in [(0, 4 * WIDE_BLOCK), (1, 30 * WIDE_BLOCK + 100), (2, WIDE_FRAMES)] {
        while start < end {
            let count = count().min(end - start);
            convolver.process(&mut output.iter_mut().map(|it| &mut it[start..]).collect::<Vec<_>>(), count);
            start += count;
        }
        convolver.staged().clear();
        for path in echoes(seed).chunks(WIDE.taps / WIDE_BLOCK) {
            let mut taps = vec![0.0; WIDE.taps];
            path.iter().for_each(|&(.., delay, gain)| taps[delay] = gain);
            convolver.staged().add_taps(path[0].0, path[0].1, &taps);
        }
        // Only filters that get a head start ask to wait for the next block.
        assert_eq!(convolver.samples_until_free(), end.next_multiple_of(WIDE_BLOCK) - end);
        convolver.commit();
    }
    output
}

#[test]
fn a_large_matrix_that_works_ahead_equals_direct_convolution_in_calls_of_any_size() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut input = vec![noise(&mut random, WIDE_FRAMES); WIDE.inputs];
    for (channel, samples) in input.iter_mut().enumerate() {
        samples.rotate_left(channel * 701);
        // Long enough to empty every history. Each channel comes back at another point of a block.
        samples[3000..6000 + 70 * channel].fill(0.0);
    }
    let output = run_wide(&input, || SEGMENT);
    assert!(run_wide(&input, || random.usize(1..600)) == output);

    let mut expected = vec![vec![0.0; WIDE_FRAMES]; WIDE.outputs];
    for (seed, first) in [(0, 4 * WIDE_BLOCK), (1, 30 * WIDE_BLOCK)] {
        let mut new = vec![vec![0.0; WIDE_FRAMES]; WIDE.outputs];
        for (from, to, delay, gain) in echoes(seed) {
            new[to][delay..].iter_mut().zip(&input[from]).for_each(|(sum, sample)| *sum += gain * sample);
        }
        let mut fade = Crossfade::new(2 * WIDE_BLOCK);
        fade.start();
        let shares = fade.advance(2 * WIDE_BLOCK).unwrap();
        for (old, new) in expected.iter_mut().zip(&mut new) {
            Crossfade::mix(shares, &old[first..], &mut new[first..]);
            old[first..].copy_from_slice(&new[first..]);
        }
    }
    for (output, expected) in output.iter().zip(&expected) {
        for (at, (actual, expected)) in output[WIDE_BLOCK..].iter().zip(expected).enumerate() {
            assert!((actual - expected).abs() < 1e-4, "sample {at}");
        }
    }
}
