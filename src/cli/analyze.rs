//! `uncross analyze`.

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: &Args) -> super::Result<()> {
    Err("analyze is not built yet".into())
}
