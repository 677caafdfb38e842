//! What the engine costs, against the precise engine at rest.

use anyhow::Result;
use uncross::Layout;

use super::player::{CALLS_PER_SECOND, Case, Load, Player, SWING_CALLS};
use super::{RATE_HZ, clock};

/// The cases take turns, and each keeps its best pass, so that other load on the machine cancels out.
const ROUNDS: usize = 7;

pub fn run() -> Result<()> {
    let (usual, heights) = (Case::usual()?, Case::every_mode("7.1.4", Layout::Surround714));
    let costs = shares_of_real_time(&[&usual[..], &heights].concat())?;
    let yardstick = costs[0][1];

    println!("| layout, mode, engine | times real time, at rest | cost: silence | at rest | moving |");
    println!("|---|--:|--:|--:|--:|");
    for (case, cost) in usual.iter().zip(&costs) {
        let [silence, at_rest, moving] = cost.map(|cost| cost / yardstick);
        println!("| {} | {:.0} | {silence:.2} | {at_rest:.1} | {moving:.1} |", case.name(), cost[1].recip());
    }
    println!("\n| layout, mode, engine | cost against 5.1: at rest | moving |\n|---|--:|--:|");
    for ((case, cost), of_51) in heights.iter().zip(&costs[usual.len()..]).zip(&costs) {
        println!("| {} | {:.1} | {:.1} |", case.name(), cost[1] / of_51[1], cost[2] / of_51[2]);
    }
    Ok(())
}

/// By case: in silence, at rest and moving.
fn shares_of_real_time(cases: &[Case]) -> Result<Vec<[f64; 3]>> {
    let mut best = vec![[f64::INFINITY; 3]; cases.len()];
    for _ in 0..ROUNDS {
        for (case, best) in cases.iter().zip(&mut best) {
            let mut player = Player::new(case, RATE_HZ)?;
            (0..100).for_each(|_| player.call(Load::AtRest));
            for (column, load) in [(1, Load::AtRest), (0, Load::Silence), (2, Load::Moving)] {
                let seconds = clock::busy_s(|| (0..SWING_CALLS).for_each(|_| player.call(load)));
                best[column] = best[column].min(seconds * CALLS_PER_SECOND as f64 / SWING_CALLS as f64);
            }
        }
    }
    Ok(best)
}
