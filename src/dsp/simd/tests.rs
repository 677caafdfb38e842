//! Every kernel that this processor runs, against scalar arithmetic in f64.

use std::array::from_fn;
use std::collections::HashSet;
use std::f64::consts::FRAC_PI_2;

use realfft::num_complex::Complex64;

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
        for (index, actual) in sum.iter().flat_map(bins).enumerate() {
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
fn convolve_adds_dot_products() {
    let mut random = fastrand::Rng::with_seed(2);
    let taps = noise(&mut random, 3);
    let input: Vec<f32> = (0..3 * CHUNK + 6).map(|_| random.f32() - 0.5).collect();
    for kernels in kernels() {
        let mut output = [1.0; 7];
        kernels.convolve(&taps, &input, &mut output);
        for (start, actual) in output.into_iter().enumerate() {
            let terms = taps.iter().flat_map(|chunk| chunk.0).zip(&input[start..]);
            assert_close(actual, 1.0 + terms.map(|(tap, &x)| f64::from(tap) * f64::from(x)).sum::<f64>());
        }
    }
}

#[test]
fn sections_follow_their_recurrence() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut lanes = || from_fn(|_| 0.9 * (random.f32() - 0.5));
    let sections = Sections {
        feedback: [[lanes(), lanes()], [lanes(), lanes()]],
        second_input: lanes(),
        output: [lanes(), lanes()],
        direct: 0.0,
    };
    let input = lanes();
    let mut expected = [0.0; Sections::COUNT];
    for lane in 0..Sections::COUNT {
        let mut state = [0.0; 2];
        for (sample, expected) in input.map(f64::from).into_iter().zip(&mut expected) {
            let row = |row: &[[f32; Sections::COUNT]; 2]| {
                f64::from(row[0][lane]) * state[0] + f64::from(row[1][lane]) * state[1]
            };
            *expected += row(&sections.output);
            let second_input = sample * f64::from(sections.second_input[lane]);
            state = [row(&sections.feedback[0]) + sample, row(&sections.feedback[1]) + second_input];
        }
    }
    for kernels in kernels() {
        let (mut states, mut sums) = (SectionStates::default(), [Lanes::default(); Sections::COUNT]);
        kernels.run_sections(&sections, &mut states, &input[..5], &mut sums[..5]);
        kernels.run_sections(&sections, &mut states, &input[5..], &mut sums[5..]);
        for (lanes, expected) in sums.into_iter().zip(expected) {
            assert_close(lanes.into_iter().sum(), expected);
        }
    }
}
