//! A simulated listener who sways 8 cm to each side every 4 s, before speakers at 30 degrees and 1.7 m. The
//! tracker sends 30 poses a second, each 50 ms old and with 2 mm of jitter on each axis.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use realfft::num_complex::Complex64 as Complex;
use uncross::{Engine, EngineKind, Head, Layout, Mode, Parameter as P, PreparedHead, Settings};

use crate::host::Audio;
use crate::rig::*;
use crate::signals::*;

const SWAY_CM: f64 = 8.0;
const PERIOD: usize = 4 * RATE_HZ as usize;
const FRAME: usize = 2048;
/// The first half second is left out, and then two sways count.
const FIRST: usize = PERIOD / 8;
const LENGTH: usize = FIRST + 2 * PERIOD + FRAME;

fn right_cm(sway_cm: f64, time_s: f64) -> f64 {
    sway_cm * (TAU * time_s / 4.0).sin()
}

fn tracked(settings: &Settings, input: &Audio, sway_cm: f64) -> Audio {
    let mut random = fastrand::Rng::with_seed(13);
    let mut jitter_cm = || 0.2 * (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos();
    Rig::new(Layout::Stereo, settings).play(input, |time_s| {
        Some(opentrack([
            jitter_cm() - right_cm(sway_cm, time_s - 0.05),
            jitter_cm(),
            jitter_cm(),
            0.0,
            0.0,
            0.0,
        ]))
    })
}

fn spectrum(samples: &[f32], window: impl Fn(f64) -> f64) -> Vec<Complex> {
    let transform = uncross_fft::double::forward(samples.len());
    let weighted =
        |(index, &sample): (usize, &f32)| f64::from(sample) * window(index as f64 / samples.len() as f64);
    let (mut input, mut output) =
        (samples.iter().enumerate().map(weighted).collect::<Vec<_>>(), transform.make_output_vec());
    transform.process(&mut input, &mut output).unwrap();
    output
}

/// Where a speaker is, for a head that has moved: forward is real, and left imaginary.
fn speaker_m(speaker: usize, right_cm: f64) -> Complex {
    Complex::from_polar(1.7, [30f64, -30.0][speaker].to_radians()) + Complex::I * right_cm / 100.0
}

/// A measured head's responses: for each half centimetre of the sway, by speaker and ear.
struct Listener(Vec<[[Vec<Complex>; 2]; 2]>);

impl Listener {
    fn new(head: Arc<Head>) -> Self {
        let mut settings = settings(&[(P::Mode, Mode::Headphones as usize as f32)]);
        let mut engine =
            Engine::new(Layout::Mono, PreparedHead::new(head, RATE_HZ).unwrap(), &settings).unwrap();
        let mut ears = |speaker: usize, right_cm: f64| {
            settings.source_azimuth = speaker_m(speaker, right_cm).arg().to_degrees() as f32;
            engine.reset();
            engine.set_settings(&settings);
            let mut ears = [[0.0; FRAME]; 2];
            ears[0][0] = 1.0;
            engine.process(&mut ears.each_mut().map(|ear| &mut ear[..]));
            ears.map(|ear| spectrum(&ear, |_| 1.0))
        };
        Self((-16..=16).map(|step| [0, 1].map(|speaker| ears(speaker, 0.5 * f64::from(step)))).collect())
    }

    /// The mean over the third octaves from 500 Hz to 6.3 kHz, of energies that are summed over the whole time.
    /// `outputs` are those for noise on the left input, and on the right.
    fn separation_db(&self, outputs: &[Audio; 2], sway_cm: f64) -> f64 {
        let mut energies = [[0.0; 2]; 12];
        for (side, output) in outputs.iter().enumerate() {
            for start in (FIRST..LENGTH - FRAME).step_by(FRAME / 2) {
                let x_cm = right_cm(sway_cm, (start + FRAME / 2) as f64 / RATE_HZ + 1.7 / 343.0);
                let paths = &self.0[(2.0 * (x_cm + SWAY_CM)).round() as usize];
                let feeds = [0, 1].map(|speaker| {
                    spectrum(&output[speaker][start..][..FRAME], |at| (PI * at).sin().powi(2))
                });
                for bin in 1..FRAME / 2 {
                    let hz = bin as f64 * RATE_HZ / FRAME as f64;
                    let Some(band) = usize::try_from((3.0 * (hz / 500.0).log2()).round() as i32)
                        .ok()
                        .filter(|&band| band < 12)
                    else {
                        continue;
                    };
                    let arriving = [0, 1].map(|speaker| {
                        let distance_m = speaker_m(speaker, x_cm).norm();
                        feeds[speaker][bin]
                            * Complex::from_polar(1.0 / distance_m, -TAU * hz * distance_m / 343.0)
                    });
                    for ear in 0..2 {
                        energies[band][ear ^ side] +=
                            (arriving[0] * paths[0][ear][bin] + arriving[1] * paths[1][ear][bin]).norm_sqr();
                    }
                }
            }
        }
        energies.iter().map(|[near, far]| 10.0 * (near / far).log10()).sum::<f64>() / 12.0
    }
}

/// Prints the mean over these heads of each figure.
fn assert_sway_costs_little(heads: &[Arc<Head>]) {
    let listeners: Vec<Listener> = heads.iter().cloned().map(Listener::new).collect();
    let inputs = [0, 1].map(|side| {
        let mut input = noise(Layout::Stereo, LENGTH);
        input[1 - side].fill(0.0);
        input
    });
    for &engine in EngineKind::ALL {
        let settings = settings(&[(P::Engine, engine as usize as f32)]);
        let fixed = inputs
            .each_ref()
            .map(|input| reference(Layout::Stereo, Head::built_in(), RATE_HZ, settings, input, &[]));
        let [resting, following] =
            [0.0, SWAY_CM].map(|sway_cm| inputs.each_ref().map(|input| tracked(&settings, input, sway_cm)));
        let cases = [(&fixed, 0.0), (&resting, 0.0), (&following, SWAY_CM), (&fixed, SWAY_CM)];
        let scores: Vec<[f64; 4]> = listeners
            .iter()
            .map(|listener| cases.map(|(outputs, sway_cm)| listener.separation_db(outputs, sway_cm)))
            .collect();
        let means = [0, 1, 2, 3]
            .map(|case| scores.iter().map(|score| score[case]).sum::<f64>() / scores.len() as f64);
        let worst = scores.iter().map(|score| score[0] - score[2]).fold(0.0, f64::max);
        println!(
            "{engine:?}: still, still and tracked, swaying and tracked, swaying: {means:.1?} dB; worst loss {worst:.1} dB"
        );
        let [still, resting, _, untracked] = means;
        assert!(worst <= 2.5 && still - resting < 0.2 && still - untracked > 5.0);
    }
}

#[test]
fn a_tracked_listener_who_sways_stays_within_2_5_db_of_a_still_one() {
    assert_sway_costs_little(&[Head::built_in()]);
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn so_does_each_public_head() {
    let folder = std::path::Path::new(&std::env::var_os("UNCROSS_TEST_DATA").unwrap()).join("heads");
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let heads: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|it| it == "sofa"))
        .map(|path| Arc::new(Head::from_sofa(&path).unwrap()))
        .collect();
    assert!(heads.len() >= 7);
    assert_sway_costs_little(&heads);
}

