//! Virtual sources against real speakers in their places.

use std::ops::RangeInclusive;

use super::Analysis;
use super::curve::{Curve, SCORED_HZ, Scale};
use super::frequencies::Frequencies;
use super::spectra::{Spectra, scale_and_delay};
use crate::acoustics::{Complex, Pair, Place, Role, Seat};
use crate::settings::Mode;
use crate::signal::{Fourier, circular, correlation_peak};

/// Where the ears follow the waveform, so that a time difference is heard.
const TIMING_HZ: RangeInclusive<f64> = 200.0..=1500.0;
/// More than any head's time difference.
const TIMING_REACH_S: f64 = 0.001;
/// More than the flight to the furthest speaker.
const ALIGNMENT_REACH_S: f64 = 0.02;
/// Over ten points to a cycle of the highest frequency scored.
const CORRELATION_SIZE: usize = 8192;

/// One input channel at the ears, against a real speaker where its virtual source stands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SourceReport {
    /// "L", "C", "Ls" and so on.
    pub name: &'static str,
    /// From -180 to 180, positive to the left.
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
    /// The power of the difference between the ear signals over that of the real ones, by third octave.
    /// One level and one delay for the whole channel are taken out first, since they do not move it.
    pub error: Curve,
    /// The same for a plain downmix, or in array mode for each channel on its own speaker if it has one.
    pub plain_error: Option<Curve>,
    /// The level that was taken out.
    pub level_db: f64,
    /// The level at both ears that remains, by Bark band.
    pub tone: Curve,
    pub cues: Cues,
    pub real_cues: Cues,
    /// Where there is a `plain_error`.
    pub plain_cues: Option<Cues>,
}

/// The differences between the ears. Both are positive for a source on the left.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cues {
    /// The mean of the third octaves from 500 Hz to 6.3 kHz.
    pub level_difference_db: f64,
    /// The peak of the cross-correlation from 200 Hz to 1.5 kHz.
    pub time_difference_us: f64,
}

impl Analysis {
    pub(super) fn source_reports(&self) -> Vec<SourceReport> {
        let grid = &self.grid;
        let playback = self.playback(Seat::default(), grid);
        let heard = playback.after(&self.filters);
        let plain = self.plain_feeds(grid).map(|feeds| playback.after(&feeds));
        let real = self.real_sources(Seat::default(), grid);
        let mut scorer = Scorer { grid, fourier: Fourier::new(CORRELATION_SIZE) };
        let report = |(input, role): (usize, &Role)| {
            let Place { azimuth_deg, elevation_deg, .. } = role.source(&self.settings)?;
            let own = |all: &Spectra| all.part(&[0, 1], &[input]);
            let real = own(&real);
            let (heard, level_db) = scorer.matched(own(&heard), &real);
            let plain = plain.as_ref().map(|plain| scorer.matched(own(plain), &real).0);
            let against_real = |scale, power: Vec<f64>| Curve::ratio(scale, grid, &power, &real.power());
            let error = |heard: &Spectra| against_real(Scale::ThirdOctaves, heard.error_power(&real));
            Some(SourceReport {
                name: role.name(),
                azimuth_deg: 180.0 - (180.0 - azimuth_deg).rem_euclid(360.0),
                elevation_deg,
                error: error(&heard),
                plain_error: plain.as_ref().map(error),
                level_db,
                tone: against_real(Scale::Bark, heard.power()),
                cues: scorer.cues(&heard),
                real_cues: scorer.cues(&real),
                plain_cues: plain.map(|plain| scorer.cues(&plain)),
            })
        };
        self.layout.roles().iter().enumerate().filter_map(report).collect()
    }

    /// The speaker of each output, in the room. LFE has none.
    pub(super) fn speakers(&self) -> Vec<Option<Place>> {
        let settings = &self.settings;
        match (settings.mode, settings.speakers) {
            (Mode::Virtual, _) => Pair::Front.speakers(settings).map(Some).into(),
            (_, Some(list)) => {
                let place =
                    |&azimuth: &f32| Some(Place::level(azimuth.into(), settings.speaker_radius.into()));
                list.azimuths_deg().iter().map(place).collect()
            }
            (_, None) => {
                let speaker =
                    |output| self.layout.roles().get(output).and_then(|role: &Role| role.speaker(settings));
                (0..self.filters.rows).map(speaker).collect()
            }
        }
    }

