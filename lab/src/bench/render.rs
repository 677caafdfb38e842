//! `uncross render` beside ffmpeg's `afir`, on five minutes of 5.1.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::{RATE_HZ, ensure_agreement, float_bytes, floats, noise, product_taps};

/// Input and output of the eight paths. ffmpeg is spared the centre and LFE.
const PATHS: [(usize, usize); 8] = [(0, 0), (1, 0), (0, 1), (1, 1), (4, 4), (5, 4), (4, 5), (5, 5)];

/// The taps before the default filter's peak, which `render` takes out and ffmpeg leaves in.
const LEAD: usize = 512;

const ROUNDS: usize = 2;

struct Usage {
    processor_s: f64,
    peak_mb: f64,
}

pub fn run() -> Result<()> {
    let uncross = binary()?;
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let taps = PATHS
        .iter()
        .map(|&(input, output)| product_taps(input, output, RATE_HZ))
        .collect::<Result<Vec<_>>>()?;
    let interleaved: Vec<f32> =
        (0..taps[0].len()).flat_map(|tap| taps.iter().map(move |path| path[tap])).collect();
    std::fs::write(folder.join("taps.raw"), float_bytes(&interleaved))?;
    std::fs::write(folder.join("noise.raw"), float_bytes(&noise(6 * 10 * RATE_HZ, 0)))?;
    let make_input = |minutes: usize| {
        let loops = 6 * minutes - 1;
        ffmpeg(
            folder,
            &format!("-stream_loop {loops} -f f32le -ar {RATE_HZ} -ac 6 -i noise.raw -c:a pcm_s24le in.wav"),
        )
    };
    let render = || measure(folder, &uncross, "render in.wav ours.wav");

    make_input(5)?;
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        ours.push(render()?);
        for partition in [2048, 8192] {
            let inputs: String =
                PATHS.iter().enumerate().map(|(path, (input, _))| format!("|c{path}=c{input}")).collect();
            let graph = format!(
                "[0]pan=7.1{inputs}[paths];[paths][1]afir=gtype=none:minp={partition}:maxp={partition},\
                 pan=quad|c0=c0+c1|c1=c2+c3|c2=c4+c5|c3=c6+c7,volume=0.5"
            );
            let sources = format!("-i in.wav -f f32le -ar {RATE_HZ} -ac 8 -i taps.raw");
            let options = format!("-filter_complex_threads 1 -filter_complex {graph} -c:a pcm_f32le");
            theirs.push(ffmpeg(folder, &format!("{sources} {options} theirs.wav"))?);
        }
    }
    let start = |name: &str| -> Result<Vec<f32>> {
        ffmpeg(folder, &format!("-i {name}.wav -t 10 -f f32le {name}.raw"))?;
        Ok(floats(&std::fs::read(folder.join(format!("{name}.raw")))?))
    };
    let (our_start, their_start) = (start("ours")?, start("theirs")?);
    let frames = our_start.chunks(6).zip(their_start.chunks(4).skip(LEAD));
    let pairs = frames.flat_map(|(ours, theirs)| {
        [0, 1, 4, 5].into_iter().zip(theirs).map(|(channel, theirs)| (ours[channel], *theirs))
    });
    ensure_agreement("ffmpeg", pairs)?;

    let best = |runs: Vec<Usage>| {
        runs.into_iter().min_by(|one, other| one.processor_s.total_cmp(&other.processor_s))
    };
    let (ours, theirs) = best(ours).zip(best(theirs)).context("nothing ran")?;
    make_input(50)?;
    println!("| command | processor time | peak memory |\n|---|--:|--:|");
    for (name, usage) in [
        ("`uncross render`, 5 minutes", &ours),
        ("ffmpeg `afir`, 5 minutes", &theirs),
        ("`uncross render`, 50 minutes", &render()?),
    ] {
        println!("| {name} | {:.2} s | {:.0} MB |", usage.processor_s, usage.peak_mb);
    }
    println!("\nUncross takes {:.2} of ffmpeg's processor time.", ours.processor_s / theirs.processor_s);
    Ok(())
}

/// Builds the command line beside this program.
fn binary() -> Result<PathBuf> {
    let mut build = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    build.args([
        "build",
        "--quiet",
        "--release",
        "--package",
        "uncross",
        "--no-default-features",
        "--features",
        "cli",
    ]);
    ensure!(
        build.current_dir(env!("CARGO_MANIFEST_DIR")).status()?.success(),
        "the command line did not build"
    );
    Ok(std::env::current_exe()?.with_file_name("uncross"))
}

fn ffmpeg(folder: &Path, arguments: &str) -> Result<Usage> {
    measure(folder, Path::new("ffmpeg"), &format!("-nostdin -loglevel error -y {arguments}"))
}

fn measure(folder: &Path, program: &Path, arguments: &str) -> Result<Usage> {
    let mut command = Command::new("time");
    command.args(["--format", "%U %S %M", "--output", "usage"]).arg(program).args(arguments.split(' '));
    let status = command.current_dir(folder).status().context("this benchmark needs GNU time and ffmpeg")?;
    ensure!(status.success(), "{} {arguments} failed", program.display());
    let usage = std::fs::read_to_string(folder.join("usage"))?;
    let fields = usage.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let [user_s, system_s, peak_kb] = fields[..] else { anyhow::bail!("time printed {usage:?}") };
    Ok(Usage { processor_s: user_s + system_s, peak_mb: peak_kb / 1024.0 })
}
