//! `uncross export`.

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: &Args) -> super::Result<()> {
    Err("export is not built yet".into())
}
