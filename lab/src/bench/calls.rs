//! The slowest calls: under automation, and after a restart.

use anyhow::Result;
use uncross::{EngineKind, Mode};

use super::player::{CALLS_PER_SECOND, Case, Load, Player};
use super::{RATE_HZ, clock};

const RATES_HZ: [usize; 3] = [48_000, 96_000, 192_000];
const CALLS: usize = 4000;

/// The run with the lowest figure counts, so that other load on the machine does not.
const RUNS: usize = 3;

pub fn run() -> Result<()> {
    let percent = |seconds: f64| format!("{:.0} %", 100.0 * seconds * CALLS_PER_SECOND as f64);
    println!(
        "| layout, mode, engine | moving: 48 kHz | 96 kHz | 192 kHz | first call: settled | not settled | page faults |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for case in Case::usual()? {
        let mut cells = vec![case.name()];
        for rate_hz in RATES_HZ {
            cells.push(percent(least(&case, rate_hz, slow_call_s)?));
        }
        for settles in [true, false] {
            cells.push(percent(least(&case, RATE_HZ, |player| first_call_s(player, settles))?));
        }
        cells.push(page_faults(&case).map_or("not counted".into(), |count| count.to_string()));
        println!("| {} |", cells.join(" | "));
    }
    Ok(())
}

fn least(case: &Case, rate_hz: usize, measure: impl Fn(&mut Player) -> f64) -> Result<f64> {
    let mut player = Player::new(case, rate_hz)?;
    Ok((0..RUNS).map(|_| measure(&mut player)).fold(f64::INFINITY, f64::min))
}

/// The 99.9th percentile.
fn slow_call_s(player: &mut Player) -> f64 {
    let mut times_s: Vec<f64> = (0..CALLS).map(|_| clock::busy_s(|| player.call(Load::Moving))).collect();
    times_s.sort_by(f64::total_cmp);
    times_s[CALLS * 999 / 1000]
}

/// After a restart with changed settings.
fn first_call_s(player: &mut Player, settles: bool) -> f64 {
    player.call(Load::AtRest);
    player.engine.reset();
    player.settings.speaker_angle += 3.0;
    player.settings.head_radius += 0.1;
    player.engine.set_settings(&player.settings);
    if settles {
        player.engine.settle();
    }
    clock::busy_s(|| player.call(Load::AtRest))
}

/// While a new engine, with moving settings, goes through every mode on both chains.
fn page_faults(case: &Case) -> Option<i64> {
    let tour = |player: &mut Result<Player>| {
        let Ok(player) = player else { return };
        for (&engine, &mode) in
            EngineKind::ALL.iter().flat_map(|it| Mode::ALL.iter().map(move |mode| (it, mode)))
        {
            (player.settings.engine, player.settings.mode) = (engine, mode);
            let calls = if mode == Mode::Array && engine == EngineKind::Precise { 750 } else { 150 };
            (0..calls).for_each(|_| player.call(Load::Moving));
        }
    };
    // The first tour brings in the program's code.
    tour(&mut Player::new(case, RATE_HZ));
    clock::page_faults(|| Player::new(case, RATE_HZ), tour)
}
