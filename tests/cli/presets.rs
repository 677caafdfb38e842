//! `--preset` and `uncross presets`.

use crate::support::{Folder, assert_says, difference, noise};

#[test]
fn every_listed_preset_renders_and_sounds_unlike_the_others() {
    let folder = Folder::with(&noise(6, 2000));
    let list = folder.run("presets").stdout;
    let mut outputs = Vec::new();
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        let output = folder.render(&format!("--preset {name}")).audio;
        assert!(!outputs.contains(&output), "{name}");
        outputs.push(output);
    }
    assert_eq!(outputs.len(), 9);
}

#[test]
fn flags_override_a_preset_wherever_they_stand() {
    let folder = Folder::with(&noise(2, 2000));
    folder.put("mine.toml", "\u{feff}Version = 2\r\nSpeaker_Angle = 15\r\nSPEAKER_RADIUS = 1\r\n");
    let expected = folder.render("--speaker-angle 25 --speaker-radius 1").audio;
    assert_eq!(difference(&folder.render("--speaker-angle 25 --preset mine.toml").audio, &expected), 0.0);
}

#[test]
fn a_saved_preset_is_listed_shown_and_used() {
    let folder = Folder::with(&noise(2, 2000));
    let flags = "--preset laptop --listener-x -3.25";
    folder.run(&format!("presets save My-Desk --description Upstairs {flags}"));
    assert_says(&folder.error("presets save my-desk"), &["--force"]);
    folder.put("presets/broken.toml", "\nmode = 7");

    let list = folder.run("presets");
    assert_says(&list.stdout, &["My-Desk", "Upstairs"]);
    assert_says(&list.stderr, &["broken.toml, line 2"]);
    assert_says(&folder.run("presets show mydesk").stdout, &["version = 2", "listener_x = -3.25"]);
    assert_eq!(difference(&folder.render("--preset my_desk").audio, &folder.render(flags).audio), 0.0);
    assert_says(&folder.error("render in.wav out.wav --preset broken"), &["broken.toml, line 2"]);
}
