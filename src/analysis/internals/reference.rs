//! docs/parameters.md, made from the table of settings.

use crate::settings::{Kind, Parameter, Settings};

const INTRODUCTION: &str = "\
<!-- `cargo xtask figures` writes this page from src/settings/table.rs. -->
# Parameters

An id is the plugin's parameter id and the preset's key. With hyphens for underscores it is the flag
(`--speaker-angle 20`), and in title case it is the name that a host shows. Angles are positive to the left.
Hosts can automate all but `engine`, which sets the latency, and `tracking`. `channel_order`, `tracking` and
`tracking_scale` belong to the plugin alone, and have no flags. [Modes](modes.md) says which act in which mode.
";

const STATE: &str = "
## Saved, but not parameters

| flag | what it holds |
|---|---|
| `--sofa FILE` | The imported head; see [Heads](heads.md). |
| `--calibration FILE` | Your own seat, as measured; see [Calibration](calibration.md). |
| `--speakers 0,45,90` | In array mode, 2 to 12 azimuths to use in place of the layout's speakers. |
";

pub fn parameter_reference() -> String {
    let mut parameters = Parameter::ALL.to_vec();
    parameters.sort_by_key(|parameter| parameter.spec().group as usize);
    let mut page = String::from(INTRODUCTION);
    for group in parameters.chunk_by(|a, b| a.spec().group == b.spec().group) {
        page += &format!(
            "\n## {:?}\n\n| id | values | default | effect |\n|---|---|---|---|\n",
            group[0].spec().group
        );
        page.extend(group.iter().copied().map(row));
    }
    page + STATE
}

fn row(parameter: Parameter) -> String {
    let (spec, default) = (parameter.spec(), Settings::default().get(parameter));
    let choice = |ids: &[&str]| (format!("`{}`", ids.join("`, `")), format!("`{}`", ids[default as usize]));
    let (values, default) = match spec.kind {
        Kind::Number(number) => {
            (format!("{} to {} {}", number.min, number.max, number.unit), default.to_string())
        }
        Kind::Choice(ids) => choice(ids),
        Kind::Toggle => choice(&["off", "on"]),
    };
    format!("| `{}` | {values} | {default} | {} |\n", spec.id, spec.help)
}
