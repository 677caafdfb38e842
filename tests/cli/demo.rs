//! `uncross demo`, and `--speaker-spacing`.

use crate::pipes::pipe;
use crate::support::{Audio, Folder, assert_says, difference, noise};
use crate::wav::{self, Wav};

fn energy(audio: &[Vec<f32>]) -> f32 {
    audio.iter().flatten().map(|sample| sample * sample).sum()
}

fn demo(folder: &Folder, flags: &str) -> ([Audio; 2], String) {
    let guide = folder.run(&format!("demo demo.wav {flags}")).stdout;
    let Wav { audio, rate_hz, .. } = Wav::read(&folder.path("demo.wav"));
    assert_eq!(audio[0].len(), 10 * rate_hz as usize);
    (
        [0, 1]
            .map(|half| audio.iter().map(|it| it.chunks(it.len() / 2).nth(half).unwrap().to_vec()).collect()),
        guide,
    )
}

#[test]
fn the_second_half_is_the_render_of_the_first_at_the_same_safe_level() {
    let folder = Folder::new();
    for (flags, advice) in [
        ("--speaker-angle 10 --output-gain 12", "outside the speakers"),
        ("--mode headphones --engine live", "Put on headphones"),
    ] {
        let ([plain, processed], guide) = demo(&folder, flags);
        assert_says(&guide, &[advice, "swapped"]);
        assert!((energy(&processed) / energy(&plain) - 1.0).abs() < 0.01);
        let peak = plain.iter().chain(&processed).flatten().fold(0f32, |peak, it| peak.max(it.abs()));
        assert!((0.24..0.26).contains(&peak), "{peak}");
        assert!(
            plain[1][..48_000].iter().all(|&it| it == 0.0) && energy(&[plain[0][..48_000].to_vec()]) > 1.0
        );

        folder.put("in.wav", wav::float(&plain, None));
        let mut rendered = folder.render(flags).audio;
        let gain = (energy(&processed) / energy(&rendered)).sqrt();
        rendered.iter_mut().flatten().for_each(|sample| *sample *= gain);
        assert!(difference(&rendered, &processed) < 1e-3 && difference(&plain, &processed) > 0.02, "{flags}");
    }
}

#[test]
fn an_array_plays_the_plain_half_on_its_nearest_speakers() {
    let ([plain, _], _) = demo(&Folder::new(), "--mode array --speakers 180,-40,40");
    assert_eq!(
        [0, 1, 2].map(|channel| energy(&[plain[channel][..48_000].to_vec()]) > 0.0),
        [false, false, true]
    );
    assert!(energy(&plain[1..2]) > 1.0);
}

#[test]
fn on_a_pipe_the_advice_stays_out_of_the_sound() {
    let folder = Folder::new();
    let guide = demo(&folder, "").1;
    let piped = pipe(&folder, "demo -", &[]);
    assert!(piped.stdout == folder.bytes("demo.wav") && piped.stderr == guide.as_bytes());
}

#[test]
fn spacing_sets_the_angle_with_the_distance() {
    let folder = Folder::with(&noise(2, 1000));
    let by_spacing = folder.render("--speaker-spacing 80cm --speaker-radius 0.8").audio;
    assert!(difference(&by_spacing, &folder.render("--speaker-angle 30 --speaker-radius 0.8").audio) < 1e-5);
    assert_says(
        &folder.run("render in.wav out.wav --speaker-spacing 1.7").stderr,
        &["1.7 m from you", "30.0 deg"],
    );

    folder.run("presets save mine --speaker-spacing 2 --speaker-radius 2");
    assert_says(&folder.run("presets show mine").stdout, &["speaker_angle = 30"]);
    for command in ["render in.wav out.wav", "demo d.wav", "analyze", "export f.wav"] {
        for (flags, cause) in [
            ("4", "from 0.18 to 3.35 m apart"),
            ("0", "above zero"),
            ("1 --speaker-angle 9", "cannot be used"),
        ] {
            assert_says(&folder.error(&format!("{command} --speaker-spacing {flags}")), &[cause]);
        }
    }
}
