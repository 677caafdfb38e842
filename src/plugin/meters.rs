//! Peak levels, on their way from the audio thread to the editor.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use atomic_float::AtomicF32;

use crate::acoustics::MAX_CHANNELS;

#[derive(Default)]
pub(crate) struct Meters {
    watched: AtomicBool,
    /// Audio has been processed since the editor last asked.
    running: AtomicBool,
    pub input: Peaks,
    pub output: Peaks,
}

impl Meters {
    /// Nothing is measured while no window shows it.
    pub fn watch(&self, watched: bool) {
        self.watched.store(watched, Relaxed);
        self.input.take();
        self.output.take();
    }

    /// Returns whether this block is to be measured.
    pub(super) fn begin_block(&self) -> bool {
        let watched = self.watched.load(Relaxed);
        if watched {
            self.running.store(true, Relaxed);
        }
        watched
    }

    pub fn take_running(&self) -> bool {
        self.running.swap(false, Relaxed)
    }
}

/// Each channel's largest magnitude since the editor last looked.
#[derive(Default)]
pub(crate) struct Peaks([AtomicF32; MAX_CHANNELS]);

impl Peaks {
    /// The foot of the meters, -60 dB. Quieter audio is no reason to repaint.
    pub const FLOOR: f32 = 1e-3;

    /// Returns whether there is anything to show.
    pub(super) fn measure(&self, channels: &[&mut [f32]]) -> bool {
        let mut visible = false;
        for (held, samples) in self.0.iter().zip(channels) {
            // The engine takes what is not finite as silence.
            let finite = samples.iter().filter(|sample| sample.is_finite());
            let peak = finite.fold(0.0, |peak, sample| sample.abs().max(peak));
            if peak > Self::FLOOR {
                held.fetch_max(peak, Relaxed);
                visible = true;
            }
        }
        visible
    }

    pub fn take(&self) -> [f32; MAX_CHANNELS] {
        std::array::from_fn(|channel| self.0[channel].swap(0.0, Relaxed))
    }
}
