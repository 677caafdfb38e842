//! Matching names as people type them.

use crate::settings::Parameter;

/// A name without its case, spaces and punctuation.
pub(crate) fn fold(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The candidate that `name` was most likely meant to be.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> &'a str {
    let name = fold(name);
    let likeness = |candidate: &str| {
        let candidate = fold(candidate);
        // People leave whole words out, as in "dipole", which edit distance alone punishes hard.
        let is_part = name.len() >= 3 && candidate.contains(&name);
        strsim::normalized_damerau_levenshtein(&name, &candidate) + f64::from(u8::from(is_part))
    };
    // Of equals, `min_by` keeps the first.
    candidates.into_iter().min_by(|a, b| likeness(b).total_cmp(&likeness(a))).unwrap_or_default()
}

pub(crate) fn parameter_named(name: &str) -> Option<Parameter> {
    let name = fold(name);
    Parameter::ALL.iter().copied().find(|parameter| fold(parameter.id()) == name)
}