/// The share of a 1 kHz tone's energy that lands more than 500 Hz from it, over one sway.
fn splatter_db(settings: &Settings, sway_cm: f64) -> f64 {
    let tone = (0..FIRST + PERIOD)
        .map(|frame| 0.25 * (TAU * 1000.0 * frame as f64 / RATE_HZ).sin() as f32)
        .collect();
    let (mut far, mut total) = (0.0, 0.0);
    for channel in tracked(settings, &vec![tone, vec![0.0; FIRST + PERIOD]], sway_cm) {
        let flat_top = |at: f64| (0.5 * PI * (at.min(1.0 - at) / 0.03).min(1.0)).sin().powi(4);
        for (bin, value) in spectrum(&channel[FIRST..], flat_top).iter().enumerate() {
            total += value.norm_sqr();
            if (bin as f64 * RATE_HZ / PERIOD as f64 - 1000.0).abs() > 500.0 {
                far += value.norm_sqr();
            }
        }
    }
    10.0 * (far / total).log10()
}

#[test]
fn a_tone_stays_pure_under_that_motion_and_on_the_way_out_of_reach_and_back() {
    for (&engine, mode) in EngineKind::ALL
        .iter()
        .flat_map(|engine| [Mode::Cancel, Mode::Virtual, Mode::Array].map(|mode| (engine, mode)))
    {
        let settings = settings(&[
            (P::Engine, engine as usize as f32),
            (P::Mode, mode as usize as f32),
            (P::SourceAngle, 45.0),
        ]);
        let [swaying, leaving] = [SWAY_CM, 80.0].map(|sway_cm| splatter_db(&settings, sway_cm));
        println!("{engine:?}, {mode:?}: {swaying:.1} dB; out of reach and back {leaving:.1} dB");
        assert!(swaying < -65.0 && leaving < -55.0);
    }
}
