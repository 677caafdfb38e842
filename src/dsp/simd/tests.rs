//! Every kernel that this processor runs, against scalar arithmetic in f64.

use std::array::from_fn;
use std::collections::HashSet;
use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;

use super::*;

fn kernels() -> [Kernels; 2] {
    [Kernels::Portable, Kernels::fastest()]
}

fn noise(random: &mut fastrand::Rng, chunks: usize) -> Vec<Chunk> {
    (0..chunks).map(|_| Chunk(from_fn(|_| random.f32() - 0.5))).collect()
}

fn bins(Chunk(floats): &Chunk) -> [Complex64; 16] {
    from_fn(|bin| Complex64::new(floats[bin / 8 * 8 + bin].into(), floats[bin / 8 * 8 + bin + 8].into()))
}

fn assert_close(actual: f32, expected: f64) {
    assert!((f64::from(actual) - expected).abs() < 1e-5, "{actual} is not {expected}");
}

#[test]
fn multiply_add_is_a_sum_of_complex_products() {
    let mut random = fastrand::Rng::with_seed(1);
    let (inputs, filters) = (noise(&mut random, 20), noise(&mut random, 20));
    let paths = [(0, 10), (10, 0)];
    for (kernels, newest) in kernels().into_iter().flat_map(|kernels| [(kernels, 0), (kernels, 3)]) {
        let mut sum = [Chunk([f32::NAN; CHUNK]); 2];
        let products = Products { inputs: &inputs, filters: &filters, paths: &paths, partitions: 5, newest };
        kernels.multiply_add(&products, &mut sum);
        let mut by_parts = [Chunk::ZERO; 2];
        for some in [1..5, 1..1, 0..1] {
            kernels.add_partitions(&products, some, &mut by_parts);
        }
        for (index, actual) in [sum, by_parts].iter().flat_map(|sum| sum.iter().flat_map(bins).enumerate()) {
            let (row, lane) = (index / 16 * 5, index % 16);
            let terms = paths.iter().flat_map(|path| (0..5).map(move |age| (path, age)));
            let products = terms.map(|((input, filter), age)| {
                bins(&inputs[input + row + (newest + age) % 5])[lane]
                    * bins(&filters[filter + row + age])[lane]
            });
            assert!((actual - products.sum::<Complex64>()).norm() < 1e-5, "bin {index}");
        }
    }
}

#[test]
fn a_transform_is_the_polynomial_at_the_roots_of_i_and_its_inverse_restores_it() {
    let mut random = fastrand::Rng::with_seed(4);
    for (kernels, points) in kernels().into_iter().flat_map(|it| [32, 64, 128, 256, 1024].map(|n| (it, n))) {
        let twiddles = Twiddles::new(points);
        let transform = |samples: &[f32]| {
            let mut store = vec![Chunk::ZERO; 3 * points / 16];
            kernels.forward(&twiddles, samples.to_vec().as_chunks_mut().0, &mut store, 3);
            store.into_iter().step_by(3).collect::<Vec<_>>()
        };
        let samples: Vec<f32> = (0..2 * points).map(|_| random.f32() - 0.5).collect();
        let spectrum = transform(&samples);

        // The polynomial x shows which root each bin stands for.
        let x: Vec<f32> = (0..2 * points).map(|index| f32::from(index == 1)).collect();
        let step_rad = FRAC_PI_2 / points as f64;
        let mut seen = HashSet::new();
        for (root, actual) in transform(&x).iter().flat_map(bins).zip(spectrum.iter().flat_map(bins)) {
            let steps = (root.arg() / step_rad).round();
            assert!(steps.rem_euclid(4.0) == 1.0 && seen.insert(steps as i64), "{root} is no new root of i");
            let root = Complex64::cis(steps * step_rad);
            let expected = samples.iter().rev().fold(Complex64::ZERO, |sum, &it| sum * root + f64::from(it));
            assert!((actual - expected).norm() < 1e-4, "{points} points: {actual} is not {expected}");
        }

        let mut restored = vec![f32::NAN; 2 * points];
        kernels.inverse(&twiddles, &spectrum, restored.as_chunks_mut().0);
        for (restored, sample) in restored.into_iter().zip(samples) {
            assert_close(restored / points as f32, sample.into());
        }
    }
}

