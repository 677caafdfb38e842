//! Signals, limits, links and permissions.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;
use std::time::Duration;

use crate::support::{BINARY, Folder, assert_says, noise};
use crate::wav::{INTEGER, Wav, fmt, riff};

#[test]
fn a_signal_leaves_no_partial_file() {
    let folder = Folder::new();
    // A sparse file of three hours, which no render finishes before the signal arrives.
    let bytes = 2_000_000_000u32;
    folder.put("in.wav", riff(&[&fmt(INTEGER, 16, 2, None), b"data", &bytes.to_le_bytes()]));
    File::options().write(true).open(folder.path("in.wav")).unwrap().set_len(44 + u64::from(bytes)).unwrap();
    folder.put("out.wav", "older");

    for signal in ["INT", "TERM"] {
        let arguments = ["render", "in.wav", "out.wav", "--automate", "speaker-angle=0:3,9000:80"];
        let mut child = folder.command(BINARY).args(arguments).stderr(Stdio::null()).spawn().unwrap();
        while folder.names().len() == 2 {
            assert!(child.try_wait().unwrap().is_none(), "the render ended by itself");
            std::thread::sleep(Duration::from_millis(1));
        }
        let kill = format!("kill -s {signal} {}", child.id());
        assert!(folder.command("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!(folder.names(), ["in.wav", "out.wav"]);
        assert_eq!(folder.bytes("out.wav"), b"older");
    }
}

#[test]
fn running_out_of_room_leaves_no_partial_file() {
    let folder = Folder::with(&noise(2, 30_000));
    folder.put("out.wav", "older");
    let script = r#"ulimit -f 100 && exec "$0" render in.wav out.wav"#;
    let output = folder.command("sh").args(["-c", script, BINARY]).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&output.stderr), &["out.wav: ", "too large"]);
    assert_eq!(folder.names(), ["in.wav", "out.wav"]);
    assert_eq!(folder.bytes("out.wav"), b"older");
}

#[test]
fn a_new_file_has_the_usual_permissions_and_a_replaced_one_keeps_its_own() {
    let folder = Folder::with(&noise(2, 10));
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    folder.render("");
    assert_eq!(mode("out.wav"), mode("in.wav"));
    fs::set_permissions(folder.path("out.wav"), Permissions::from_mode(0o640)).unwrap();
    folder.render("");
    assert_eq!(mode("out.wav"), 0o640);
}

#[test]
fn links_are_followed_but_never_to_the_input() {
    let folder = Folder::with(&noise(2, 10));
    let input = folder.bytes("in.wav");
    symlink("in.wav", folder.path("soft.wav")).unwrap();
    assert_says(&folder.error("render in.wav soft.wav"), &["would replace an input"]);
    fs::hard_link(folder.path("in.wav"), folder.path("hard.wav")).unwrap();
    folder.run("render in.wav hard.wav");
    assert_eq!(folder.bytes("in.wav"), input);

    folder.put("real.wav", "older");
    symlink("real.wav", folder.path("out.wav")).unwrap();
    folder.render("");
    assert!(folder.path("out.wav").is_symlink());
    assert_eq!(Wav::read(&folder.path("real.wav")).audio[0].len(), 10);
}
