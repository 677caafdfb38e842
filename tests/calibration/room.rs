//! A listener with Brown and Duda's head shadow and a notch in each ear, between speakers in a room.

use std::f64::consts::{FRAC_PI_2, TAU};

use realfft::num_complex::Complex64 as Complex;
use uncross::{Engine, Layout, PreparedHead, Settings};

pub type Audio = Vec<Vec<f32>>;

const SPEED_OF_SOUND_M_S: f64 = 343.0;
/// The shadow adds a delay of its own, so a small head has the delays of most people.
const HEAD_RADIUS_M: f64 = 0.078;

#[derive(Clone)]
pub struct Room {
    /// For each channel.
    pub azimuths_deg: Vec<f64>,
    pub gains: Vec<f64>,
    pub right_m: f64,
    pub yaw_deg: f64,
    /// The gain and the extra path of a reflection of the first speaker.
    pub echo: (f64, f64),
}

impl Room {
    pub fn new(azimuths_deg: &[f64]) -> Self {
        let gains = vec![1.0; azimuths_deg.len()];
        Self { azimuths_deg: azimuths_deg.into(), gains, right_m: 0.0, yaw_deg: 0.0, echo: (0.0, 0.0) }
    }

    pub fn stereo(angle_deg: f64) -> Self {
        Self::new(&[angle_deg, -angle_deg])
    }

    pub fn path(&self, ear: usize, speaker: usize, hz: f64) -> Complex {
        // The real axis points forward and the imaginary one to the left.
        let seen =
            Complex::from_polar(1.7, self.azimuths_deg[speaker].to_radians()) + Complex::I * self.right_m;
        let from_ear = (seen.arg() - (self.yaw_deg + [90.0, -90.0][ear]).to_radians()).cos().acos();
        let round_m =
            HEAD_RADIUS_M * if from_ear < FRAC_PI_2 { -from_ear.cos() } else { from_ear - FRAC_PI_2 };
        let after = |path_m: f64| Complex::cis(-TAU * hz * path_m / SPEED_OF_SOUND_M_S);

        let corner = Complex::I * TAU * hz * HEAD_RADIUS_M / (2.0 * SPEED_OF_SOUND_M_S);
        let shadow = (1.0 + (1.05 + 0.95 * (1.2 * from_ear).cos()) * corner) / (1.0 + corner);
        let pinna = 1.0 + 0.4 * corner / (1.0 + corner) * after([0.03, 0.05][ear] + 0.02 * from_ear);
        let echo = if speaker == 0 { 1.0 + self.echo.0 * after(self.echo.1) } else { Complex::ONE };
        self.gains[speaker] / seen.norm() * after(seen.norm() + round_m) * shadow * pinna * echo
    }

    /// What the two ears get from the speakers' channels.
    pub fn hear(&self, channels: &Audio, rate_hz: f64) -> Audio {
        let size = channels[0].len().next_power_of_two();
        let spectra: Vec<_> = channels.iter().map(|channel| spectrum(channel, size)).collect();
        let at_ear = |ear: usize| {
            let bin = |bin: usize| -> Complex {
                let hz = bin as f64 * rate_hz / size as f64;
                spectra.iter().enumerate().map(|(speaker, it)| it[bin] * self.path(ear, speaker, hz)).sum()
            };
            let mut bins: Vec<Complex> = (0..size / 2).map(bin).chain([Complex::ZERO]).collect();
            let mut samples = vec![0.0; size];
            uncross_fft::double::inverse(size).process(&mut bins, &mut samples).unwrap();
            samples[..channels[0].len()].iter().map(|sample| (sample / size as f64) as f32).collect()
        };
        vec![at_ear(0), at_ear(1)]
    }

    /// The mean over the third octaves from 500 Hz to 6.3 kHz, for the pair from channel `left`.
    pub fn separation_db(&self, filters: &Filters, left: usize) -> f64 {
        let band_db = |step: i32| {
            let [low_hz, high_hz] = [-0.5, 0.5].map(|side| 1000.0 * ((f64::from(step) + side) / 3.0).exp2());
            let power = |cross: usize| -> f64 {
                let hertz = (0..30).map(|point| low_hz + (high_hz - low_hz) * f64::from(point) / 30.0);
                let both = |hz| {
                    (0..2)
                        .map(|side| self.at_ear(filters, left + side, side ^ cross, hz).norm_sqr())
                        .sum::<f64>()
                };
                hertz.map(both).sum()
            };
            10.0 * (power(0) / power(1)).log10()
        };
        (-3..9).map(band_db).sum::<f64>() / 12.0
    }

    pub fn at_ear(&self, filters: &Filters, input: usize, ear: usize, hz: f64) -> Complex {
        (0..self.gains.len())
            .map(|speaker| self.path(ear, speaker, hz) * filters.at(input, speaker, hz))
            .sum()
    }
}

fn spectrum(samples: &[f32], size: usize) -> Vec<Complex> {
    let mut padded: Vec<f64> = samples.iter().copied().map(f64::from).collect();
    padded.resize(size, 0.0);
    let mut bins = vec![Complex::ZERO; size / 2 + 1];
    uncross_fft::double::forward(size).process(&mut padded, &mut bins).unwrap();
    bins
}

/// An engine's filters, by input and output, with a bin for each hertz.
#[derive(PartialEq)]
pub struct Filters(Vec<Vec<Vec<Complex>>>);

impl Filters {
    pub fn of(layout: Layout, head: &std::sync::Arc<PreparedHead>, settings: &Settings) -> Self {
        let mut engine = Engine::new(layout, head.clone(), settings).unwrap();
        let size = head.rate_hz() as usize;
        let respond = |input: usize| {
            let mut audio = vec![vec![0.0; size / 8]; layout.channels()];
            audio[input][0] = 1.0;
            engine.reset();
            engine.process(&mut audio.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
            audio.iter().map(|taps| spectrum(taps, size)).collect()
        };
        Self((0..layout.channels()).map(respond).collect())
    }

    pub fn at(&self, input: usize, output: usize, hz: f64) -> Complex {
        let (bins, below) = (&self.0[input][output], hz as usize);
        bins[below] + hz.fract() * (bins[below + 1] - bins[below])
    }

    /// The largest gain that any stereo signal meets.
    pub fn boost_db(&self) -> f64 {
        let gain = |hz: u32| {
            nalgebra::Matrix2::from_fn(|output, input| self.at(input, output, hz.into()))
                .singular_values()
                .max()
        };
        20.0 * (20..20_000).step_by(5).map(gain).fold(0.0, f64::max).log10()
    }
}
