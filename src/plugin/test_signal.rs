//! The noise bursts for tuning by ear. They take the place of the input, ahead of the engine.

use std::f32::consts::PI;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

use super::fade::fade;
use crate::acoustics::Ear;

/// -32 dB: well under any mix, even with the canceller's boost.
const NOISE_RMS: f32 = 0.025;
/// The band in which the canceller works best, and so a wrong setting is easiest to hear.
const BAND_HZ: [f32; 2] = [600.0, 3500.0];
/// Each ear's turn is this many slots: a burst in each but the last, which is a rest.
const SLOTS_PER_EAR: u32 = 4;
const SLOT_S: f32 = 0.35;
const BURST_S: f32 = 0.25;
/// Of each burst, and between the input and the noise. Shorter would click.
const FADE_S: f32 = 0.03;

/// The editor's end. It is neither a parameter nor state, so no host can save or automate it.
#[derive(Default)]
pub(crate) struct TestSignalSwitch {
    on: AtomicBool,
    /// 0 until the audio thread plays, then 1 for the left ear's turn and 2 for the right's.
    turn: AtomicU8,
}

impl TestSignalSwitch {
    pub fn set(&self, on: bool) {
        if self.on.swap(on, Relaxed) != on {
            self.turn.store(0, Relaxed);
        }
    }

    pub fn is_on(&self) -> bool {
        self.on.load(Relaxed)
    }

    /// The ear that the bursts are meant for, if the host is running the plugin.
    pub fn ear(&self) -> Option<Ear> {
        Ear::BOTH.get(usize::from(self.turn.load(Relaxed)).checked_sub(1)?).copied()
    }
}

pub(super) struct TestSignal {
    rate_hz: f32,
    /// From 0, the input alone, to 1, the noise alone.
    mix: f32,
    elapsed_samples: u32,
    random: fastrand::Rng,
    /// A state-variable band-pass: its two integrators, its frequency term and its damping.
    state: [f32; 2],
    tangent: f32,
    damping: f32,
    gain: f32,
}

impl TestSignal {
    pub fn new(rate_hz: f64) -> Self {
        let rate_hz = rate_hz as f32;
        let [low_hz, high_hz] = BAND_HZ;
        let (centre_hz, width_hz) = ((low_hz * high_hz).sqrt(), high_hz - low_hz);
        let (tangent, damping) = ((PI * centre_hz / rate_hz).tan(), width_hz / centre_hz);
        // Uniform noise has a power of 1/3, and this share of it passes the filter.
        let passed = tangent * damping / (1.0 + tangent * (tangent + damping));
        let gain = NOISE_RMS * (3.0 / passed).sqrt();
        let random = fastrand::Rng::with_seed(1);
        Self { rate_hz, mix: 0.0, elapsed_samples: 0, random, state: [0.0; 2], tangent, damping, gain }
    }

    /// Returns whether the turn has passed to the other ear.
    pub fn process(&mut self, switch: &TestSignalSwitch, channels: &mut [&mut [f32]]) -> bool {
        let on = switch.is_on();
        if !on && self.mix == 0.0 {
            self.elapsed_samples = 0;
            return false;
        }
        let slot_samples = (SLOT_S * self.rate_hz) as u32;
        let mix_step = if on { 1.0 } else { -1.0 } / (FADE_S * self.rate_hz);
        let mut ear = 0;
        for frame in 0..channels.iter().map(|channel| channel.len()).max().unwrap_or(0) {
            let slot = self.elapsed_samples / slot_samples;
            let time_s = (self.elapsed_samples % slot_samples) as f32 / self.rate_hz;
            let rest = slot % SLOTS_PER_EAR == SLOTS_PER_EAR - 1;
            let burst = if rest { 0.0 } else { self.noise() * fade(time_s.min(BURST_S - time_s) / FADE_S) };
            ear = (slot / SLOTS_PER_EAR) as usize;
            self.elapsed_samples = (self.elapsed_samples + 1) % (2 * SLOTS_PER_EAR * slot_samples);
            self.mix = (self.mix + mix_step).clamp(0.0, 1.0);
            let mix = fade(self.mix);
            for (channel, samples) in channels.iter_mut().enumerate() {
                if let Some(sample) = samples.get_mut(frame) {
                    *sample = *sample * (1.0 - mix) + if channel == ear { burst * mix } else { 0.0 };
                }
            }
        }
        let turn = ear as u8 + 1;
        on && switch.turn.swap(turn, Relaxed) != turn
    }

    fn noise(&mut self) -> f32 {
        let white = 2.0 * self.random.f32() - 1.0;
        let [band_state, low_state] = self.state;
        let band = (band_state + self.tangent * (white - low_state))
            / (1.0 + self.tangent * (self.tangent + self.damping));
        self.state = [2.0 * band - band_state, low_state + 2.0 * self.tangent * band];
        band * self.damping * self.gain
    }
}
