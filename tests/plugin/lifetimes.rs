//! Instances that come and go at the worst moments.

use uncross::{Layout, Parameter};

use crate::daw::chaos::{Chaos, assert_nothing_piles_up};
use crate::daw::{Format, Track, in_both_formats, in_own_process};
use crate::signals::{RATE_HZ, keep_live_filters};
use crate::state::project_with_head;

in_both_formats!(
    instances_are_removed_just_after_an_automated_block,
    a_thousand_random_lifetimes_leave_nothing
);

fn instances_are_removed_just_after_an_automated_block<F: Format>() {
    let name = format!("lifetimes::instances_are_removed_just_after_an_automated_block::{}", F::NAME);
    in_own_process(
        &name,
        |_| (),
        || {
            let mut survivor = Track::<F>::playing(Layout::Stereo, RATE_HZ);
            let sweep = || (0..64).map(|frame| (frame, Parameter::SpeakerAngle, fastrand::f64())).collect();
            survivor.roll(sweep);
            for _ in 0..150 {
                Track::<F>::playing(Layout::Stereo, RATE_HZ).roll(sweep);
                survivor.plugin.idle();
            }
        },
    );
}

fn a_thousand_random_lifetimes_leave_nothing<F: Format>() {
    let name = format!("lifetimes::a_thousand_random_lifetimes_leave_nothing::{}", F::NAME);
    in_own_process(
        &name,
        |_| (),
        || {
            keep_live_filters();
            let seed = std::env::var("UNCROSS_SEED").map_or(1, |seed| seed.parse().unwrap());
            let mut chaos = Chaos::<F>::new(seed, project_with_head().0, None);
            // The slack is under 1 kB for each lifetime after the first round.
            assert_nothing_piles_up(4, 700, || chaos.run(250));
        },
    );
}
