//! Names and values as people read and type them.

/// "speaker_angle" becomes "Speaker Angle".
pub(crate) fn title_case(id: &str) -> String {
    let capitalise = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    id.split('_').map(capitalise).collect::<Vec<_>>().join(" ")
}

/// The framework appends this to a number as it is.
pub(super) fn unit_suffix(unit: &'static str) -> &'static str {
    [" deg", " m", " cm", " Hz", " dB", " %"].into_iter().find(|suffix| &suffix[1..] == unit).unwrap_or(unit)
}

/// A number for a host's display, without its unit.
pub(super) fn format_number(value: f32, unit: &str) -> String {
    let scale = match unit {
        "Hz" => 1.0,
        "m" => 1000.0,
        _ => 100.0,
    };
    // Adding zero turns -0 into 0.
    ((f64::from(value) * scale).round() / scale + 0.0).to_string()
}
