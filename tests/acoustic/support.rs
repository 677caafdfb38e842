//! Runs the engine and measures its filters.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use nalgebra::DMatrix;
pub use realfft::num_complex::Complex64 as Complex;
use uncross::{Engine, Head, Layout, PreparedHead, Settings};

pub const RATE_HZ: f64 = 48_000.0;

/// The default settings with some fields changed.
macro_rules! settings {
    ($($field:ident: $value:expr),* $(,)? $(; ..$base:expr)?) => {{
        #[allow(unused_mut)]
        let mut settings = [uncross::Settings::default() $(, $base)?].into_iter().last().unwrap();
        $(settings.$field = $value;)*
        settings
    }};
}
pub(crate) use settings;

/// Kept for the whole run, so that the live filters are computed once a rate.
pub fn head(rate_hz: f64) -> Arc<PreparedHead> {
    static KEPT: Mutex<Vec<Arc<PreparedHead>>> = Mutex::new(Vec::new());
    let head = PreparedHead::new(Head::built_in(), rate_hz).unwrap();
    KEPT.lock().unwrap().push(head.clone());
    head
}

pub fn engine(layout: Layout, settings: &Settings, rate_hz: f64) -> Engine {
    Engine::new(layout, head(rate_hz), settings).unwrap()
}

pub type Audio = Vec<Vec<f32>>;

pub fn process(engine: &mut Engine, audio: &mut Audio, frames: std::ops::Range<usize>) {
    let mut channels: Vec<&mut [f32]> =
        audio.iter_mut().map(|channel| &mut channel[frames.clone()]).collect();
    nice_assert_no_alloc::assert_no_alloc(|| engine.process(&mut channels));
}

/// Plays `input` while the settings follow `automation`, a function of the frame, in blocks of the sizes
/// that `block` gives. A block is split where the engine looks at its settings, as a host would split it
/// at an event.
pub fn play(
    engine: &mut Engine,
    input: &Audio,
    mut block: impl FnMut() -> usize,
    automation: impl Fn(usize) -> Settings,
) -> Audio {
    let (mut audio, frames) = (input.clone(), input[0].len());
    audio.resize(engine.channels(), vec![0.0; frames]);
    let (mut start, period) = (0, Engine::CONTROL_PERIOD);
    while start < frames {
        let settings = automation(start / period * period);
        let limit = frames.min(start + block());
        let mut events = ((start + 1).next_multiple_of(period)..limit).step_by(period);
        let end = events.find(|&frame| automation(frame) != settings).unwrap_or(limit);
        engine.set_settings(&settings);
        process(engine, &mut audio, start..end);
        start = end;
    }
    audio
}

pub fn render(layout: Layout, settings: &Settings, input: &Audio) -> Audio {
    play(&mut engine(layout, settings, RATE_HZ), input, || 512, |_| *settings)
}

pub fn noise(channels: usize, frames: usize, seed: u64) -> Audio {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..channels).map(|_| (0..frames).map(|_| random.f32() - 0.5).collect()).collect()
}

pub fn tone(hz: f64, frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| (0.25 * (TAU * hz * frame as f64 / RATE_HZ).sin()) as f32).collect()
}

pub fn power_db(power: f64) -> f64 {
    10.0 * power.max(1e-30).log10()
}

pub fn spectrum(samples: impl Iterator<Item = f64>, size: usize) -> Vec<Complex> {
    let transform = uncross_fft::double::forward(size);
    let (mut input, mut output) = (transform.make_input_vec(), transform.make_output_vec());
    input.iter_mut().zip(samples).for_each(|(slot, sample)| *slot = sample);
    transform.process(&mut input, &mut output).unwrap();
    output
}

/// The engine's filter matrix, with the reported latency taken out.
pub struct Filters {
    /// By input, then output.
    pub taps: Vec<Audio>,
    pub latency: usize,
    spectra: Vec<Vec<Vec<Complex>>>,
    step_hz: f64,
}

impl Filters {
    pub fn of(layout: Layout, settings: &Settings) -> Self {
        Self::at_rate(layout, settings, RATE_HZ)
    }

    pub fn at_rate(layout: Layout, settings: &Settings, rate_hz: f64) -> Self {
        Self::of_engine(&mut engine(layout, settings, rate_hz), layout, rate_hz)
    }

