//! For the tool that draws the manual's figures.

use std::error::Error;
use std::path::{Path, PathBuf};

use super::{Job, Sweep, calibrate};
use crate::acoustics::{Calibration, Complex, Layout};
use crate::audio_file::{Audio, read_whole};
use crate::settings::Settings;
use crate::signal::Fourier;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// -40 dB, under the rms of a simulated recording.
const NOISE_SHARE: f64 = 0.01;

/// As `uncross calibrate --sweep --plot`: the calibration, and its report as SVG.
pub fn calibrate_files(recording: &Path, sweep: &Path, settings: &Settings) -> Result<(Calibration, String)> {
    let (recording, sweep) = (&read_whole(recording)?, Some(&read_whole(sweep)?));
    let (calibration, report) =
        calibrate(Job { recording, sweep, name: "", settings, is_cancelled: &|| false })?;
    Ok((calibration, report.to_svg("Calibration: a person at home")))
}

/// From our sweep, played through the responses of the front pair and then, if given, of the surrounds.
pub fn calibrate_in_room(responses: &[PathBuf], settings: &Settings) -> Result<Calibration> {
    let pairs: Vec<Audio> = responses.iter().map(|path| read_whole(path)).collect::<Result<_>>()?;
    let (rate_hz, layout) = (pairs[0].rate_hz, [Layout::Stereo, Layout::Quad][pairs.len() - 1]);
    let sweep = Sweep::new(layout, rate_hz.into()).ok_or("no pair of speakers")?;
    let mut played = vec![vec![0.0; sweep.frames()]; layout.channels()];
    sweep.write(0, &mut played.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());

    let paths: Vec<&Vec<f32>> = pairs.iter().flat_map(|pair| &pair.channels).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut at_ear = |ear: usize| -> Vec<f32> {
        let heard = mixed(played.iter().zip(paths[ear..].iter().copied().step_by(2)), sweep.frames());
        let rms = (heard.iter().map(|sample| sample * sample).sum::<f64>() / heard.len() as f64).sqrt();
        let noise_width = NOISE_SHARE * rms * 12f64.sqrt();
        heard.iter().map(|sample| (sample + noise_width * (random.f64() - 0.5)) as f32).collect()
    };
    // Stating a rate that is 125 ppm too high makes a recorder whose clock drifts.
    let recording = &Audio { rate_hz: rate_hz + rate_hz / 8000, channels: vec![at_ear(0), at_ear(1)] };
    Ok(calibrate(Job { recording, sweep: None, name: "", settings, is_cancelled: &|| false })?.0)
}

/// The sum of signals that each pass their own response.
fn mixed<'a>(signals: impl Iterator<Item = (&'a Vec<f32>, &'a Vec<f32>)>, frames: usize) -> Vec<f64> {
    let mut fourier = Fourier::new(frames.next_power_of_two());
    let mut sum = vec![Complex::ZERO; fourier.size() / 2 + 1];
    for (signal, response) in signals {
        let [signal, response] = [signal, response]
            .map(|samples| fourier.spectrum(samples.iter().copied().map(f64::from)).to_vec());
        sum.iter_mut().zip(signal.iter().zip(response)).for_each(|(sum, (one, other))| *sum += one * other);
    }
    fourier.samples(sum)[..frames].into()
}
