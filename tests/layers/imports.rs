//! Finds the paths that start with `crate` or `super` in source text.

use std::fs;
use std::path::Path;

/// Both are paths from the root of the crate.
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub from: Vec<String>,
    pub to: Vec<String>,
}

pub fn of_the_crate() -> Vec<Import> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut paths, mut imports) = (vec![source.clone()], Vec::new());
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let stem = path.strip_prefix(&source).unwrap().with_extension("");
        let module: Vec<_> =
            stem.iter().map(|name| name.to_str().unwrap()).filter(|name| *name != "mod").collect();
        // Tests may use whatever they need.
        if !["lib", "bin"].contains(&module[0]) && !module.contains(&"tests") {
            let text = fs::read_to_string(&path).unwrap();
            imports.extend(imports_in(&module.join("::"), text.split("\nmod tests {").next().unwrap()));
        }
    }
    imports
}

pub fn imports_in(module: &str, text: &str) -> Vec<Import> {
    let mut imports = Vec::new();
    // The body of an inline module is one level deeper than its file.
    let (outer, inner) = text.split_once("\npub mod internals {").unwrap_or((text, ""));
    for (module, text) in [(module.to_owned(), outer), (format!("{module}::internals"), inner)] {
        let from: Vec<String> = module.split("::").map(String::from).collect();
        let code: Vec<_> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
        let code = code.join(" ").replace("pub(in crate", "pub(");
        let mut rest = code.as_str();
        while let Some(start) = ["crate::", "super::"].iter().filter_map(|root| rest.find(root)).min() {
            let mut targets = Vec::new();
            rest = read_tree(&rest[start..], from.clone(), &mut targets);
            imports.extend(
                targets.into_iter().filter(|to| !to.is_empty()).map(|to| Import { from: from.clone(), to }),
            );
        }
    }
    imports
}

/// Reads `a::b` or `a::{b, c::d}`, and returns the text that follows it.
fn read_tree<'a>(mut text: &'a str, mut path: Vec<String>, targets: &mut Vec<Vec<String>>) -> &'a str {
    loop {
        text = text.trim_start();
        if text.starts_with('{') {
            while !text.starts_with('}') {
                text = read_tree(&text[1..], path.clone(), targets);
                text = &text[text.find([',', '}']).unwrap()..];
            }
            return &text[1..];
        }
        let end = text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len());
        match &text[..end] {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "" | "self" => {}
            name => path.push(name.into()),
        }
        let Some(deeper) = text[end..].strip_prefix("::") else {
            targets.push(path);
            return &text[end..];
        };
        text = deeper;
    }
}
