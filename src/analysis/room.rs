//! Separation in a measured room, by how long after the direct sound one goes on listening.

use std::ops::RangeInclusive;

use super::Analysis;
use super::frequencies::Frequencies;
use super::impulses::Impulses;
use super::pairs::name_of;
use super::separation::separation;
use super::spectra::{Spectra, scale_and_delay};
use crate::acoustics::SPEED_OF_SOUND_M_S;
use crate::signal::Fourier;

const DIRECT_S: f64 = 0.004;
const EARLY_S: f64 = 0.02;
/// A window fades out over this last part of its length.
const FADE: f64 = 0.3;
/// What comes up to this long before the direct sound counts with it: the filters' own rise, above all.
const LEAD_S: f64 = 0.1;
/// More than any filter lasts.
const TAIL_S: f64 = 0.05;
/// The direct sound begins at the first sample that reaches this share of the peak.
const ONSET: f32 = 0.25;
/// About 7 cm to either side with speakers at 30 degrees, in steps of 3.5 mm.
const SEAT_STEPS: RangeInclusive<i32> = -20..=20;
const SEAT_STEP_S: f64 = 10e-6;
const RATES_HZ: RangeInclusive<u32> = 8000..=384_000;
const LONGEST_S: f64 = 10.0;
/// Windows are applied at this rate, whatever those of the room and the filters.
const WINDOW_RATE_HZ: usize = 48_000;

/// The impulse responses from two speakers to two ears.
pub struct Room {
    /// Every transform lasts this long, so that all rates have the same bins.
    seconds: usize,
    grid: Frequencies,
    /// Ears by speakers, with time zero at the first arrival.
    paths: Spectra,
}

/// Why audio is not a [`Room`].
#[derive(Debug, thiserror::Error)]
pub enum RoomError {
    #[error(
        "a room has 4 channels, the impulse responses from the left speaker to the left and the right ear and \
         then those from the right speaker, but this has {0}"
    )]
    Channels(usize),
    #[error("the sample rate is {0} Hz, but must be from 8000 to 384000 Hz")]
    Rate(u32),
    #[error("it lasts {0:.0} s, but impulse responses of at most {LONGEST_S} s are needed, not a recording")]
    TooLong(f64),
    #[error("channel {0} is silent")]
    Silent(usize),
}

/// The mean separation from 500 Hz to 6.3 kHz, of what arrives within each time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrivals {
    /// 4 ms.
    pub direct_db: f64,
    /// 20 ms.
    pub early_db: f64,
    pub whole_db: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RoomReport {
    pub plain: Arrivals,
    /// Where the listener sat.
    pub processed: Arrivals,
    /// Where the direct sound is separated best, as a tracker or the ear would find it.
    pub best_seat: Arrivals,
    /// How much later the left speaker is heard there.
    pub left_later_s: f64,
}

impl Room {
    pub fn new(rate_hz: u32, channels: &[Vec<f32>]) -> Result<Self, RoomError> {
        if channels.len() != 4 {
            return Err(RoomError::Channels(channels.len()));
        }
        if !RATES_HZ.contains(&rate_hz) {
            return Err(RoomError::Rate(rate_hz));
        }
        let length_s = channels[0].len() as f64 / f64::from(rate_hz);
        if length_s > LONGEST_S {
            return Err(RoomError::TooLong(length_s));
        }
        if let Some(index) = channels.iter().position(|taps| taps.iter().all(|&tap| tap == 0.0)) {
            return Err(RoomError::Silent(index + 1));
        }
        let peak = channels.iter().flatten().fold(0.0, |peak, tap| tap.abs().max(peak));
        let onsets = channels.iter().filter_map(|taps| taps.iter().position(|tap| tap.abs() > ONSET * peak));
        let scaled = |taps: &Vec<f32>| taps.iter().map(|tap| tap / peak).collect();
        let taps = channels.chunks(2).map(|ears| ears.iter().map(scaled).collect()).collect();
        let seconds = (length_s + LEAD_S + TAIL_S).ceil() as usize;
        let grid = Frequencies::of_transform(rate_hz.into(), seconds * rate_hz as usize);
        let paths = Impulses { taps, latency_samples: onsets.min().unwrap_or(0) }.spectra(&grid);
        Ok(Self { seconds, grid, paths })
    }

    #[cfg(feature = "internals")]
    pub(super) fn grid(&self) -> &Frequencies {
        &self.grid
    }

    /// `filters` are on `grid`, which has the room's bins up to some frequency.
    pub(super) fn score(&self, filters: &Spectra, grid: &Frequencies) -> RoomReport {
        let (paths, mut fourier) = (self.paths.on(grid), Fourier::new(self.seconds * WINDOW_RATE_HZ));
        let heard = |left_later_s: f64| {
            let mut moved = paths.clone();
            (0..2).for_each(|ear| scale_and_delay(moved.path_mut(ear, 0), grid, 1.0, left_later_s));
            moved.after(filters)
        };
        let mut within_db =
            |heard: &Spectra, length_s| separation(&windowed(heard, length_s, &mut fourier), grid).mean_db();
        let seats = SEAT_STEPS.map(|step| SEAT_STEP_S * f64::from(step));
        // Of seats that are alike to a hundredth of a decibel, as all are with no processing, the nearest wins.
        let scored =
            seats.map(|later_s| (within_db(&heard(later_s), DIRECT_S) - 50.0 * later_s.abs(), later_s));
        let (_, left_later_s) = scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let [plain, processed, best_seat] =
            [&paths, &heard(0.0), &heard(left_later_s)].map(|heard| Arrivals {
                direct_db: within_db(heard, DIRECT_S),
                early_db: within_db(heard, EARLY_S),
                whole_db: separation(heard, grid).mean_db(),
            });
        RoomReport { plain, processed, best_seat, left_later_s }
    }
}

/// What arrives until `length_s` after time zero.
fn windowed(heard: &Spectra, length_s: f64, fourier: &mut Fourier) -> Spectra {
    let (mut kept, rate_hz) = (heard.clone(), WINDOW_RATE_HZ as f64);
    let late = fourier.size() - (LEAD_S * rate_hz) as usize;
    for (ear, input) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let path = kept.path_mut(ear, input);
        for (tap, sample) in fourier.samples(path.iter().copied())[..late].iter_mut().enumerate() {
            *sample *= ((1.0 - tap as f64 / rate_hz / length_s) / FADE).clamp(0.0, 1.0);
        }
        path.copy_from_slice(&fourier.spectrum_of_edited()[..path.len()]);
    }
    kept
}

impl Analysis {
    /// Plays the pair of this name in a room. Beside the report is how far to the right its best seat is, in
    /// centimetres. `None` if no such pair cancels.
    pub(crate) fn in_room(&self, room: &Room, pair_name: &str) -> Option<(RoomReport, f64)> {
        let canceller = self.cancellers.iter().find(|canceller| name_of(canceller.pair) == pair_name)?;
        let own =
            Frequencies::of_transform(self.rate_hz, (room.seconds as f64 * self.rate_hz).round() as usize);
        let narrower = if own.points.len() < room.grid.points.len() { &own } else { &room.grid };
        let report = room.score(&canceller.impulses.spectra(&own).on(narrower), narrower);
        let leftward = canceller.pair.speakers(&self.settings)[0].azimuth_deg.to_radians().sin();
        Some((report, 100.0 * report.left_later_s * SPEED_OF_SOUND_M_S / (2.0 * leftward)))
    }
}
