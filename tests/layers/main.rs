//! Imports run one way, in the order that docs/architecture.md lists the folders.

mod imports;

use std::collections::{BTreeMap, BTreeSet};

use imports::{Import, imports_in, of_the_crate};

/// The first column of the page's table of folders.
fn documented_order() -> Vec<&'static str> {
    let page = include_str!("../../docs/architecture.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| folder")).skip(2);
    rows.map_while(|row| row.strip_prefix("| `")?.split('`').next()).collect()
}

fn against_the_order(imports: &[Import]) -> Vec<&Import> {
    let order = documented_order();
    let rank = |layer: &str| order.iter().position(|known| *known == layer);
    let is_wrong = |Import { from, to }: &&Import| match (from[0].as_str(), to[0].as_str()) {
        ("dsp", layer) => !["dsp", "signal"].contains(&layer),
        (from, to) => rank(from).zip(rank(to)).is_none_or(|(from, to)| to > from),
    };
    imports.iter().filter(is_wrong).collect()
}

/// The modules that import themselves by way of their siblings.
fn in_cycles(imports: &[Import]) -> Vec<String> {
    let mut edges: BTreeMap<&[String], BTreeSet<&[String]>> = BTreeMap::new();
    for Import { from, to } in imports {
        let shared = from.iter().zip(to).take_while(|(from, to)| from == to).count();
        if let (Some(from), Some(to)) = (from.get(..=shared), to.get(..=shared)) {
            edges.entry(from).or_default().insert(to);
        }
    }
    let returns = |start: &&&[String]| {
        let (mut reached, mut unvisited) = (BTreeSet::new(), vec![**start]);
        while let Some(module) = unvisited.pop() {
            unvisited.extend(edges.get(module).into_iter().flatten().filter(|next| reached.insert(**next)));
        }
        reached.contains(**start)
    };
    edges.keys().filter(returns).map(|module| module.join("::")).collect()
}

#[test]
fn each_folder_uses_only_those_before_it() {
    let imports = of_the_crate();
    assert!(imports.len() > 500, "only {} imports were found", imports.len());
    assert_eq!(against_the_order(&imports), [&imports[0]; 0]);
}

#[test]
fn no_modules_import_each_other() {
    assert_eq!(in_cycles(&of_the_crate()), [""; 0]);
}

#[test]
fn faults_are_found_however_the_import_is_written() {
    for (module, text) in [
        ("dsp::direct", "use crate::design::Sections;"),
        ("plugin", "fn open() { crate::editor::open() }"),
        ("design::live", "use super::super::{acoustics::Ear, engine::{self, Engine}};"),
        ("unlisted", "use crate::settings::Settings;"),
    ] {
        assert!(!against_the_order(&imports_in(module, text)).is_empty(), "{text}");
    }
    assert_eq!(imports_in("plugin", "// crate::editor::App\npub(crate) fn open() {}"), []);

    let cycle = [
        imports_in("design::cancel", "use super::live::Inputs;"),
        imports_in("design::live::sources", "use crate::design::{Grid, cancel::Design};"),
    ];
    assert_eq!(in_cycles(&cycle.concat()), ["design::cancel", "design::live"]);
}
