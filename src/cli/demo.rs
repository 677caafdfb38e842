//! `uncross demo`: a short piece, plain and then processed, to try a set-up by.

use std::f32::consts::TAU;
use std::path::PathBuf;

use super::channels::Labelling;
use super::settings::{SettingsArgs, Setup, tell_notices};
use super::{Result, output, report};
use crate::acoustics::Layout;
use crate::engine::{Engine, PreparedHead};
use crate::settings::{Mode, Settings};

const RATE_HZ: u32 = 48_000;
const BEAT_FRAMES: usize = RATE_HZ as usize / 4;
/// Of each half. Its last beats are for the notes to die away.
const FRAMES: usize = 20 * BEAT_FRAMES;
const NOTE_FRAMES: usize = 4 * BEAT_FRAMES;

/// That of the louder half. It is quieter than most music, since the volume is not yet set for it.
const PEAK: f32 = 0.25;

/// The gains of the left and right channel.
const LEFT: [f32; 2] = [1.0, 0.0];
const RIGHT: [f32; 2] = [0.0, 1.0];
const MIDDLE: [f32; 2] = [0.707, 0.707];

/// Each phrase's first beat, place, and notes in semitones above the A of 440 Hz.
const PHRASES: [(usize, [f32; 2], &[f32]); 3] = [
    (0, LEFT, &[0.0, 4.0, 7.0, 12.0]),
    (6, RIGHT, &[2.0, 5.0, 9.0, 14.0]),
    (12, MIDDLE, &[7.0, 4.0, 2.0, 0.0]),
];

#[derive(clap::Args)]
pub(super) struct Args {
    /// The WAV or FLAC file to write
    #[arg(value_name = "OUT.wav")]
    file: PathBuf,

    #[command(flatten)]
    settings: SettingsArgs,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let setup = args.settings.resolve()?;
    tell_notices(&setup.head, Layout::Stereo, &setup.settings);
    let piece = piece();
    let mut halves = [plain(&piece, &setup.settings), processed(&piece, &setup)?];
    // The louder of two sounds is taken for the better one.
    for half in &mut halves {
        let energy: f32 = half.iter().flatten().map(|sample| sample * sample).sum();
        half.iter_mut().flatten().for_each(|sample| *sample /= energy.sqrt().max(f32::MIN_POSITIVE));
    }
    let gain = PEAK / halves.iter().flatten().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
    let [first, second] = halves;
    let joined =
        |(first, second): (&Vec<f32>, &Vec<f32>)| first.iter().chain(second).map(|it| it * gain).collect();
    let channels: Vec<Vec<f32>> = first.iter().zip(&second).map(joined).collect();
    let planes: Vec<&[f32]> = channels.iter().map(Vec::as_slice).collect();
    output::write_planes(&args.file, RATE_HZ, Labelling::default(), &planes)?;
    report(&args.file, guide(&setup.settings))
}

/// Plucked notes, each with the hiss of a shaker: sudden and wide in spectrum, and so easy to place.
fn piece() -> [Vec<f32>; 2] {
    let mut noise = fastrand::Rng::with_seed(1);
    let mut channels = [vec![0.0; FRAMES], vec![0.0; FRAMES]];
    for (first_beat, gains, notes) in PHRASES {
        for (beat, semitones) in (first_beat..).zip(notes) {
            let (pitch_hz, mut hiss) = (440.0 * (semitones / 12.0).exp2(), 0.0);
            for frame in 0..NOTE_FRAMES {
                let time_s = frame as f32 / RATE_HZ as f32;
                // Higher partials are weaker, and die sooner.
                let partial =
                    |n: f32| (TAU * n * pitch_hz * time_s).sin() * (-(5.0 + 2.0 * n) * time_s).exp() / n;
                hiss += 0.5 * (2.0 * noise.f32() - 1.0 - hiss);
                let sound =
                    (1..=8).map(|n| partial(n as f32)).sum::<f32>() + 2.0 * hiss * (-25.0 * time_s).exp();
                let envelope = (time_s / 0.002).min(1.0) * (1.0 - frame as f32 / NOTE_FRAMES as f32);
                for (channel, gain) in channels.iter_mut().zip(gains) {
                    channel[beat * BEAT_FRAMES + frame] += gain * envelope * sound;
                }
            }
        }
    }
    channels
}

