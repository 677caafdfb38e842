//! Plays the calibration's sweep. It takes the place of the output, so that nothing processes it.

mod file;

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};

use atomic_float::AtomicF32;

use super::fade::fade;
use crate::acoustics::Layout;
use crate::calibration::Sweep;
pub(super) use file::write_wav;

/// Of the music, and of a sweep that is stopped. Shorter would click.
const FADE_S: f64 = 0.03;

/// The editor's end. It is neither a parameter nor state, so no host can save or automate it.
pub(super) struct SweepSwitch {
    layout: Layout,
    takes: AtomicU32,
    /// The number of the take that is wanted, or 0.
    wanted: AtomicU32,
    is_for_every_pair: AtomicBool,
    played_s: AtomicF32,
}

impl SweepSwitch {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            takes: 0.into(),
            wanted: 0.into(),
            is_for_every_pair: false.into(),
            played_s: 0.0.into(),
        }
    }

    /// Starts from the beginning, even if a sweep is playing.
    pub fn play(&self, is_for_every_pair: bool) {
        self.is_for_every_pair.store(is_for_every_pair, SeqCst);
        self.played_s.store(0.0, SeqCst);
        self.wanted.store(self.takes.fetch_add(1, SeqCst) + 1, SeqCst);
    }

    pub fn stop(&self) {
        self.wanted.store(0, SeqCst);
    }

    /// One that has begun goes on, since the user may have turned to a recorder. Any other could start
    /// at any later time.
    pub fn stop_unless_begun(&self) {
        if self.played_s.load(SeqCst) == 0.0 {
            self.stop();
        }
    }

    pub fn progress_s(&self) -> Option<[f32; 2]> {
        // The length is the same at every rate.
        let sweep = self.sweep(48_000.0).filter(|_| self.wanted.load(SeqCst) != 0)?;
        Some([self.played_s.load(SeqCst), sweep.seconds() as f32])
    }

    fn sweep(&self, rate_hz: f64) -> Option<Sweep> {
        Sweep::new(if self.is_for_every_pair.load(SeqCst) { self.layout } else { Layout::Stereo }, rate_hz)
    }

    fn end(&self, take: u32) {
        let _ = self.wanted.compare_exchange(take, 0, SeqCst, SeqCst);
    }
}

pub(super) struct SweepPlayer {
    rate_hz: f64,
    /// The take that is heard, or 0 for the engine.
    take: u32,
    sweep: Option<Sweep>,
    frame: usize,
    /// Falls to 0 before what is heard changes.
    level: f32,
}

impl SweepPlayer {
    pub fn new(rate_hz: f64) -> Self {
        Self { rate_hz, take: 0, sweep: None, frame: 0, level: 1.0 }
    }

    /// A sweep with a gap in it is of no use, and its rest could end up in a bounce.
    pub fn reset(&mut self, switch: &SweepSwitch) {
        switch.end(self.take);
        *self = Self::new(self.rate_hz);
    }

    /// Returns whether there is progress to show.
    pub fn process(&mut self, switch: &SweepSwitch, channels: &mut [&mut [f32]], frames: usize) -> bool {
        let wanted = switch.wanted.load(SeqCst);
        if (wanted, self.take, self.level) == (0, 0, 1.0) {
            return false;
        }
        if wanted != self.take && self.level == 0.0 {
            (self.take, self.frame) = (wanted, 0);
            self.sweep = switch.sweep(self.rate_hz).filter(|_| wanted != 0);
        }
        if let Some(sweep) = &self.sweep {
            sweep.write(self.frame, channels);
            self.frame += frames;
        }
        if wanted == self.take {
            switch.played_s.store((self.frame as f64 / self.rate_hz) as f32, SeqCst);
        }
        if self.sweep.is_none_or(|sweep| self.frame >= sweep.frames()) && self.take != 0 {
            switch.end(self.take);
        }
        let step = if wanted == self.take { 1.0 } else { -1.0 } / (FADE_S * self.rate_hz) as f32;
        if self.level < 1.0 || step < 0.0 {
            for frame in 0..frames {
                self.level = (self.level + step).clamp(0.0, 1.0);
                let gain = fade(self.level);
                for sample in channels.iter_mut().filter_map(|channel| channel.get_mut(frame)) {
                    *sample = if (*sample * gain).is_normal() { *sample * gain } else { 0.0 };
                }
            }
        }
        true
    }
}
