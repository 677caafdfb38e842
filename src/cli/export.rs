//! `uncross export`, and the flags that it shares with `analyze`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::channels::{Choice, Labelling, layout_of_count};
use super::settings::{SettingsArgs, Setup, tell_notices};
use super::{Result, in_file, output, report};
use crate::acoustics::Layout;
use crate::analysis::Impulses;
use crate::engine::PreparedHead;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The WAV file to write. Counted from 0, its channel IN * OUTPUTS + OUT is the filter from IN to OUT
    #[arg(value_name = "OUT.wav")]
    file: PathBuf,

    #[command(flatten)]
    subject: Subject,
}

/// The filters in question, where no input file gives their rate and their layout.
#[derive(clap::Args)]
pub(super) struct Subject {
    /// The sample rate
    #[arg(long = "rate", value_name = "HZ", default_value_t = 48_000)]
    rate_hz: u32,

    /// The input's channels, in the order of a WAV file: a count, or a layout such as 5.1
    #[arg(long = "channels", visible_alias = "layout", value_name = "COUNT", default_value = "2", value_parser = parse_layout)]
    layout: Layout,

    #[command(flatten)]
    settings: SettingsArgs,
}

impl Subject {
    pub fn resolve(&self) -> Result<(Layout, Arc<PreparedHead>, Settings)> {
        let Setup { settings, head } = self.settings.resolve()?;
        Ok((self.layout, PreparedHead::new(head, self.rate_hz.into())?, settings))
    }
}

pub(super) fn parse_layout(text: &str) -> Result<Layout> {
    match (text.parse(), text.parse()) {
        (Ok(count), _) => layout_of_count(count),
        (_, Ok(Choice::Exact(order))) if order.slots.is_sorted() => Ok(order.layout),
        _ => {
            Err("give a number of channels, or a layout in the order of a WAV file, such as stereo or 5.1"
                .into())
        }
    }
}

/// Another ending would mislead, and may well be that of a head, a preset or a recording.
pub(super) fn check_extension(path: &Path, expected: &str) -> Result<()> {
    if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case(expected)) {
        let format = expected.to_uppercase();
        return Err(in_file(
            path,
            format_args!("only {format} can be written; end the name with .{expected}"),
        ));
    }
    Ok(())
}

pub(super) fn run(args: &Args) -> Result<()> {
    check_extension(&args.file, "wav")?;
    let (layout, head, settings) = args.subject.resolve()?;
    tell_notices(head.head(), layout, &settings);
    let Impulses { taps, latency_samples } = Impulses::measure(layout, head, &settings)?;
    let paths: Vec<&[f32]> = taps.iter().flatten().map(Vec::as_slice).collect();
    let rate_hz = args.subject.rate_hz;
    output::write_planes(&args.file, rate_hz, Labelling::default(), &paths)?;
    let (inputs, outputs) = (taps.len(), taps[0].len());
    report(
        &args.file,
        format_args!(
            "Filters  {inputs} in by {outputs} out, {} taps at {rate_hz} Hz\n\
         Order    channel IN * {outputs} + OUT goes from input IN to output OUT, all counted from 0\n\
         Delay    {latency_samples} samples\n",
            paths[0].len()
        ),
    )
}