    pub fn of_engine(engine: &mut Engine, layout: Layout, rate_hz: f64) -> Self {
        let (latency, frames) = (engine.latency_samples(), engine.latency_samples() + engine.tail_samples());
        let respond = |input: usize| {
            let mut audio = vec![vec![0.0; frames]; engine.channels()];
            audio[input][0] = 1.0;
            engine.reset();
            process(engine, &mut audio, 0..frames);
            audio
        };
        let taps: Vec<Audio> = (0..layout.channels()).map(respond).collect();
        let size = ((rate_hz / 8.0) as usize).next_power_of_two();
        let transform = |taps: &Vec<f32>| {
            let mut padded: Vec<f64> = taps.iter().copied().map(f64::from).collect();
            padded.resize(size, 0.0);
            padded.rotate_left(latency);
            spectrum(padded.into_iter(), size)
        };
        let spectra = taps.iter().map(|outputs| outputs.iter().map(transform).collect()).collect();
        Self { taps, latency, spectra, step_hz: rate_hz / size as f64 }
    }

    /// The measured frequencies in a range, which are at most 8 Hz apart.
    pub fn frequencies(&self, range_hz: RangeInclusive<f64>) -> impl Iterator<Item = f64> + use<> {
        let (step_hz, top) = (self.step_hz, self.spectra[0][0].len() - 1);
        let bins =
            (range_hz.start() / step_hz).ceil() as usize..=top.min((range_hz.end() / step_hz) as usize);
        bins.map(move |bin| bin as f64 * step_hz)
    }

    pub fn nearest_hz(&self, hz: f64) -> f64 {
        (hz / self.step_hz).round() * self.step_hz
    }

    /// Rows are outputs and columns inputs.
    pub fn at(&self, hz: f64) -> DMatrix<Complex> {
        let bin = (hz / self.step_hz).round() as usize;
        DMatrix::from_fn(self.spectra[0].len(), self.spectra.len(), |output, input| {
            self.spectra[input][output][bin]
        })
    }

    /// The part between the channels `left` and `left + 1`.
    pub fn pair_at(&self, left: usize, hz: f64) -> DMatrix<Complex> {
        self.at(hz).view((left, left), (2, 2)).into_owned()
    }

    pub fn mean(&self, range_hz: RangeInclusive<f64>, value: impl Fn(f64) -> f64) -> f64 {
        self.frequencies(range_hz.clone()).map(value).sum::<f64>() / self.frequencies(range_hz).count() as f64
    }

    pub fn worst(&self, range_hz: RangeInclusive<f64>, value: impl Fn(f64) -> f64) -> f64 {
        self.frequencies(range_hz).map(value).reduce(f64::max).unwrap()
    }

    /// An input's power in all outputs together, at the frequency where it is greatest.
    pub fn peak_level_db(&self, input: usize) -> f64 {
        let power = |bin: usize| self.spectra[input].iter().map(|spectrum| spectrum[bin].norm_sqr()).sum();
        power_db((0..self.spectra[0][0].len()).map(power).fold(0.0, f64::max))
    }

    /// The largest gain that any input signal can meet.
    pub fn boost_db(&self) -> f64 {
        let peak = self.frequencies(0.0..=20_000.0).map(|hz| self.at(hz)).fold(0.0, |peak: f64, matrix| {
            // A matrix's largest gain is at most its Frobenius norm, which is far quicker to find.
            if matrix.norm() > peak { peak.max(largest_gain(&matrix)) } else { peak }
        });
        2.0 * power_db(peak)
    }
}

pub fn largest_gain(matrix: &DMatrix<Complex>) -> f64 {
    matrix.singular_values().max()
}

/// The third octaves from 500 Hz to 6.3 kHz.
pub fn third_octaves() -> impl Iterator<Item = RangeInclusive<f64>> {
    (-3..9).map(|band| third_octave(1000.0 * 2f64.powf(f64::from(band) / 3.0)))
}

pub fn third_octave(hz: f64) -> RangeInclusive<f64> {
    hz / 2f64.powf(1.0 / 6.0)..=hz * 2f64.powf(1.0 / 6.0)
}

/// Asserts a comparison and prints the figure, which `--nocapture` shows.
macro_rules! claim {
    ($value:expr, $relation:tt $limit:expr, $($what:tt)+) => {{
        let (value, limit, what): (f64, f64, String) = ($value, $limit, format!($($what)+));
        println!("{what}: {value:.2} ({} {limit:.2})", stringify!($relation));
        assert!(value $relation limit, "{what}: {value} is not {} {limit}", stringify!($relation));
    }};
}
pub(crate) use claim;

pub fn peak_index(samples: &[f32]) -> usize {
    (0..samples.len()).max_by(|&one, &other| samples[one].abs().total_cmp(&samples[other].abs())).unwrap()
}

pub fn largest_difference(one: &[Vec<f32>], other: &[Vec<f32>], from_frame: usize) -> f64 {
    let samples = one.iter().zip(other).flat_map(|(one, other)| one.iter().zip(other).skip(from_frame));
    samples.map(|(one, other)| f64::from(one - other).abs()).fold(0.0, f64::max)
}
