//! The command gives the library's samples.

use uncross::{Compensation, Engine, EngineKind, Head, Layout, Mode, Parameter, PreparedHead, Settings};

use crate::support::{Audio, Folder, assert_says, difference, noise};
use crate::wav::{self, Wav};

/// Longer than two of the command's blocks.
const FRAMES: usize = 17_001;

/// The engine's output without its latency and with its tail. `change` sets the settings for a time.
pub fn library(layout: Layout, input: &Audio, change: impl Fn(&mut Settings, f64)) -> Audio {
    let mut settings = Settings::default();
    change(&mut settings, 0.0);
    let head = PreparedHead::new(Head::built_in(), 48_000.0).unwrap();
    let mut engine = Engine::new(layout, head, &settings).unwrap();
    let (latency, mut audio) = (engine.latency_samples(), input.clone());
    let frames = latency + input[0].len() + engine.tail_samples();
    audio.resize(engine.channels(), Vec::new());
    audio.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
    for start in (0..frames).step_by(Engine::CONTROL_PERIOD) {
        change(&mut settings, start as f64 / 48_000.0);
        engine.set_settings(&settings);
        let period = start..frames.min(start + Engine::CONTROL_PERIOD);
        engine.process(&mut audio.iter_mut().map(|channel| &mut channel[period.clone()]).collect::<Vec<_>>());
    }
    audio[..layout.outputs(&settings)].iter().map(|channel| channel[latency..].to_vec()).collect()
}

#[track_caller]
fn assert_as_library(layout: Layout, flags: &str, change: impl Fn(&mut Settings, f64)) {
    let input = noise(layout.channels(), FRAMES);
    let output = Folder::with(&input).render(&format!("--tail {flags}")).audio;
    assert_eq!(difference(&output, &library(layout, &input, change)), 0.0, "{flags}");
    assert!(output[0].iter().zip(&input[0]).any(|(a, b)| (a - b).abs() > 0.01), "{flags} did nothing");
}

#[test]
fn cancel_mode_equals_the_library_in_every_layout() {
    use Layout::{Quad, Ring, Stereo, Surround50, Surround51, Surround71};
    for layout in [Stereo, Quad, Surround50, Surround51, Surround71, Ring] {
        assert_as_library(
            layout,
            "--speaker-angle 20 --listener-x -5 --compensation Exact",
            |settings, _| {
                (settings.speaker_angle, settings.listener_x) = (20.0, -5.0);
                settings.compensation = Compensation::Exact;
            },
        );
    }
}

#[test]
fn the_other_modes_equal_the_library() {
    for layout in [Layout::Mono, Layout::Surround51] {
        assert_as_library(layout, "--mode virtual", |settings, _| settings.mode = Mode::Virtual);
        assert_as_library(layout, "--mode headphones --engine live", |settings, _| {
            (settings.mode, settings.engine) = (Mode::Headphones, EngineKind::Live);
        });
        assert_as_library(layout, "--mode array --speakers -40,40,180", |settings, _| {
            (settings.mode, settings.speakers) = (Mode::Array, "-40,40,180".parse().ok());
        });
    }
}

#[test]
fn automation_equals_the_library_driven_along_the_same_lines() {
    let flags = "--automate speaker-angle=0.0625:10,0.3125:42 --automate bypass=0:off,0.33:on";
    assert_as_library(Layout::Stereo, flags, |settings, time_s| {
        settings.speaker_angle = (10.0 + 128.0 * (time_s - 0.0625)).clamp(10.0, 42.0) as f32;
        settings.bypass = time_s >= 0.33;
    });
}

#[test]
fn a_curve_is_in_force_from_the_first_sample() {
    let folder = Folder::with(&noise(2, 3000));
    let fixed = folder.render("--speaker-angle 12").audio;
    assert_eq!(difference(&folder.render("--automate speaker_angle=5:12").audio, &fixed), 0.0);
}

#[test]
fn the_output_lines_up_with_the_input_and_has_its_length() {
    // Around the latency, and around the ends of the command's blocks.
    for frames in [0, 1, 767, 769, 7488, 8255, 8256, 8257, 16_512] {
        let input = noise(2, frames);
        let output = Folder::with(&input).render("--bypass");
        assert_eq!((difference(&output.audio, &input), output.rate_hz, output.bits), (0.0, 48_000, 32));
    }
}

#[test]
fn tail_only_adds_the_ring_out() {
    let folder = Folder::with(&noise(2, 2000));
    let (plain, long) = (folder.render("").audio, folder.render("--tail").audio);
    assert_eq!(plain[0], long[0][..2000]);
    assert!(long[0][2000..].iter().any(|sample| sample.abs() > 1e-3));
    assert!(long[0].last().unwrap().abs() < 1e-5);
}

#[test]
fn bypass_takes_a_value_or_none() {
    let input = noise(2, 1000);
    let folder = Folder::with(&input);
    for (flag, is_on) in [("", true), (" true", true), ("=on", true), (" off", false), ("=0", false)] {
        assert_eq!(folder.render(&format!("--bypass{flag}")).audio == input, is_on, "--bypass{flag}");
    }
}

#[test]
fn nan_and_infinity_are_silence() {
    let (mut poisoned, mut clean) = (noise(12, 3000), noise(12, 3000));
    for channel in 0..12 {
        poisoned[channel][100..103].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY]);
        clean[channel][100..103].fill(0.0);
    }
    for flags in ["", "--bypass", "--bits 24"] {
        let [a, b] = [&poisoned, &clean].map(|audio| Folder::with(audio).render(flags).audio);
        assert!(a == b, "{flags}");
    }
}

#[test]
fn out_dir_renders_each_input_as_it_would_alone_and_survives_a_bad_one() {
    let folder = Folder::with(&noise(6, 3000));
    folder.put("Größe.5.1.WAV", wav::float(&noise(2, 3000), None));
    folder.put("bad.wav", "no audio");
    std::fs::create_dir(folder.path("out")).unwrap();
    let message = folder.error("render --out-dir out/new bad.wav in.wav Größe.5.1.WAV");
    assert_says(&message, &["bad.wav: ", "1 of 3 files"]);
    assert_eq!(std::fs::read_dir(folder.path("out/new")).unwrap().count(), 2);
    assert_eq!(Wav::read(&folder.path("out/new/Größe.5.1.wav")).audio.len(), 2);
    folder.render("");
    assert!(folder.bytes("out/new/in.wav") == folder.bytes("out.wav"));
}

#[test]
fn help_and_completions_have_every_parameter() {
    let folder = Folder::new();
    for arguments in ["render --help", "completions bash", "completions zsh", "completions fish"] {
        let text = folder.run(arguments).stdout;
        let plugin_only = [Parameter::ChannelOrder, Parameter::Tracking, Parameter::TrackingScale];
        for parameter in Parameter::ALL.iter().filter(|parameter| !plugin_only.contains(parameter)) {
            assert_says(&text, &[&parameter.id().replace('_', "-")]);
        }
        assert_says(&text, &["extended-parallax"]);
    }
}

#[test]
fn a_plain_render_prints_nothing() {
    let printed = Folder::with(&noise(2, 20_000)).run("render in.wav out.wav");
    assert_eq!(printed.stdout + &printed.stderr, "");
}
