//! Output gain and bypass.

use crate::dsp::{Crossfade, Glide, History, SEGMENT, Segment, flushed};

/// The gains of the processed signal and of the input.
#[derive(Clone, Copy, Default)]
pub(super) struct Mix {
    pub wet: f32,
    pub dry: f32,
}

pub(super) struct Mixer {
    dry: Vec<History>,
    dry_gain: Glide,
    wet_gain: Glide,
}

impl Mixer {
    pub fn new(channels: usize, longest_latency: usize, fade: &Crossfade) -> Self {
        Self {
            dry: vec![History::new(longest_latency + SEGMENT); channels],
            dry_gain: Glide::new(fade.clone()),
            wet_gain: Glide::new(fade.clone()),
        }
    }

    pub fn is_resting(&self) -> bool {
        self.wet_gain.resting().is_some() && self.dry_gain.resting().is_some()
    }

    pub fn is_muted(&self) -> bool {
        self.wet_gain.resting() == Some(0.0) && self.dry_gain.resting() == Some(0.0)
    }

    /// Both gains set out together, or the level would dip or swell on the way into bypass.
    pub fn aim(&mut self, mix: Mix) {
        if self.is_resting() {
            self.wet_gain.aim(mix.wet);
            self.dry_gain.aim(mix.dry);
        }
    }

    pub fn jump(&mut self, mix: Mix) {
        self.wet_gain.jump(mix.wet);
        self.dry_gain.jump(mix.dry);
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
    pub fn mix(&mut self, channels: &mut [Segment], count: usize, latency: usize) {
        if let (Some(gain), Some(0.0)) = (self.wet_gain.resting(), self.dry_gain.resting()) {
            for samples in channels {
                samples[..count].iter_mut().for_each(|sample| *sample = flushed(*sample * gain));
            }
            return;
        }
        let [mut wet_gains, mut dry_gains] = [[0.0; SEGMENT]; 2];
        self.wet_gain.advance(&mut wet_gains[..count]);
        self.dry_gain.advance(&mut dry_gains[..count]);
        for (samples, dry) in channels.iter_mut().zip(&self.dry) {
            let signals = samples.iter_mut().zip(dry.past(count, latency));
            for ((sample, dry), (wet_gain, dry_gain)) in signals.zip(wet_gains.iter().zip(&dry_gains)) {
                *sample = flushed(*sample * wet_gain + dry * dry_gain);
            }
        }
    }
}