#[test]
fn convolve_gives_the_same_dot_products_for_any_count() {
    let mut random = fastrand::Rng::with_seed(2);
    let input: [f32; 2 * SEGMENT] = from_fn(|_| random.f32() - 0.5);
    for (kernels, length) in kernels().into_iter().flat_map(|it| [1, 13, SEGMENT].map(|taps| (it, taps))) {
        let taps: Vec<f32> = (0..length).map(|_| random.f32() - 0.5).collect();
        let [whole, part] = [SEGMENT, 7].map(|count| {
            let mut output = [f32::NAN; SEGMENT];
            kernels.convolve(&taps, &input, &mut output, count);
            output
        });
        assert_eq!(whole[..7], part[..7]);
        for (start, actual) in whole.into_iter().enumerate() {
            let terms = taps.iter().zip(&input[start..]);
            assert_close(actual, terms.map(|(&tap, &x)| f64::from(tap) * f64::from(x)).sum::<f64>());
        }
    }
}

#[test]
fn sections_follow_their_recurrence() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut lanes = |middle: f32| from_fn(|_| middle + 0.5 * (random.f32() - 0.5));
    let (feedback, output, input) = ([lanes(-0.5), lanes(-0.7)], [lanes(0.0), lanes(0.0)], lanes(0.0));
    let mut expected = [0.0; 2 * LANES];
    for lane in 0..2 * LANES {
        let mut state = [0.0; 2];
        for (sample, expected) in input.map(f64::from).into_iter().zip(&mut expected) {
            let row =
                |row: &SectionStates| f64::from(row[0][lane]) * state[0] + f64::from(row[1][lane]) * state[1];
            *expected += row(&output);
            state = [row(&feedback) + sample, state[0] + state[1]];
        }
    }
    for kernels in kernels() {
        let (mut states, mut actual) = (SectionStates::default(), Vec::new());
        for part in [&input[..5], &input[5..]] {
            let (mut frames, mut sums) = ([Lanes::default(); SEGMENT], [0.0; SEGMENT]);
            kernels.run_sections(&feedback, &output, &mut states, part, &mut frames);
            kernels.add_lanes(&frames, &mut sums, part.len());
            actual.extend(&sums[..part.len()]);
        }
        actual.into_iter().zip(expected).for_each(|(actual, expected)| assert_close(actual, expected));
    }
}

#[test]
fn butterworth_filters_have_the_spectra_of_their_analogue_prototypes() {
    let tangents: Lanes = from_fn(|lane| 0.05 + 0.03 * lane as f32);
    let kinds = [Butterworth::AllPass, Butterworth::HighPass];
    for (kernels, kind) in kernels().into_iter().flat_map(|it| kinds.map(|kind| (it, kind))) {
        let [frames, moving] = [1, 1024].map(|moments| {
            let mut frames = vec![Lanes::default(); 1024];
            frames[0] = [1.0; LANES];
            kernels.butterworth(kind, &vec![tangents; moments], &mut Default::default(), &mut frames);
            frames
        });
        assert_eq!(frames, moving);
        for (lane, angle_rad) in (0..LANES).flat_map(|lane| [0.05, 0.2, 0.4, 2.0].map(|angle| (lane, angle)))
        {
            let s = Complex64::new(0.0, f64::tan(0.5 * angle_rad) / f64::from(tangents[lane]));
            let sections = [15.0, 45.0, 75.0].map(|degrees: f64| {
                let damping = 2.0 * degrees.to_radians().sin();
                let above = if kind == Butterworth::AllPass { s * s - damping * s + 1.0 } else { s * s };
                above / (s * s + damping * s + 1.0)
            });
            let delay = Complex64::cis(-angle_rad);
            let actual =
                frames.iter().rev().fold(Complex64::ZERO, |sum, it| sum * delay + f64::from(it[lane]));
            assert!((actual - sections.into_iter().product::<Complex64>()).norm() < 1e-4, "lane {lane}");
        }
    }
}

#[test]
fn frames_hold_a_channel_in_each_lane() {
    let channels: [Segment; 5] = from_fn(|channel| from_fn(|index| (100 * channel + index + 1) as f32));
    for kernels in kernels() {
        let (mut frames, mut restored) = ([[f32::NAN; LANES]; SEGMENT], [[0.0; SEGMENT]; 5]);
        kernels.to_frames(&channels, &mut frames, SEGMENT - 3);
        let sample = |lane: usize, index: usize| channels.get(lane).map_or(0.0, |channel| channel[index]);
        assert_eq!(frames, from_fn(|index| from_fn(|lane| sample(lane, index))));
        kernels.to_channels(&frames, &mut restored, SEGMENT - 3);
        assert_eq!(restored, channels);
    }
}
