//! From a tracker's packet until the filters are half-way to its pose, in the plugin's own processor.
//!
//! The packet's way to the audio thread is timed by the clock. The rest is counted in samples of the output.

use std::net::{Ipv4Addr, UdpSocket};
use std::num::NonZeroU16;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use nice_plug::prelude::Params;
use uncross::internals::plugin::Processor;
use uncross::internals::tracking::{Link, Setup};
use uncross::{EngineKind, Layout, Mode, Parameter, Settings};

use super::{RATE_HZ, new_engine, noise};

const BLOCK: usize = 64;
/// The packet comes at each of this many blocks in turn, and so at every stage of a design.
const PHASES: usize = 40;
/// Both are off the centre line, where a design has the most to do. In cm and in degrees alike.
const POSES: [f64; 2] = [2.0, 8.0];

pub fn run() -> Result<()> {
    println!("| layout, mode, engine | packet to half-way, ms: head at rest | head moving: mean | worst |");
    println!("|---|--:|--:|--:|");
    let mut transits = Vec::new();
    for (name, layout, mode) in [
        ("stereo", Layout::Stereo, Mode::Cancel),
        ("5.1", Layout::Surround51, Mode::Cancel),
        ("7.1", Layout::Surround71, Mode::Cancel),
        ("5.1", Layout::Surround51, Mode::Virtual),
        ("5.1", Layout::Surround51, Mode::Headphones),
    ] {
        for &engine in EngineKind::ALL {
            let mut settings = Settings::default();
            (settings.mode, settings.engine, settings.tracking) = (mode, engine, true);
            let mut bench = Bench::new(layout, settings)?;
            let mut times_ms = |is_moving: bool, phases: usize| -> Result<Vec<f64>> {
                (0..phases).map(|phase| bench.half_way_ms(phase, is_moving)).collect()
            };
            let (resting, moving) = (times_ms(false, 4)?, times_ms(true, PHASES)?);
            let worst = |times: &[f64]| times.iter().copied().fold(0.0, f64::max);
            let mean = moving.iter().sum::<f64>() / PHASES as f64;
            let case = format!("{name}, {}, {}", mode.id(), engine.id());
            println!("| {case} | {:.1} | {mean:.1} | {:.1} |", worst(&resting), worst(&moving));
            transits.append(&mut bench.transits);
        }
    }
    transits.sort();
    let median_ms = 1e3 * transits[transits.len() / 2].as_secs_f64();
    println!("\nEach figure includes a whole block's wait. The socket adds {median_ms:.2} ms (median).");
    Ok(())
}

struct Bench {
    processor: Processor,
    socket: UdpSocket,
    input: Vec<Vec<f32>>,
    /// The first output channel at each of `POSES`.
    fixed: Vec<Vec<f32>>,
    transits: Vec<Duration>,
}

impl Bench {
    fn new(layout: Layout, mut settings: Settings) -> Result<Self> {
        let mut processor = Processor::new(layout);
        let instance = processor.instance();
        let port = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
        instance.set_tracker_setup(Setup { port: NonZeroU16::try_from(port)?, ..Setup::default() });
        for (&parameter, (_, param, _)) in Parameter::ALL.iter().zip(instance.param_map()) {
            // SAFETY: the instance is alive, and no audio is processed meanwhile.
            unsafe {
                param._internal_set_normalized_value(param.preview_normalized(settings.get(parameter)))
            };
        }
        let status = instance.tracker_status();
        ensure!(status.link == Link::Waiting, "{status}");
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
        socket.connect((Ipv4Addr::LOCALHOST, port))?;
        processor.activate(RATE_HZ as f64);

        let input: Vec<_> =
            (0..layout.channels()).map(|channel| noise(200 * BLOCK, channel as u64)).collect();
        let mut fixed = Vec::new();
        for pose in POSES {
            (settings.listener_x, settings.listener_yaw) = (pose as f32, pose as f32);
            let mut audio = input.clone();
            new_engine(layout, &settings, RATE_HZ)?
                .process(&mut audio.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
            fixed.push(audio.swap_remove(0));
        }
        Ok(Self { processor, socket, input, fixed, transits: Vec::new() })
    }

    fn send(&mut self, pose: f64) -> Result<()> {
        let packets = || self.processor.instance().tracker_status().packets;
        let (before, start) = (packets(), Instant::now());
        self.socket.send([-pose, 0.0, 0.0, -pose, 0.0, 0.0].map(f64::to_le_bytes).as_flattened())?;
        while packets() == before {
            ensure!(start.elapsed().as_secs() < 10, "a packet was lost");
            std::thread::yield_now();
        }
        self.transits.push(start.elapsed());
        Ok(())
    }

    fn half_way_ms(&mut self, phase: usize, is_moving: bool) -> Result<f64> {
        let (mut audio, step_block) = (self.input.clone(), 24 + phase);
        self.processor.reset();
        self.send(POSES[0] + if is_moving { 0.1 } else { 0.0 })?;
        for block in 0..audio[0].len() / BLOCK {
            // While the smoothing takes up the last millimetre, one design follows another.
            if block == 1 || block == step_block {
                self.send(POSES[usize::from(block == step_block)])?;
            }
            let frames = block * BLOCK..(block + 1) * BLOCK;
            self.processor
                .process(&mut audio.iter_mut().map(|it| &mut it[frames.clone()]).collect::<Vec<_>>());
            let distance =
                |fixed: &[f32]| frames.clone().map(|at| (audio[0][at] - fixed[at]).powi(2)).sum::<f32>();
            if block >= step_block && distance(&self.fixed[1]) < distance(&self.fixed[0]) {
                // The first block that is past half-way at its middle, for a packet that just missed a block.
                return Ok(1e3 * ((block - step_block) as f64 + 1.5) * BLOCK as f64 / RATE_HZ as f64);
            }
        }
        None.context("the filters never got half-way")
    }
}
