//! Every kernel that this processor runs, against scalar arithmetic in f64.

use std::array::from_fn;

use realfft::num_complex::Complex64;

use super::*;

fn kernels() -> [Kernels; 2] {
    [Kernels::Portable, Kernels::fastest()]
}

fn noise(random: &mut fastrand::Rng, chunks: usize) -> Vec<Chunk> {
    (0..chunks).map(|_| Chunk(from_fn(|_| random.f32() - 0.5))).collect()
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
        for (bin, actual) in sum.iter().flat_map(|chunk| chunk.0.chunks(2)).enumerate() {
            let (row, lane) = (bin / 16 * 5, bin % 16 * 2);
            let value = |chunk: &Chunk| Complex64::new(chunk.0[lane].into(), chunk.0[lane + 1].into());
            let mut expected = Complex64::default();
            for ((input, filter), age) in paths.iter().flat_map(|path| (0..5).map(move |age| (path, age))) {
                let x = value(&inputs[input + row + (newest + age) % 5]);
                let h = value(&filters[filter + row + age]);
                expected += if bin == 0 { Complex64::new(x.re * h.re, x.im * h.im) } else { x * h };
            }
            assert_close(actual[0], expected.re);
            assert_close(actual[1], expected.im);
        }
    }
}

#[test]
fn untangle_mixes_each_bin_with_its_mirror_image() {
    let mut random = fastrand::Rng::with_seed(4);
    let (bins, turns) = (noise(&mut random, 4), noise(&mut random, 3));
    let value = |chunks: &[Chunk], bin: usize| {
        Complex64::new(Chunk::floats(chunks)[2 * bin].into(), Chunk::floats(chunks)[2 * bin + 1].into())
    };
    for kernels in kernels() {
        let mut output = [Chunk::ZERO; 5];
        kernels.untangle(&bins, &turns, &mut output, 2);
        for bin in 0..48 {
            let (own, mirrored) = (value(&bins, bin), value(&bins, 48 - bin).conj());
            let expected = own + mirrored + value(&turns, bin) * (own - mirrored);
            assert!((value(&output, bin / 16 * 16 + bin) - expected).norm() < 1e-5, "bin {bin}");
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
