//! `uncross sweep`.

use std::path::PathBuf;

use super::export::parse_layout;
use super::{Result, note, output};
use crate::acoustics::Layout;
use crate::calibration::Sweep;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The file to write
    #[arg(value_name = "OUT.wav")]
    file: PathBuf,

    /// The speakers to measure: stereo, or a layout such as 5.1
    #[arg(long, visible_alias = "channels", value_name = "LAYOUT", default_value = "stereo", value_parser = parse_layout)]
    layout: Layout,

    /// The sample rate
    #[arg(long = "rate", value_name = "HZ", default_value_t = 48_000, value_parser = clap::value_parser!(u32).range(8000..=384_000))]
    rate_hz: u32,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let sweep = Sweep::new(args.layout, args.rate_hz.into())
        .ok_or("a calibration needs a left and a right speaker, and this layout has no such pair")?;
    let mut channels = vec![vec![0.0; sweep.frames()]; args.layout.channels()];
    sweep.write(0, &mut channels.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    output::write_wav(&args.file, args.rate_hz, args.layout, &channels)?;
    note(format_args!(
        "start the recorder, play these {:.0} s unprocessed and as loud as music, and keep your head still. \
         Then run `uncross calibrate` on the recording",
        sweep.seconds()
    ));
    Ok(())
}
