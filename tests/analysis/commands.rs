use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::tempdir;

use super::assert_near;

fn uncross(folder: &Path, words: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_uncross"))
        .current_dir(folder)
        .args(words.split_whitespace())
        .output()
        .unwrap()
}

fn printed(folder: &Path, words: &str) -> String {
    let output = uncross(folder, words);
    assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn write_float_wav(path: &Path, rate_hz: u32, channels: &[Vec<f32>]) {
    let frames = (0..channels[0].len()).flat_map(|frame| channels.iter().map(move |channel| channel[frame]));
    let data: Vec<u8> = frames.flat_map(f32::to_le_bytes).collect();
    let (count, size) = (channels.len() as u32, data.len() as u32);
    let format =
        [16, 3 | count << 16, rate_hz, rate_hz * 4 * count, (4 * count) | 32 << 16].map(u32::to_le_bytes);
    let parts: [&[u8]; 7] = [
        b"RIFF",
        &(36 + size).to_le_bytes(),
        b"WAVEfmt ",
        format.as_flattened(),
        b"data",
        &size.to_le_bytes(),
        &data,
    ];
    fs::write(path, parts.concat()).unwrap();
}

fn read_float_wav(path: &Path) -> Vec<Vec<f32>> {
    let bytes = fs::read(path).unwrap();
    let chunk = |id: &[u8]| &bytes[bytes.windows(4).position(|window| window == id).unwrap() + 8..];
    let (count, samples) = (usize::from(chunk(b"fmt ")[2]), chunk(b"data").as_chunks().0);
    let channel = |first| samples[first..].iter().step_by(count).copied().map(f32::from_le_bytes).collect();
    (0..count).map(channel).collect()
}

#[test]
fn convolving_with_an_export_equals_a_render() {
    let cases = [
        (2, 2, 48_000, "--listener-x 8 --output-gain -3"),
        (6, 6, 44_100, "--center matrix"),
        (6, 2, 48_000, "--mode virtual"),
        (2, 2, 48_000, "--engine live --listener-yaw 10"),
        (1, 2, 48_000, "--mode headphones --source-azimuth 60"),
        (2, 3, 48_000, "--mode array --speakers 10,100,-70"),
    ];
    let (folder, mut random) = (tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let folder = folder.path();
    for (inputs, outputs, rate_hz, flags) in cases {
        let mix: Vec<Vec<f32>> =
            (0..inputs).map(|_| (0..2500).map(|_| 0.2 * random.f32() - 0.1).collect()).collect();
        write_float_wav(&folder.join("in.wav"), rate_hz, &mix);
        printed(folder, &format!("render in.wav out.wav {flags}"));
        let summary =
            printed(folder, &format!("export filters.wav --channels {inputs} --rate {rate_hz} {flags}"));
        let delay: usize = summary.split_whitespace().nth_back(1).unwrap().parse().unwrap();
        let [rendered, filters] = ["out.wav", "filters.wav"].map(|name| read_float_wav(&folder.join(name)));
        assert_eq!((rendered.len(), filters.len()), (outputs, inputs * outputs), "{flags}");

        for (output, rendered) in rendered.iter().enumerate() {
            let mut sums = vec![0.0; mix[0].len() + filters[0].len()];
            for (input, samples) in mix.iter().enumerate() {
                for (frame, &sample) in samples.iter().enumerate() {
                    for (sum, &tap) in sums[frame..].iter_mut().zip(&filters[input * outputs + output]) {
                        *sum += f64::from(sample) * f64::from(tap);
                    }
                }
            }
            let misses =
                sums[delay..].iter().zip(rendered).map(|(sum, &sample)| (sum - f64::from(sample)).abs());
            let worst = misses.fold(0.0, f64::max);
            assert!(worst < 1e-5, "{flags}: output {output} is off by {worst}");
            assert!(rendered.iter().any(|sample| sample.abs() > 1e-3), "{flags}: output {output} is silent");
        }
    }
}

#[test]
fn the_table_the_json_and_the_plot_agree_in_every_mode() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for (mode, figure, row, column) in [
        ("cancel", "/pairs/1/separation_db", "surround", 2),
        ("virtual", "/sources/3/plain_error_db", "Ls", 3),
        ("headphones", "/sources/0/cues/time_difference_us", "L", 8),
        ("array", "/zone/array/mean_db/3", "3.0", 1),
    ] {
        let command = format!("analyze --layout 5.1 --surround-angle 130 --mode {mode}");
        let table = printed(folder, &format!("{command} --plot ears.svg"));
        let json: Value = serde_json::from_str(&printed(folder, &format!("{command} --json"))).unwrap();
        let value = json.pointer(figure).and_then(Value::as_f64).unwrap();
        let line = table.lines().find(|line| line.split_whitespace().next() == Some(row)).unwrap();
        assert_near(line.split_whitespace().nth(column).unwrap().parse().unwrap(), value, 0.06);

        let head = json["head"].as_str().unwrap();
        let svg = fs::read_to_string(folder.join("ears.svg")).unwrap();
        let plot = roxmltree::Document::parse(&svg).unwrap();
        assert!(
            table.contains(head)
                && plot.descendants().filter_map(|node| node.text()).any(|it| it.contains(head))
        );
    }
}

#[test]
fn the_text_and_the_plot_lead_with_what_people_get() {
    let folder = tempdir().unwrap();
    let text = printed(folder.path(), "analyze --plot ears.svg");
    let json: Value = serde_json::from_str(&printed(folder.path(), "analyze --json")).unwrap();
    let figure = text.split_whitespace().find(|word| word.parse::<f64>().is_ok()).unwrap();
    assert_near(figure.parse().unwrap(), json["expected"]["separation_db"].as_f64().unwrap(), 0.06);
    let svg = fs::read_to_string(folder.path().join("ears.svg")).unwrap();
    assert!(svg.contains(&format!("Expect {figure} dB on real people")));
}

#[test]
fn a_room_is_scored_by_when_its_crosstalk_arrives() {
    let folder = tempdir().unwrap();
    for rate_hz in [16_000, 44_100] {
        let arrivals = |arrivals: &[(f32, f32)]| {
            let mut taps = vec![0.0; rate_hz as usize / 5];
            arrivals
                .iter()
                .for_each(|(ms, gain)| taps[((30.0 + ms) * rate_hz as f32 / 1000.0) as usize] = *gain);
            taps
        };
        let (near, far) = (arrivals(&[(0.0, 0.5)]), arrivals(&[(0.3, 0.005), (10.0, 0.05), (90.0, 0.25)]));
        write_float_wav(&folder.path().join("room.wav"), rate_hz, &[near.clone(), far.clone(), far, near]);
        let json = printed(folder.path(), "analyze --json --room room.wav --front-amount 0");
        let room = &serde_json::from_str::<Value>(&json).unwrap()["room"];
        for (key, expected_db) in [("direct_db", 40.0), ("early_db", 20.0), ("whole_db", 5.85)] {
            for way in ["plain", "processed", "best_seat"] {
                assert_near(room[way][key].as_f64().unwrap(), expected_db, 0.2);
            }
        }
        assert_eq!(room["best_seat_right_cm"], 0.0);
    }
}

#[test]
fn the_json_keeps_the_keys_and_figures_of_its_first_version() {
    fn assert_holds(new: &Value, old: &Value, path: &str) {
        match old {
            Value::Object(keys) => keys.iter().for_each(|(key, old)| assert_holds(&new[key], old, key)),
            Value::Array(items) => {
                items.iter().enumerate().for_each(|(at, old)| assert_holds(&new[at], old, path))
            }
            Value::Number(_) => assert_near(new.as_f64().expect(path), old.as_f64().unwrap(), 0.011),
            _ => assert_eq!(new, old, "{path}"),
        }
    }
    let json = printed(Path::new("."), "analyze --json --head-model free-field --front-amount 0");
    let [new, old] =
        [&json[..], include_str!("fixtures/analysis-1.json")].map(|it| serde_json::from_str(it).unwrap());
    assert_holds(&new, &old, "");
}

#[test]
fn bad_requests_name_their_cause_and_write_nothing() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("head.sofa"), "not a head").unwrap();
    write_float_wav(&folder.path().join("stereo.wav"), 48_000, &[vec![0.5], vec![0.5]]);
    write_float_wav(&folder.path().join("deaf.wav"), 48_000, &[0.5, 0.1, 0.0, 0.5].map(|tap| vec![tap]));
    write_float_wav(&folder.path().join("room.wav"), 48_000, &[0.5, 0.1, 0.1, 0.5].map(|tap| vec![tap]));
    for (words, cause) in [
        ("analyze --plot out.svg --listener missing.sofa", "missing.sofa"),
        ("analyze --plot out.svg --listener head.sofa", "head.sofa"),
        ("analyze --plot out.svg --room stereo.wav", "stereo.wav: a room has 4 channels"),
        ("analyze --room deaf.wav", "channel 3 is silent"),
        ("analyze --room room.wav --mode headphones", "the front pair does not"),
        ("analyze --room room.wav --room-pair surround", "the surround pair does not"),
        ("analyze --plot head.sofa", "end the name with .svg"),
        ("analyze --plot missing/out.svg", "cannot be written"),
        ("analyze --channels 3", "6 (5.1)"),
        ("export out.wav --layout 5.1-film", "the order of a WAV file"),
        ("export out.wav --rate 100", "from 8000 to 384000"),
        ("export out.flac", "end the name with .wav"),
    ] {
        let output = uncross(folder.path(), words);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && output.stdout.is_empty() && message.contains(cause),
            "{words}: {message}"
        );
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
    assert_eq!(fs::read(folder.path().join("head.sofa")).unwrap(), b"not a head");
}