/// An array plays it on the two speakers that are nearest to the sources.
fn plain(piece: &[Vec<f32>; 2], settings: &Settings) -> Vec<Vec<f32>> {
    let Some(list) = settings.speakers.filter(|_| settings.mode == Mode::Array) else {
        return piece.to_vec();
    };
    let mut channels = vec![vec![0.0; FRAMES]; list.azimuths_deg().len()];
    let mut taken = None;
    for (side, source_deg) in piece.iter().zip([settings.source_angle, -settings.source_angle]) {
        let nearness = |&speaker: &usize| (list.azimuths_deg()[speaker] - source_deg).to_radians().cos();
        let free = (0..channels.len()).filter(|&speaker| Some(speaker) != taken);
        taken = free.max_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        channels[taken.unwrap_or_default()].clone_from(side);
    }
    channels
}

fn processed(piece: &[Vec<f32>; 2], setup: &Setup) -> Result<Vec<Vec<f32>>> {
    let head = PreparedHead::new(setup.head.clone(), RATE_HZ.into())?;
    let mut engine = Engine::new(Layout::Stereo, head, &setup.settings)?;
    let (latency, mut channels) = (engine.latency_samples(), piece.to_vec());
    channels.resize(engine.channels(), Vec::new());
    channels.iter_mut().for_each(|channel| channel.resize(latency + FRAMES, 0.0));
    engine.process(&mut channels.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    Ok(channels[..Layout::Stereo.outputs(&setup.settings)].iter().map(|it| it[latency..].to_vec()).collect())
}

fn guide(settings: &Settings) -> String {
    let (angle, radius, source) = (settings.speaker_angle, settings.speaker_radius, settings.source_angle);
    let seat = format!(
        "Sit between the speakers, {radius} m from each, with each {angle:.0} degrees from straight ahead."
    );
    let at_sources = format!("about {source:.0} degrees to each side");
    let check = "Check --speaker-angle or --speaker-spacing, move your head slowly from side to side,\n\
                 and turn off any other spatial or surround effect.";
    let (place, plain, processed, remedy) = match settings.mode {
        Mode::Cancel => {
            (&*seat, "at the speakers", "well outside the speakers, towards your ears".into(), check)
        }
        Mode::Virtual if (source - angle).abs() < 5.0 => (
            &*seat,
            "at the speakers",
            "much the same, since the virtual speakers are where the real ones are".into(),
            "That is right. Add --source-angle 70 to hear them move.",
        ),
        Mode::Virtual => {
            (&*seat, "at the speakers", format!("{at_sources}, wherever the speakers are"), check)
        }
        Mode::Headphones => (
            "Put on headphones.",
            "right at your ears",
            format!("out in front of you, {at_sources}"),
            "Turn off any other spatial effect. A head of your own (--sofa) helps most.",
        ),
        Mode::Array => (
            "Sit in the middle of the speakers.",
            "at two of the speakers",
            format!("{at_sources}, between speakers if need be"),
            "Check that --speakers lists the speakers in the order of the output's channels.",
        ),
    };
    let processed = if settings.bypass { "the same again, since --bypass is on".into() } else { processed };
    format!(
        "Four notes play on the left, four on the right and four in the middle, and then all again.\n\
         {place} Start with the volume low.\n\n\
         \x20 0 to 5 s   plain      left and right are {plain}\n\
         \x20 5 to 10 s  processed  they should be {processed}\n\n\
         The middle notes should stay in the middle. If the first notes come from the right, the channels are swapped.\n\
         No difference? {remedy}\n"
    )
}