    /// Ears by outputs, for a head that has `moved` from the set seat.
    pub(super) fn playback(&self, moved: Seat, grid: &Frequencies) -> Spectra {
        if self.settings.mode == Mode::Headphones {
            return Spectra::flat(2, 2, grid, |ear, output| f64::from(ear == output));
        }
        let set = Seat::of(&self.settings);
        let seat = Seat {
            right_m: set.right_m + moved.right_m,
            forward_m: set.forward_m + moved.forward_m,
            yaw_deg: set.yaw_deg + moved.yaw_deg,
        };
        self.ears.hear(seat, &self.speakers(), self.settings.speaker_radius.into(), grid)
    }

    /// Ears by inputs, from real speakers around the set seat, for a head that has `moved` from it.
    pub(super) fn real_sources(&self, moved: Seat, grid: &Frequencies) -> Spectra {
        let seat = Seat { yaw_deg: f64::from(self.settings.listener_yaw) + moved.yaw_deg, ..moved };
        self.ears.hear(seat, &self.sources(), self.settings.source_distance.into(), grid)
    }

    pub(super) fn sources(&self) -> Vec<Option<Place>> {
        self.layout.roles().iter().map(|role| role.source(&self.settings)).collect()
    }

    /// Outputs by inputs without Uncross. Levels do not matter, since they are matched.
    pub(super) fn plain_feeds(&self, grid: &Frequencies) -> Option<Spectra> {
        let roles = self.layout.roles();
        let feeds = |plays: &dyn Fn(usize, usize) -> bool| {
            Spectra::flat(self.filters.rows, roles.len(), grid, |output, input| {
                f64::from(plays(output, input))
            })
        };
        match (self.settings.mode, self.settings.speakers) {
            (Mode::Array, Some(_)) => None,
            (Mode::Array, None) => Some(feeds(&|output, input| output == input)),
            _ => Some(feeds(&|output, input| match roles[input] {
                Role::Left(_) | Role::LoneLeft(_) => output == 0,
                Role::Right(_) | Role::LoneRight(_) => output == 1,
                Role::Center | Role::Middle(_) | Role::Lfe => true,
            })),
        }
    }
}

/// Works on one source at two ears, on the full grid.
struct Scorer<'a> {
    grid: &'a Frequencies,
    fourier: Fourier,
}

impl Scorer<'_> {
    /// `heard` with the level and the delay of `real`, and the level that it had.
    fn matched(&mut self, mut heard: Spectra, real: &Spectra) -> (Spectra, f64) {
        let (real_power, grid) = (real.power(), self.grid);
        let level_db = Curve::ratio(Scale::ThirdOctaves, self.grid, &heard.power(), &real_power).mean_db();
        // Weighted so that each octave has an equal say.
        let late_s = self.delay_s(&SCORED_HZ, ALIGNMENT_REACH_S, |point| {
            let at = |ear| heard.path(ear, 0)[point] * real.path(ear, 0)[point].conj();
            (at(0) + at(1)) / (real_power[point].max(1e-30) * grid.points[point].hz)
        });
        for ear in 0..2 {
            scale_and_delay(heard.path_mut(ear, 0), self.grid, 10f64.powf(-level_db / 20.0), -late_s);
        }
        (heard, level_db)
    }

    fn cues(&mut self, ears: &Spectra) -> Cues {
        let [left, right] = [0, 1].map(|ear| ears.power_of(&[(ear, 0)]));
        let cross = |point| ears.path(1, 0)[point] * Complex::conj(&ears.path(0, 0)[point]);
        Cues {
            level_difference_db: Curve::ratio(Scale::ThirdOctaves, self.grid, &left, &right).mean_db(),
            time_difference_us: 1e6 * self.delay_s(&TIMING_HZ, TIMING_REACH_S, cross),
        }
    }

    /// Where the correlation with this cross spectrum peaks.
    fn delay_s(
        &mut self,
        band_hz: &RangeInclusive<f64>,
        reach_s: f64,
        cross: impl Fn(usize) -> Complex,
    ) -> f64 {
        let (band, step_s) = (self.grid.within(band_hz), 1.0 / (self.grid.bin_hz * CORRELATION_SIZE as f64));
        let bins =
            (0..band.end).map(|point| if band.contains(&point) { cross(point) } else { Complex::ZERO });
        let reach = (reach_s / step_s) as isize;
        correlation_peak(-reach..=reach, circular(self.fourier.samples(bins))).0 * step_s
    }
}
