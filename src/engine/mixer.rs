//! Output gain and bypass.

use crate::dsp::{Crossfade, Glide, History, SEGMENT, Segment, flushed};

/// The gains of the processed signal and of the input.
#[derive(Clone, Copy, Default)]
pub(super) struct Mix {
    pub wet: f32,
    pub dry: f32,
}

impl Mix {
    pub const BYPASS: Self = Self { wet: 0.0, dry: 1.0 };
}

pub(super) struct Mixer {
    dry: Vec<History>,
    latency_samples: usize,
    /// The share of the input that is taken with that latency rather than with none.
    late_share: Glide,
    dry_gain: Glide,
    wet_gain: Glide,
}

impl Mixer {
    /// A chain has this latency, or none.
    pub fn new(channels: usize, latency_samples: usize, fade: &Crossfade) -> Self {
        let [late_share, dry_gain, wet_gain] = [(); 3].map(|()| Glide::new(fade.clone()));
        let dry = (0..channels).map(|_| History::new(latency_samples + SEGMENT)).collect();
        Self { dry, latency_samples, late_share, dry_gain, wet_gain }
    }

    pub fn is_resting(&self) -> bool {
        [&self.wet_gain, &self.dry_gain, &self.late_share].iter().all(|glide| glide.resting().is_some())
    }

    /// Whether the chain can be changed unheard.
    pub fn is_wet_muted(&self) -> bool {
        self.wet_gain.resting() == Some(0.0) && self.late_share.resting().is_some()
    }

    pub fn is_bypassing(&self) -> bool {
        self.dry_gain.target() != 0.0
    }

    /// Both gains set out together, or the level would dip or swell on the way into bypass. But bypass does
    /// not wait for a fade to silence to end.
    pub fn aim(&mut self, mix: Mix, latency_samples: usize) {
        let is_muting = mix.wet == 0.0 && self.wet_gain.target() == 0.0;
        if is_muting || (self.wet_gain.resting().is_some() && self.dry_gain.resting().is_some()) {
            self.wet_gain.aim(mix.wet);
            self.dry_gain.aim(mix.dry);
        }
        self.late_share.aim(f32::from(latency_samples > 0));
        if self.dry_gain.resting() == Some(0.0) {
            self.late_share.finish();
        }
    }

    pub fn jump(&mut self, mix: Mix, latency_samples: usize) {
        self.wet_gain.jump(mix.wet);
        self.dry_gain.jump(mix.dry);
        self.late_share.jump(f32::from(latency_samples > 0));
    }

    pub fn reset(&mut self) {
        self.dry.iter_mut().for_each(History::clear);
    }

    #[inline(always)]
    pub fn push_dry(&mut self, channels: &[Segment], count: usize) {
        self.dry.iter_mut().zip(channels).for_each(|(history, samples)| history.push(&samples[..count]));
    }

    /// Turns the processed signal into the output.
    #[inline(always)]
    pub fn mix(&mut self, channels: &mut [Segment], count: usize) {
        if let (Some(gain), Some(0.0)) = (self.wet_gain.resting(), self.dry_gain.resting()) {
            for samples in channels {
                samples[..count].iter_mut().for_each(|sample| *sample = flushed(*sample * gain));
            }
            return;
        }
        let [mut wet_gains, mut dry_gains, mut late_shares] = [[0.0; SEGMENT]; 3];
        self.wet_gain.advance(&mut wet_gains[..count]);
        self.dry_gain.advance(&mut dry_gains[..count]);
        self.late_share.advance(&mut late_shares[..count]);
        for (samples, dry) in channels.iter_mut().zip(&self.dry) {
            let (early, late) = (dry.past(count, 0), dry.past(count, self.latency_samples));
            for (index, sample) in samples[..count].iter_mut().enumerate() {
                let dry = early[index] * (1.0 - late_shares[index]) + late[index] * late_shares[index];
                *sample = flushed(*sample * wet_gains[index] + dry * dry_gains[index]);
            }
        }
    }
}
