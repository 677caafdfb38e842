//! Windows that come and go at the worst moments.

use serde_json::json;
use uncross::Parameter;

use crate::daw::chaos::{Chaos, assert_nothing_piles_up};
use crate::daw::{Format, in_both_formats, in_own_process};
use crate::desktop::{Desk, take_screen};
use crate::parent::Parent;

in_both_formats!(
    #[ignore = "needs a screen"]
    the_window_opens_and_closes_while_every_block_is_automated,
    #[ignore = "needs a screen"]
    random_lifetimes_with_windows_leave_nothing,
);

fn the_window_opens_and_closes_while_every_block_is_automated<F: Format>() {
    let name = format!("lifetimes::the_window_opens_and_closes_while_every_block_is_automated::{}", F::NAME);
    let _screen = take_screen();
    in_own_process(
        &name,
        |_| (),
        || {
            let mut desk = Desk::<F>::new();
            desk.track.roll(|| vec![(0, Parameter::SpeakerAngle, fastrand::f64())]);
            for turns in 0..10 {
                desk.track.plugin.open_editor(desk.parent.handle(), None);
                (0..turns).for_each(|_| desk.track.plugin.idle());
                desk.track.plugin.close_editor();
                #[cfg(target_os = "linux")]
                assert_eq!(unnamed_threads(), 0, "the host may exit now");
            }
        },
    );
}

/// A thread that is given no name, as the window's, has that of the thread that started it.
#[cfg(target_os = "linux")]
fn unnamed_threads() -> usize {
    let own = std::fs::read("/proc/thread-self/comm").unwrap();
    let threads = std::fs::read_dir("/proc/self/task").unwrap().flatten();
    let names = threads.filter_map(|thread| std::fs::read(thread.path().join("comm")).ok());
    names.filter(|name| *name == own).count() - 1
}

/// A window takes long to open without a graphics card, so `UNCROSS_LIFETIMES` has to ask for a long run.
fn random_lifetimes_with_windows_leave_nothing<F: Format>() {
    let name = format!("lifetimes::random_lifetimes_with_windows_leave_nothing::{}", F::NAME);
    let _screen = take_screen();
    in_own_process(
        &name,
        |_| (),
        || {
            let number = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
            let (parent, lifetimes) = (Parent::new(), number("UNCROSS_LIFETIMES", 32) as usize);
            parent.resize([320, 200]);
            let state = json!({"params": {"mode": {"string": "virtual"}}, "fields": {}});
            let mut chaos = Chaos::<F>::new(number("UNCROSS_SEED", 1), state, Some(parent.handle()));
            assert_nothing_piles_up(4, 4000, || chaos.run(lifetimes / 4));
        },
    );
}
