//! Our convolver beside zita-convolver and the fft-convolver crate, on two inputs and two outputs, at the
//! sizes that the precise engine runs.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fft_convolver::FFTConvolver;
use uncross::internals::dsp::{Convolver, FilterSink, MatrixSize};

use super::{clock, ensure_agreement, float_bytes, floats, noise, product_block, product_taps};

const FRAMES: usize = 1 << 16;

/// The contenders take turns, and each keeps its best pass, so that other load on the machine cancels out.
const ROUNDS: usize = 3;
const PASSES: usize = 5;

/// Its plain and its vector mode.
const ZITA_OPTIONS: [u32; 2] = [0, 2];

struct Case {
    /// By input, then output.
    taps: [Vec<f32>; 4],
    is_symmetric: bool,
    block: usize,
}

/// The least seconds of a pass, and the first pass's output by channel.
type Outcome = (f64, Vec<f32>);

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    std::fs::write(folder.join("zita.cpp"), include_str!("zita.cpp"))?;
    let mut compile = Command::new("g++");
    compile
        .args(["-O2", "-std=c++17", "zita.cpp", "-o", "zita", "-lzita-convolver", "-lfftw3f"])
        .current_dir(folder);
    let built = compile.status().is_ok_and(|status| status.success());
    ensure!(built, "the zita-convolver harness needs g++, libzita-convolver-dev and libfftw3-dev");
    let input = noise(2 * FRAMES, 0);
    std::fs::write(folder.join("input"), float_bytes(&input))?;

    println!("| filter | taps | block | Uncross | zita-convolver | ratio | fft-convolver | ratio |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for rate_hz in [48_000, 96_000, 192_000] {
        let (direct, cross) = (product_taps(0, 0, rate_hz)?, product_taps(0, 1, rate_hz)?);
        let general = [1, 2, 3, 4].map(|seed| noise(direct.len(), seed));
        let symmetric = [direct.clone(), cross.clone(), cross, direct];
        for (name, taps, is_symmetric) in [("general", general, false), ("symmetric", symmetric, true)] {
            let case = Case { taps, is_symmetric, block: product_block(rate_hz) };
            compare(&format!("{} kHz, {name}", rate_hz / 1000), &case, &input, folder)?;
        }
    }
    Ok(())
}

fn compare(name: &str, case: &Case, input: &[f32], folder: &Path) -> Result<()> {
    std::fs::write(folder.join("taps"), float_bytes(&case.taps.concat()))?;
    let mut best = [f64::INFINITY; 3];
    for _ in 0..ROUNDS {
        let (seconds, ours) = uncross(case, input);
        best[0] = best[0].min(seconds);
        let mut enter = |index: usize, peer: &str, (seconds, theirs): Outcome| {
            best[index] = best[index].min(seconds);
            // Ours holds a block back, as the peers' callers must.
            let channels = ours.chunks(FRAMES).zip(theirs.chunks(FRAMES));
            let pairs = channels.flat_map(|(ours, theirs)| ours[case.block..].iter().zip(theirs));
            ensure_agreement(peer, pairs.map(|(ours, theirs)| (*ours, *theirs)))
        };
        let partitions = std::iter::successors(Some(case.block), |size| Some(2 * size));
        for largest in partitions.take_while(|&size| size <= case.taps[0].len()) {
            for options in ZITA_OPTIONS {
                enter(1, "zita-convolver", zita(case, largest, options, folder)?)?;
            }
        }
        enter(2, "fft-convolver", fft_convolver(case, input)?)?;
    }
    let [ours, zita, other] = best.map(|seconds| 1e6 * seconds * case.block as f64 / FRAMES as f64);
    let (taps, block) = (case.taps[0].len(), case.block);
    println!(
        "| {name} | {taps} | {block} | {ours:.2} | {zita:.2} | {:.1} | {other:.2} | {:.1} |",
        zita / ours,
        other / ours
    );
    Ok(())
}

fn time_passes(case: &Case, input: &[f32], mut process: impl FnMut([&mut [f32]; 2])) -> Outcome {
    let (mut least, mut first) = (f64::INFINITY, None);
    for _ in 0..PASSES {
        let mut audio = input.to_vec();
        let (left, right) = audio.split_at_mut(FRAMES);
        let blocks = left.chunks_mut(case.block).zip(right.chunks_mut(case.block));
        least = least.min(clock::busy_s(|| blocks.for_each(|(left, right)| process([left, right]))));
        first.get_or_insert(audio);
    }
    (least, first.unwrap_or_default())
}

fn uncross(case: &Case, input: &[f32]) -> Outcome {
    let size = MatrixSize { inputs: 2, outputs: 2, paths: 4, taps: case.taps[0].len() };
    let mut convolver = Convolver::new(size, case.block, 0, 1);
    if case.is_symmetric {
        convolver.staged().add_mirrored(0, 0, &case.taps[0], &case.taps[1]);
    } else {
        (0..4).for_each(|path| convolver.staged().add_taps(path / 2, path % 2, &case.taps[path]));
    }
    convolver.commit();
    convolver.reset();
    time_passes(case, input, |mut channels| convolver.process(&mut channels, case.block))
}

fn zita(case: &Case, largest_partition: usize, options: u32, folder: &Path) -> Result<Outcome> {
    let numbers = [case.taps[0].len(), case.block, largest_partition, options as usize];
    let run = Command::new(folder.join("zita"))
        .arg(folder)
        .args(numbers.map(|number| number.to_string()))
        .output()?;
    ensure!(run.status.success(), "the zita-convolver harness failed on {numbers:?}: {}", run.status);
    let seconds = String::from_utf8(run.stdout)?.trim().parse().context("the harness printed no time")?;
    Ok((seconds, floats(&std::fs::read(folder.join("output"))?)))
}

fn fft_convolver(case: &Case, input: &[f32]) -> Result<Outcome> {
    let mut paths = [(); 4].map(|()| FFTConvolver::default());
    for (path, taps) in paths.iter_mut().zip(&case.taps) {
        path.init(case.block, taps)?;
    }
    let mut parts = [(); 4].map(|()| vec![0.0; case.block]);
    Ok(time_passes(case, input, |channels| {
        for (index, (path, part)) in paths.iter_mut().zip(&mut parts).enumerate() {
            path.process(channels[index / 2], part).expect("the lengths match");
        }
        for (output, channel) in channels.into_iter().enumerate() {
            let sums = parts[output].iter().zip(&parts[2 + output]).map(|(left, right)| left + right);
            channel.iter_mut().zip(sums).for_each(|(sample, sum)| *sample = sum);
        }
    }))
}
