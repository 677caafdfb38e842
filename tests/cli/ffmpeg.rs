//! Whatever ffmpeg writes renders as its own decoding of it does.

use crate::pipes::pipe;
use crate::support::{Folder, assert_says, decode, difference};
use crate::wav::Wav;

const FRAMES: usize = 9001;

fn ffmpeg(folder: &Folder, arguments: &str) -> Vec<u8> {
    let output =
        folder.command("ffmpeg").args(["-v", "error", "-y"]).args(arguments.split_whitespace()).output();
    let output = output.expect("ffmpeg is needed");
    assert!(output.status.success(), "ffmpeg {arguments}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// An input with another tone on each channel.
fn tones(layout: &str, channels: usize) -> String {
    let tones: Vec<String> =
        (0..channels).map(|it| format!("0.1*sin({}*t)", 400 + 900 * ((it + 5) % channels))).collect();
    format!("-f lavfi -i aevalsrc={}:c={layout}:s=48000,atrim=end_sample={FRAMES}", tones.join("|"))
}

/// Each case is a muxer and its options. On headphones, a channel on another speaker would show.
fn compare(layout: &str, channels: usize, cases: &[&str], is_piped: bool) {
    let folder = Folder::new();
    let source = tones(layout, channels);
    if is_piped {
        for (index, case) in cases.iter().enumerate() {
            folder.put(&index.to_string(), ffmpeg(&folder, &format!("{source} -f {case} -")));
        }
    } else {
        let outputs: String =
            cases.iter().enumerate().map(|(index, case)| format!(" -f {case} {index}")).collect();
        ffmpeg(&folder, &(source + &outputs));
    }
    let each = |line: fn(usize) -> String| (0..cases.len()).map(line).collect::<String>();
    let decodings = each(|it| format!(" -map {it}:a -c:a pcm_f32le {it}.wav"));
    ffmpeg(&folder, &(each(|it| format!(" -i {it}")) + &decodings));

    let mut failures = Vec::new();
    for (index, case) in cases.iter().enumerate() {
        let input = if is_piped { "-".into() } else { index.to_string() };
        let arguments = format!("render {input} ours.wav --mode headphones");
        let output = pipe(&folder, &arguments, &folder.bytes(&index.to_string()));
        if !output.status.success() {
            failures.push(format!("{case}: {}", String::from_utf8_lossy(&output.stderr)));
            continue;
        }
        folder.run(&format!("render {index}.wav theirs.wav --mode headphones"));
        let [mut ours, mut theirs] =
            ["ours.wav", "theirs.wav"].map(|name| Wav::read(&folder.path(name)).audio);
        // Where the file gives its true length we keep to it, while ffmpeg may keep the padding.
        let lengths = (ours[0].len(), theirs[0].len());
        let compared = if lengths.0 == lengths.1 { lengths.0 } else { FRAMES - 2000 };
        ours.iter_mut().chain(&mut theirs).for_each(|channel| channel.resize(compared, 0.0));
        let error = difference(&ours, &theirs);
        // Decoders of lossy codecs round differently.
        let is_lossy = ["aac", "mp2", "mp3", "vorbis"].iter().any(|codec| case.contains(codec));
        if lengths.0 != lengths.1 && lengths.0 != FRAMES || error > if is_lossy { 3e-4 } else { 1e-6 } {
            failures.push(format!("{case}: lengths {lengths:?}, error {error}"));
        }
    }
    assert!(failures.is_empty(), "{layout}:\n{}", failures.join("\n"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_layout_in_every_container() {
    let labelled =
        ["wav", "w64", "aiff", "caf", "mov -c:a pcm_s24le", "flac", "matroska -c:a flac", "ogg -c:a flac"];
    let coded = ["ipod -c:a alac", "ogg -c:a libvorbis", "matroska -c:a libvorbis"];
    for (layout, channels) in [("3.0", 3), ("4.0", 4), ("5.0", 5), ("5.1", 6), ("6.1", 7)] {
        compare(layout, channels, &[&labelled[..], &coded].concat(), false);
    }
    // ALAC's eight channels have an inner pair. So has the mask 0xFF that ffmpeg gives them, but we take that as 7.1.
    let folder = Folder::new();
    ffmpeg(
        &folder,
        &format!("{0} -c:a alac wide.m4a {0} -map 1 -c:a pcm_s32le in.wav", tones("7.1(wide)", 8)),
    );
    folder.run("render wide.m4a ours.wav --mode headphones");
    let expected = folder.render("--mode headphones --layout sdds").audio;
    assert!(difference(&Wav::read(&folder.path("ours.wav")).audio, &expected) < 1e-4);
    compare("7.1", 8, &[&labelled[..], &coded[1..]].concat(), false);
    for (layout, channels) in
        [("2.1", 3), ("quad", 4), ("5.1(side)", 6), ("7.0", 7), ("7.1(wide-side)", 8), ("0x560f", 8)]
    {
        compare(layout, channels, &labelled, false);
    }
    compare("0x2d63f", 12, &labelled[..5], false);
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_codec_in_every_container() {
    let codecs = [
        ("wav", "pcm_u8 pcm_s24le pcm_s32le pcm_s64le pcm_f64le pcm_alaw pcm_mulaw"),
        ("wav -rf64 always", "pcm_f32le"),
        ("w64", "pcm_s24le pcm_f32le"),
        ("aiff", "pcm_s8 pcm_u8 pcm_s16le pcm_s24be pcm_s32be pcm_f32be pcm_f64be pcm_alaw"),
        ("caf", "pcm_s8 pcm_s24le pcm_s32be pcm_f32le pcm_f64be pcm_mulaw alac"),
        ("mov", "pcm_u8 pcm_s16le pcm_s24be pcm_s32le pcm_f32le pcm_f64be alac aac"),
        ("mov -ar 96000", "pcm_s24le pcm_f32be"),
        ("mp4 -strict -2", "alac aac flac libmp3lame"),
        ("ipod -ar 96000", "alac"),
        ("matroska", "pcm_s16le pcm_s24be pcm_f32le alac aac libmp3lame mp2 libvorbis"),
        ("adts", "aac"),
        ("mp3", "libmp3lame"),
        ("mp2", "mp2"),
    ];
    let cases =
        codecs.map(|(muxer, codecs)| codecs.split(' ').map(move |codec| format!("{muxer} -c:a {codec}")));
    let cases: Vec<String> = cases.into_iter().flatten().collect();
    compare("stereo", 2, &cases.iter().map(String::as_str).collect::<Vec<_>>(), false);
}

#[test]
#[ignore = "needs ffmpeg"]
fn what_it_writes_to_a_pipe() {
    let fragments = "mp4 -movflags frag_keyframe+empty_moov -c:a alac";
    let cases = ["wav", "flac", "ogg -c:a libvorbis", "matroska -c:a flac", fragments];
    compare("5.1", 6, &cases, true);
    compare("stereo", 2, &["mp3", "adts -c:a aac"], true);

    // It cannot read all of these back.
    let folder = Folder::new();
    let read = |muxer: &str| decode(&ffmpeg(&folder, &format!("{} -f {muxer} -", tones("5.1", 6)))).0;
    let expected = read("wav");
    for (muxer, ours) in ["wav -rf64 always", "w64", "aiff", "caf"].map(|muxer| (muxer, read(muxer))) {
        assert!(ours.audio == expected.audio && ours.mask == expected.mask, "{muxer}");
    }
}

/// The command is one for a shell.
#[cfg(unix)]
#[test]
#[ignore = "needs ffmpeg"]
fn the_command_in_an_error_works() {
    let folder = Folder::new();
    for (file, options, name) in [
        ("it's.opus", "", "Opus"),
        ("a.ac3", "", "AC-3"),
        ("a.wv", "", "WavPack"),
        ("a.m4a", "", "AAC"),
        ("a.mka", "-c:a eac3", "E-AC-3"),
        ("a.wav", "-c:a ac3", "AC-3"),
    ] {
        ffmpeg(&folder, &format!("{} {options} {file}", tones("5.1", 6)));
        let message = folder.error(&format!("render {file} out.wav"));
        assert_says(&message, &[name]);
        let command = message.lines().last().unwrap().replace("uncross", "\"$0\"");
        assert!(
            folder.command("sh").args(["-c", &command, crate::support::BINARY]).status().unwrap().success(),
            "{command}"
        );
        assert_eq!(Wav::read(&folder.path("out.wav")).audio.len(), 6, "{file}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn it_reads_what_we_write() {
    let folder = Folder::new();
    ffmpeg(&folder, &format!("{} -metadata title=Tone in.flac", tones("6.1", 7)));
    folder.run("render in.flac ours.wav --bits 24");
    folder.run("render in.flac ours.flac");
    folder.put("piped", pipe(&folder, "render in.flac - --bits 24", &[]).stdout);
    for name in ["ours.wav", "ours.flac", "piped"] {
        ffmpeg(&folder, &format!("-i {name} -c:a pcm_f32le theirs.wav"));
        let theirs = Wav::read(&folder.path("theirs.wav"));
        assert!(
            theirs.audio == Wav::read(&folder.path("ours.wav")).audio && theirs.mask == Some(0x70F),
            "{name}"
        );
        assert_says(&String::from_utf8_lossy(theirs.chunk("LIST").unwrap()), &["Tone"]);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn titles_and_chapters_are_kept_and_a_picture_is_no_obstacle() {
    let folder = Folder::new();
    folder.put("meta", ";FFMETADATA1\ntitle=Tone\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=50\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=50\nEND=99\ntitle=Chorus\n");
    let inputs = format!("-i meta {} -f lavfi -i color=s=16x16:d=0.2", tones("stereo", 2));
    for output in ["-c:a flac a.mkv", "a.webm", "a.mp4", "-c:a pcm_s24le a.mov", "-vn a.mp3"] {
        let codec = if output.ends_with("webm") { "-c:a libvorbis" } else { "" };
        ffmpeg(&folder, &format!("{inputs} {codec} {output}"));
        folder.run(&format!("render {} out.wav --bypass", output.rsplit(' ').next().unwrap()));
        let tags = String::from_utf8(ffmpeg(&folder, "-i out.wav -f ffmetadata -")).unwrap();
        assert_says(&format!("{output}: {tags}"), &["title=Tone", "START=2400", "title=Chorus"]);
    }
}
