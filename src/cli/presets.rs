//! `uncross presets`.

use super::settings::SettingsArgs;
use super::{Result, note, print};
use crate::presets::{self, Preset, UserFolder};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print every value of a preset, as a preset file
    Show {
        #[arg(value_name = "NAME|FILE")]
        name: String,
    },
    /// Keep these settings as a preset of your own, for the command line and the editor
    Save(Box<Save>),
}

#[derive(clap::Args)]
struct Save {
    name: String,
    /// A line about the preset, for the list
    #[arg(long, value_name = "TEXT")]
    description: Option<String>,
    /// Replace your preset of this name
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    settings: SettingsArgs,
}

pub(super) fn run(args: &Args) -> Result<()> {
    match &args.action {
        None => list(),
        Some(Action::Show { name }) => print(presets::find(name)?.to_toml()),
        Some(Action::Save(args)) => save(args),
    }
}

fn list() -> Result<()> {
    print(table(presets::built_in()))?;
    let Ok(folder) = UserFolder::standard() else { return Ok(()) };
    let own: Vec<Preset> = folder.list().into_iter().filter_map(|read| read.map_err(note).ok()).collect();
    if own.is_empty() {
        return Ok(());
    }
    print(format_args!("\nYours, in {}:\n{}", folder.path().display(), table(&own)))
}

fn table(presets: &[Preset]) -> String {
    let row = |preset: &Preset| {
        let line = format!("{:20} {}", preset.name, preset.description).replace(char::is_control, " ");
        format!("{}\n", line.trim_end())
    };
    presets.iter().map(row).collect()
}

fn save(args: &Save) -> Result<()> {
    let folder = UserFolder::standard()?;
    if folder.contains(&args.name) && !args.force {
        return Err(format!("you have a preset named {:?}; add --force to replace it", args.name).into());
    }
    let settings = args.settings.resolve()?.settings;
    let path = folder.save(&args.name, args.description.as_deref().unwrap_or_default(), &settings)?;
    for (what, flag) in args.settings.files() {
        note(format_args!("a preset does not hold {what}; give {flag} again when you use it"));
    }
    print(format_args!("{}\n", path.display()))
}
