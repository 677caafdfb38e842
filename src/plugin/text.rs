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

/// Reads a number in `unit`, or in another unit of the same kind if one follows it: "170 cm" is 1.7 m.
pub(crate) fn parse_quantity(text: &str, unit: &str) -> Option<f32> {
    let text = text.trim().to_lowercase().replace('\u{2212}', "-");
    // A comma is a decimal mark, except in a frequency such as 7,000, which would be far too low.
    let thousands = |(_, rest): (&str, &str)| rest.chars().take_while(char::is_ascii_digit).count() == 3;
    let grouped = unit == "Hz" && !text.contains('k') && text.split_once(',').is_some_and(thousands);
    let text = text.replace(',', if grouped { "" } else { "." });
    let end = text.find(|letter: char| !letter.is_ascii_digit() && !"+-.".contains(letter));
    let (number, typed_unit) = text.split_at(end.unwrap_or(text.len()));
    let factor = match (unit, typed_unit.trim()) {
        (_, "") | ("deg", "°" | "degrees") => 1.0,
        ("Hz", "k" | "khz") => 1000.0,
        (_, typed) if typed.eq_ignore_ascii_case(unit) => 1.0,
        (_, typed) => metres_in(typed)? / metres_in(unit)?,
    };
    Some((number.parse::<f64>().ok()? * factor) as f32).filter(|value| value.is_finite())
}

fn metres_in(unit: &str) -> Option<f64> {
    match unit {
        "mm" => Some(0.001),
        "cm" => Some(0.01),
        "m" => Some(1.0),
        "in" | "inch" | "inches" | "\"" => Some(0.0254),
        "ft" | "feet" | "'" => Some(0.3048),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_values_are_read_in_any_fitting_unit() {
        for (text, unit, value) in [
            ("20", "deg", 20.0),
            (" \u{2212}20° ", "deg", -20.0),
            ("1,5 m", "m", 1.5),
            ("170cm", "m", 1.7),
            ("10 in", "cm", 25.4),
            ("7.5 kHz", "Hz", 7500.0),
            ("7,000", "Hz", 7000.0),
            ("-3 DB", "dB", -3.0),
        ] {
            assert_eq!(parse_quantity(text, unit), Some(value), "{text}");
        }
        for (text, unit) in [("", "m"), ("nan", "dB"), ("inf", "dB"), ("3 cm", "deg"), ("1.2.3", "m")] {
            assert_eq!(parse_quantity(text, unit), None, "{text}");
        }
    }
}
