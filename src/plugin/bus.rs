//! Between the order of the host's channels and that of the engine's.

use std::array::from_fn;

use super::fade::fade;
use crate::acoustics::{Layout, MAX_CHANNELS};
use crate::settings::{ChannelOrder, Mode, Settings};

/// From one order to another. Shorter would click.
const FADE_S: f64 = 0.02;

/// For each channel, the one that its samples move to.
type Slots = [u8; MAX_CHANNELS];

fn unmoved() -> Slots {
    from_fn(|channel| channel as u8)
}

/// Each order of a layout, worked out ahead of the audio thread.
pub(super) struct Orders(Vec<Slots>);

impl Orders {
    pub fn of(layout: Layout) -> Self {
        let slots = |&order: &ChannelOrder| {
            let mut slots = unmoved();
            slots.iter_mut().zip(layout.slots(order)).for_each(|(slot, channel)| *slot = channel as u8);
            slots
        };
        Self(ChannelOrder::ALL.iter().map(slots).collect())
    }

    /// From the bus to the engine.
    pub fn slots(&self, order: ChannelOrder) -> Slots {
        self.0[order as usize]
    }
}

pub(super) struct Bus {
    pub input: Reordering,
    pub output: Reordering,
}

impl Bus {
    pub fn new(rate_hz: f64) -> Self {
        Self { input: Reordering::new(rate_hz), output: Reordering::new(rate_hz) }
    }

    pub fn aim(&mut self, orders: &Orders, settings: &Settings) {
        self.input.wanted = orders.slots(settings.channel_order);
        self.output.wanted = unmoved();
        // The outputs of a speaker list are in the list's order, whatever the input's.
        if settings.bypass || settings.mode != Mode::Array || settings.speakers.is_none() {
            for (bus_channel, &slot) in self.input.wanted.iter().enumerate() {
                self.output.wanted[usize::from(slot)] = bus_channel as u8;
            }
        }
    }

    /// The next sample takes the wanted order with no fade.
    pub fn reset(&mut self) {
        (self.input.is_fresh, self.output.is_fresh) = (true, true);
    }
}

pub(super) struct Reordering {
    wanted: Slots,
    from: Slots,
    to: Slots,
    /// Samples until `to` has replaced `from`.
    left: u32,
    fade_samples: u32,
    is_fresh: bool,
}

impl Reordering {
    fn new(rate_hz: f64) -> Self {
        let fade_samples = (FADE_S * rate_hz) as u32;
        Self { wanted: unmoved(), from: unmoved(), to: unmoved(), left: 0, fade_samples, is_fresh: true }
    }

    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        if frames > 0 && std::mem::take(&mut self.is_fresh) {
            (self.to, self.left) = (self.wanted, 0);
        }
        let mut frame = 0;
        while frame < frames && (self.left > 0 || self.to != self.wanted) {
            if self.left == 0 {
                (self.from, self.to, self.left) = (self.to, self.wanted, self.fade_samples);
            }
            self.left -= 1;
            self.fade_frame(channels, frame);
            frame += 1;
        }
        let mut slots = self.to;
        for channel in 0..channels.len().min(MAX_CHANNELS) {
            // Each swap brings one channel home.
            while let Ok([here, there]) = channels.get_disjoint_mut([channel, slots[channel].into()]) {
                here[frame..frames].swap_with_slice(&mut there[frame..frames]);
                let home = slots[channel].into();
                slots.swap(channel, home);
            }
        }
    }

    fn fade_frame(&self, channels: &mut [&mut [f32]], frame: usize) {
        let old_share = fade(self.left as f32 / self.fade_samples as f32);
        let mut moved = [0.0; MAX_CHANNELS];
        for (samples, (&from, &to)) in channels.iter().zip(self.from.iter().zip(&self.to)) {
            moved[usize::from(from)] += old_share * samples[frame];
            moved[usize::from(to)] += (1.0 - old_share) * samples[frame];
        }
        for (samples, sample) in channels.iter_mut().zip(moved) {
            samples[frame] = if sample.is_normal() { sample } else { 0.0 };
        }
    }
}
