//! Seeded random behaviour of a host.

use std::ffi::c_void;

use fastrand::Rng;
use serde_json::Value;
use uncross::Parameter;

use super::{Change, Format, Track};
use crate::host::CLASSES;

/// The last is one that the engine refuses.
const RATES_HZ: [f64; 8] = [48_000.0, 48_000.0, 48_000.0, 44_100.0, 44_100.0, 96_000.0, 8_000.0, 768_000.0];

/// How many instances are alive at once, at most.
const TRACKS: usize = 4;

/// Saved states that later instances may load.
const STATES: usize = 8;

pub struct Chaos<F: Format> {
    random: Rng,
    /// Each with whether its editor is open.
    tracks: Vec<(Track<F>, bool)>,
    states: Vec<Value>,
    /// For editors, if there is a screen.
    parent: Option<*mut c_void>,
}

impl<F: Format> Chaos<F> {
    /// `state` stays among those that are loaded.
    pub fn new(seed: u64, state: Value, parent: Option<*mut c_void>) -> Self {
        Self { random: Rng::with_seed(seed), tracks: Vec::new(), states: vec![state; STATES], parent }
    }

    /// Makes this many instances, works them and removes them, each in whatever condition it is.
    pub fn run(&mut self, lifetimes: usize) {
        for _ in 0..lifetimes {
            self.tracks.push((Track::new(self.random.choice(&CLASSES[..4]).unwrap().1), false));
            for _ in 0..self.random.usize(..12) {
                self.step();
            }
            self.remove_down_to(TRACKS - 1);
        }
        self.remove_down_to(0);
    }

    fn remove_down_to(&mut self, count: usize) {
        while self.tracks.len() > count {
            self.tracks.swap_remove(self.random.usize(..self.tracks.len()));
        }
    }

    fn step(&mut self) {
        let Self { random, tracks, states, parent } = self;
        let index = random.usize(..tracks.len());
        let (track, open) = &mut tracks[index];
        let parameters = track.plugin.parameters();
        match (random.u8(..12), *parent) {
            (0..5, _) if !track.is_started() => track.start(random.choice(RATES_HZ).unwrap(), random.bool()),
            (0, _) => track.start(random.choice(RATES_HZ).unwrap(), random.bool()),
            (1, _) => track.stop(),
            (2 | 3, _) => {
                let mut random = random.fork();
                track.roll(move || changes(&mut random, parameters, 64));
            }
            (4, _) => {
                let frames = random.usize(1..2000);
                let input = vec![vec![0.1; frames]; track.layout.channels()];
                let output = track.block(input, changes(random, parameters, frames));
                assert!(output.iter().flatten().all(|sample| sample.is_finite()));
            }
            (5, _) => states[random.usize(1..STATES)] = track.plugin.save(),
            (6, _) => track.plugin.load(&states[random.usize(..STATES)]),
            (7, _) => {
                if track.news().restart && track.is_started() {
                    track.start(RATES_HZ[0], false);
                }
            }
            (8 | 9, Some(parent)) if !*open => {
                track.plugin.open_editor(parent, random.choice([None, Some(1.0), Some(1.25)]).unwrap());
                *open = true;
            }
            (8, _) if *open => {
                track.plugin.close_editor();
                *open = false;
            }
            (9, _) if *open => track.plugin.resize([random.u32(1..1400), random.u32(1..900)]),
            (10, _) if *open => track.plugin.rescale(random.choice([1.0, 1.25]).unwrap()),
            _ => track.plugin.idle(),
        }
    }
}

/// Tracking stays off, since it would take the ports that other tests send to.
fn changes(random: &mut Rng, parameters: &[Parameter], frames: usize) -> Vec<Change> {
    let count = random.usize(..4);
    let change = |_| (random.usize(..frames), *random.choice(parameters).unwrap(), random.f64());
    let mut changes: Vec<_> =
        (0..count).map(change).filter(|change| change.1 != Parameter::Tracking).collect();
    changes.sort_by_key(|&(frame, ..)| frame);
    changes
}

/// What the whole process holds.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[derive(Debug)]
struct Holdings {
    heap_kb: usize,
    threads: usize,
    descriptors: usize,
}

/// Calls `round` once to fill what is kept for good, and then until it has had this many calls. Afterwards
/// the process may hold no more threads or descriptors than before, and `slack_kb` more on the heap.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn assert_nothing_piles_up(rounds: usize, slack_kb: usize, mut round: impl FnMut()) {
    let count = |folder| std::fs::read_dir(folder).unwrap().count();
    let mut measure = |_| {
        round();
        // A thread that has been joined stays listed for a moment.
        std::thread::sleep(std::time::Duration::from_millis(100));
        // SAFETY: it only reads the allocator's counters.
        let heap = unsafe { libc::mallinfo2() };
        let heap_kb = (heap.uordblks + heap.hblkhd) / 1000;
        Holdings { heap_kb, threads: count("/proc/self/task"), descriptors: count("/proc/self/fd") }
    };
    let all: Vec<_> = (0..rounds).map(&mut measure).collect();
    println!("{all:?}");
    let (first, last) = (&all[0], &all[rounds - 1]);
    assert!(last.threads <= first.threads && last.descriptors <= first.descriptors);
    assert!(last.heap_kb <= first.heap_kb + slack_kb);
}

/// Elsewhere the rounds only have to end.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn assert_nothing_piles_up(rounds: usize, _slack_kb: usize, mut round: impl FnMut()) {
    (0..rounds).for_each(|_| round());
}
