//! `cargo xtask bench [SECTION ...]`: speed and memory, as the tables of docs/performance.md.

mod calls;
mod clock;
mod convolver;
mod engine;
mod player;
mod plugin;
mod render;
mod tracking;

use anyhow::{Result, bail, ensure};
use uncross::{Engine, Head, Layout, PreparedHead, Settings};

const RATE_HZ: usize = 48_000;

type Section = (&'static str, fn() -> Result<()>);

/// `plugin` comes first, since it times the first instance of a process.
const SECTIONS: &[Section] = &[
    ("plugin", plugin::run),
    ("engine", engine::run),
    ("calls", calls::run),
    ("tracking", tracking::run),
    ("convolver", convolver::run),
    ("render", render::run),
];

pub fn run(arguments: &[String]) -> Result<()> {
    let names: Vec<&str> = SECTIONS.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = arguments.iter().find(|argument| !names.contains(&argument.as_str())) {
        bail!("{unknown:?} is no benchmark; choose from {}", names.join(", "));
    }
    for (name, run) in SECTIONS {
        if arguments.is_empty() || arguments.iter().any(|argument| argument == name) {
            println!("## {name}\n");
            run()?;
            println!();
        }
    }
    Ok(())
}

fn new_engine(layout: Layout, settings: &Settings, rate_hz: usize) -> Result<Engine> {
    Ok(Engine::new(layout, PreparedHead::new(Head::built_in(), rate_hz as f64)?, settings)?)
}

fn noise(samples: usize, seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..samples).map(|_| 0.2 * (random.f32() - 0.5)).collect()
}

/// The convolver's block at 48 kHz and at its multiples.
fn product_block(rate_hz: usize) -> usize {
    256 * rate_hz / RATE_HZ
}

/// The taps of the default 5.1 filter from one channel to another, without the convolver's own block.
fn product_taps(input: usize, output: usize, rate_hz: usize) -> Result<Vec<f32>> {
    let mut engine = new_engine(Layout::Surround51, &Settings::default(), rate_hz)?;
    let mut audio = vec![vec![0.0; engine.latency_samples() + engine.tail_samples()]; 6];
    audio[input][0] = 1.0;
    engine.process(&mut audio.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    Ok(audio[output].split_off(product_block(rate_hz)))
}

fn float_bytes(samples: &[f32]) -> Vec<u8> {
    samples.iter().flat_map(|sample| sample.to_le_bytes()).collect()
}

fn floats(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks().0.iter().map(|&sample| f32::from_le_bytes(sample)).collect()
}

/// A peer that computes something else proves nothing.
fn ensure_agreement(peer: &str, pairs: impl Iterator<Item = (f32, f32)>) -> Result<()> {
    let (error, power) = pairs.fold((0.0, 0.0), |(error, power), (ours, theirs)| {
        (error + f64::from(ours - theirs).powi(2), power + f64::from(ours).powi(2))
    });
    let error_db = 10.0 * f64::log10(error / power);
    ensure!(error_db < -100.0, "the output of {peer} differs from ours by {error_db:.0} dB");
    Ok(())
}
