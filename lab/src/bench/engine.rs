//! The engine as a host calls it: 64 frames at a time, with the settings given before each call.

use std::time::Instant;

use anyhow::Result;
use uncross::{EngineKind, Head, Layout, Mode, PreparedHead, Settings};

use super::{RATE_HZ, new_engine, noise};

const BLOCK: usize = 64;
const CALLS: usize = 10 * RATE_HZ / BLOCK;
const DEADLINE_S: f64 = BLOCK as f64 / RATE_HZ as f64;

/// The run with the lowest figure counts, so that other load on the machine does not.
const RUNS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Load {
    Silence,
    AtRest,
    Moving,
}

pub fn run() -> Result<()> {
    for instance in ["The first", "A further"] {
        let start = Instant::now();
        new_engine(Layout::Surround51, &Settings::default())?;
        println!("{instance} default 5.1 engine is ready in {:.1} ms.", 1e3 * start.elapsed().as_secs_f64());
    }
    let (head, start) = (PreparedHead::new(Head::built_in(), RATE_HZ as f64)?, Instant::now());
    head.prepare_live();
    println!("The live filters of the built-in head take {:.1} s.\n", start.elapsed().as_secs_f64());

    println!(
        "| layout, mode, engine | times real time: silence | at rest | moving | 99.9th percentile, moving |"
    );
    println!("|---|--:|--:|--:|--:|");
    let mut cases = Vec::new();
    for &engine in EngineKind::ALL {
        for &mode in Mode::ALL.iter().filter(|&&mode| mode != Mode::Array || engine == EngineKind::Precise) {
            let mut settings = Settings::default();
            (settings.mode, settings.engine) = (mode, engine);
            cases.push(("5.1", Layout::Surround51, settings));
        }
    }
    let mut ring = Settings::default();
    (ring.mode, ring.zone_yaw) = (Mode::Array, 15.0);
    ring.speakers = Some("0,30,60,90,120,150,180,210,240,270,300,330".parse()?);
    cases.push(("7.1 on 12 speakers", Layout::Ring, ring));

    for (name, layout, settings) in cases {
        let (silence, _) = measure(layout, settings, Load::Silence)?;
        let (at_rest, _) = measure(layout, settings, Load::AtRest)?;
        let (moving, slow_s) = measure(layout, settings, Load::Moving)?;
        println!(
            "| {name}, {}, {} | {silence:.0} | {at_rest:.0} | {moving:.0} | {:.0} us, {:.0} % of the deadline |",
            settings.mode.id(),
            settings.engine.id(),
            1e6 * slow_s,
            100.0 * slow_s / DEADLINE_S
        );
    }
    Ok(())
}

/// Times real time, and the 99.9th percentile of a call in seconds.
fn measure(layout: Layout, mut settings: Settings, load: Load) -> Result<(f64, f64)> {
    let mut engine = new_engine(layout, &settings)?;
    let input = noise(engine.channels() * BLOCK, 0);
    let (mut audio, mut best) = (input.clone(), (0.0, f64::INFINITY));
    for _ in 0..RUNS {
        let mut times_s = Vec::with_capacity(CALLS);
        for call in 0..CALLS {
            audio.copy_from_slice(&input);
            if load == Load::Silence && call > 0 {
                audio.fill(0.0);
            }
            let mut channels: Vec<&mut [f32]> = audio.chunks_mut(BLOCK).collect();
            let start = Instant::now();
            if load == Load::Moving {
                let turn = (call as f32 / 300.0).sin();
                (settings.speaker_angle, settings.source_azimuth) = (27.5 + 17.5 * turn, 180.0 * turn);
                engine.set_settings(&settings);
            }
            engine.process(&mut channels);
            times_s.push(start.elapsed().as_secs_f64());
        }
        times_s.sort_by(f64::total_cmp);
        let speed = CALLS as f64 * DEADLINE_S / times_s.iter().sum::<f64>();
        best = (speed.max(best.0), times_s[CALLS * 999 / 1000].min(best.1));
    }
    Ok(best)
}
