//! Standard input and output.

use std::io::{Read, Write};
use std::process::{Child, Output, Stdio};
use std::thread;

use crate::apple;
use crate::support::{BINARY, Folder, assert_says, decode, fixture, noise, spawn};
use crate::wav::{self, INTEGER, chunk, data, fmt, riff};

fn start(folder: &Folder, arguments: &str) -> Child {
    let mut command = folder.command(BINARY);
    command.args(arguments.split_whitespace()).stdin(Stdio::piped()).stdout(Stdio::piped());
    spawn(&mut command)
}

pub fn pipe(folder: &Folder, arguments: &str, input: &[u8]) -> Output {
    let mut child = start(folder, arguments);
    let mut stdin = child.stdin.take().unwrap();
    thread::scope(|scope| {
        // A command that fails need not read it all.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    })
}

/// As ffmpeg starts a WAV on a pipe.
fn endless_header() -> Vec<u8> {
    [b"RIFF\xFF\xFF\xFF\xFFWAVE", &fmt(INTEGER, 16, 2, None)[..], b"data\xFF\xFF\xFF\xFF"].concat()
}

#[test]
fn a_pipe_in_renders_as_the_file_does() {
    let audio = noise(6, 9000);
    let names = ["L", "C", "R", "Ls", "Rs", "LFE"].map(|name| format!("<TRACK><NAME>{name}</NAME></TRACK>"));
    let late_labels = chunk("iXML", format!("<TRACK_LIST>{}</TRACK_LIST>", names.concat()).as_bytes());
    let mut files = vec![wav::float(&audio, Some(0x3F)), wav::with_chunks(&audio, None, &late_labels)];
    files.extend(apple::with_layout(&audio, &apple::tagged(123, 6)));
    files.extend(["7.1.flac", "stereo.mp3", "5.1.ogg", "6.0.mka"].map(fixture));
    for (index, file) in files.iter().enumerate() {
        let folder = Folder::holding(file);
        folder.render("");
        assert!(pipe(&folder, "render - piped.wav", file).status.success(), "file {index}");
        assert!(folder.bytes("piped.wav") == folder.bytes("out.wav"), "file {index}");
    }
}

#[test]
fn a_pipe_out_carries_the_same_file_and_makes_none() {
    let file = wav::with_chunks(&noise(5, 9001), Some(0x37), &chunk("LIST", b"INFOINAM\x02\0\0\0A\0"));
    let folder = Folder::holding(&file);
    let piped = pipe(&folder, "render in.wav - --bits 24", &[]);
    assert_eq!(folder.names(), ["in.wav"]);
    folder.render("--bits 24");
    assert!(piped.status.success() && piped.stdout == folder.bytes("out.wav"));
}

#[test]
fn a_stream_of_unknown_length_goes_through_whole_and_without_a_word() {
    let audio = noise(2, 30_001);
    let stream = [&endless_header()[..], &data(&audio, INTEGER, 16)[8..]].concat();
    let piped = pipe(&Folder::new(), "render - - --bypass", &stream);
    assert!(piped.status.success() && piped.stderr.is_empty());
    assert!(decode(&piped.stdout).0.audio == audio);
}

#[test]
fn sound_comes_out_while_it_still_goes_in_and_the_reader_may_leave() {
    let folder = Folder::new();
    let mut child = start(&folder, "render - -");
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let feeder = thread::spawn(move || {
        stdin.write_all(&endless_header()).unwrap();
        (0..1000).take_while(|_| stdin.write_all(&[1; 1 << 16]).is_ok()).count()
    });
    stdout.read_exact(&mut vec![0; 1 << 20]).unwrap();
    drop(stdout);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    assert!(feeder.join().unwrap() < 100, "it read far ahead of what it wrote");
}

/// Only Linux has /proc to tell a process's greatest memory.
#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_on_a_pipe() {
    let folder = Folder::new();
    let mut child = start(&folder, "render - /dev/null --bypass");
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&endless_header()).unwrap();
    let [early_kb, late_kb] = [2, 32].map(|megabytes| {
        stdin.write_all(&vec![1; megabytes << 20]).unwrap();
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<u32>().unwrap()
    });
    drop(stdin);
    assert!(child.wait().unwrap().success());
    assert!(late_kb < early_kb + 4000, "{early_kb} kB, then {late_kb} kB");
}

#[test]
fn a_bad_pipe_is_an_error_that_leaves_no_file() {
    let whole = riff(&[&fmt(INTEGER, 16, 2, None), &data(&noise(2, 40_000), INTEGER, 16)]);
    let folder = Folder::new();
    for (arguments, input, cause) in [
        ("render - out.wav", &[][..], "empty"),
        ("render - out.wav", &whole[..100_000], "cut short"),
        ("render - out.wav", b"no audio at all", "known format"),
        ("render - out.wav", &fixture("stereo.opus"), "Opus"),
        ("render - - --bits 16 --output-gain 12", &wav::float(&vec![vec![0.9; 999]; 2], None), "would clip"),
        ("render --out-dir out -", &whole, "standard input"),
    ] {
        let output = pipe(&folder, arguments, input);
        assert_says(&String::from_utf8_lossy(&output.stderr), &[cause]);
        assert_eq!(
            (output.status.code(), output.stdout.len(), folder.names().len()),
            (Some(1), 0, 0),
            "{cause}"
        );
    }
}
