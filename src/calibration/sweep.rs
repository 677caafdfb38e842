//! The test signal: the same rising tone from each speaker in turn, and from the first one again.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::acoustics::calibrated::PAIRS;
use crate::acoustics::{Layout, Role};

/// Long enough to lift the treble 20 dB out of the noise, and short enough to sit still for.
pub(super) const SWEEP_S: f64 = 3.0;
/// From the start of one sweep to that of the next, by when a room has died away.
pub(super) const SLOT_S: f64 = 4.0;
/// Players and receivers swallow their first moments, and a hand needs time to get back to the lap.
const LEAD_S: f64 = 1.0;

/// An octave under the lowest band edge. Less would only strain small speakers.
const FIRST_HZ: f64 = 50.0;
const LAST_HZ: f64 = 21_000.0;
/// -18 dBFS, about as loud as music that was mixed with headroom.
const PEAK: f64 = 0.125;
const FADE_IN_S: f64 = 0.1;
const FADE_OUT_S: f64 = 0.025;

/// The time in which the tone rises by a ratio. An overtone is thus ahead of the tone by a fixed time, and
/// so apart from it once the sweep is undone.
pub(super) fn rise_s(ratio: f64) -> f64 {
    SWEEP_S * ratio.ln() / (LAST_HZ / FIRST_HZ).ln()
}

/// It holds no samples, so the audio thread may make and read it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sweep {
    rate_hz: f64,
    /// The left channel of each pair that is played.
    lefts: [usize; PAIRS.len()],
    pairs: usize,
}

impl Sweep {
    /// `None` if the layout has no front pair.
    pub fn new(layout: Layout, rate_hz: f64) -> Option<Self> {
        let mut sweep = Self { rate_hz, lefts: [0; PAIRS.len()], pairs: 0 };
        for left in PAIRS.into_iter().map_while(|pair| layout.channel_of(Role::Left(pair))) {
            sweep.lefts[sweep.pairs] = left;
            sweep.pairs += 1;
        }
        (sweep.pairs > 0).then_some(sweep)
    }

    fn slots(&self) -> usize {
        2 * self.pairs + 1
    }

    pub fn seconds(&self) -> f64 {
        LEAD_S + self.slots() as f64 * SLOT_S
    }

    pub fn frames(&self) -> usize {
        (self.seconds() * self.rate_hz).ceil() as usize
    }

    /// Overwrites the layout's channels with the frames from `first_frame` on. After the end is silence.
    pub fn write(&self, first_frame: usize, channels: &mut [&mut [f32]]) {
        channels.iter_mut().for_each(|channel| channel.fill(0.0));
        for slot in 0..self.slots() {
            let speaker = slot % (2 * self.pairs);
            let Some(channel) = channels.get_mut(self.lefts[speaker / 2] + speaker % 2) else { continue };
            let start_s = LEAD_S + slot as f64 * SLOT_S;
            for (sample, frame) in channel.iter_mut().zip(first_frame..) {
                *sample += tone(frame as f64 / self.rate_hz - start_s, self.rate_hz);
            }
        }
    }
}

/// One sweep alone.
pub(super) fn single(rate_hz: f64) -> Vec<f32> {
    (0..(SWEEP_S * rate_hz) as usize).map(|frame| tone(frame as f64 / rate_hz, rate_hz)).collect()
}

/// The pitch at each time is the same at every rate, so a recording needs no word of the rate that was
/// played. A low rate only ends the sweep early.
fn tone(time_s: f64, rate_hz: f64) -> f32 {
    if !(0.0..SWEEP_S).contains(&time_s) {
        return 0.0;
    }
    let (end_s, growth_s) = (rise_s(LAST_HZ.min(0.49 * rate_hz) / FIRST_HZ), rise_s(1f64.exp()));
    let fade = (time_s / FADE_IN_S).min((end_s - time_s) / FADE_OUT_S).clamp(0.0, 1.0);
    let phase = TAU * FIRST_HZ * growth_s * (time_s / growth_s).exp_m1();
    (PEAK * (FRAC_PI_2 * fade).sin().powi(2) * phase.sin()) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn played(layout: Layout, rate_hz: f64, block: usize) -> Vec<Vec<f32>> {
        let sweep = Sweep::new(layout, rate_hz).unwrap();
        let mut channels = vec![vec![1.0; sweep.frames().next_multiple_of(block)]; layout.channels()];
        for first in (0..sweep.frames()).step_by(block) {
            let mut blocks: Vec<_> =
                channels.iter_mut().map(|channel| &mut channel[first..][..block]).collect();
            sweep.write(first, &mut blocks);
        }
        channels
    }

    #[test]
    fn each_speaker_of_a_pair_plays_alone_and_the_first_again() {
        let channels = played(Layout::Surround714, 8000.0, 8000);
        let sounding = |second: usize| -> Vec<usize> {
            (0..12)
                .filter(|&channel| channels[channel][8000 * second..][..8000].iter().any(|&x| x != 0.0))
                .collect()
        };
        assert_eq!([1, 5, 9, 13, 17, 21, 25].map(sounding), [0, 1, 6, 7, 4, 5, 0].map(|channel| [channel]));
        assert!((0..=28).step_by(4).all(|second| sounding(second).is_empty()));
        let peak = channels.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
        assert!((0.124..=0.125).contains(&peak), "{peak}");
    }

    #[test]
    fn blocks_change_no_sample() {
        assert_eq!(played(Layout::Stereo, 8000.0, 13), played(Layout::Stereo, 8000.0, 104_000));
        assert_eq!(Sweep::new(Layout::Mono, 8000.0), None);
    }
}
