//! Numbers with units, as people write them.

/// Reads a number in `unit`, or in another unit of the same kind if one follows it: "170 cm" is 1.7 m.
/// Commas are refused, since in a file or a script "1,000" could be one or a thousand.
pub(crate) fn parse_quantity(text: &str, unit: &str) -> Option<f32> {
    let text = text.trim().replace('\u{2212}', "-").to_lowercase();
    let digits = text.trim_end_matches(|letter: char| letter.is_alphabetic() || "%°\"'".contains(letter));
    let scale = match (&text[digits.len()..], unit) {
        ("", _) | ("°" | "degree" | "degrees", "deg") => 1.0,
        ("k" | "khz", "Hz") => 1000.0,
        (given, _) if given.eq_ignore_ascii_case(unit) => 1.0,
        (given, _) => metres_in(given)? / metres_in(unit)?,
    };
    digits.trim().parse::<f64>().ok().map(|value| (value * scale) as f32)
}

/// The same for a control, where the user sees the result at once. A comma is a decimal mark there, except
/// in a frequency such as 7,000, which would be far too low.
#[cfg(any(test, feature = "plugin"))]
pub(crate) fn parse_typed_quantity(text: &str, unit: &str) -> Option<f32> {
    let thousands = |(_, rest): (&str, &str)| rest.chars().take_while(char::is_ascii_digit).count() == 3;
    let grouped = unit == "Hz" && !text.contains(['k', 'K']) && text.split_once(',').is_some_and(thousands);
    parse_quantity(&text.replace(',', if grouped { "" } else { "." }), unit).filter(|value| value.is_finite())
}

fn metres_in(unit: &str) -> Option<f64> {
    match unit {
        "mm" => Some(0.001),
        "cm" => Some(0.01),
        "m" => Some(1.0),
        "in" | "inch" | "inches" | "\"" => Some(0.0254),
        "ft" | "foot" | "feet" | "'" => Some(0.3048),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_read_in_any_fitting_unit() {
        for (text, unit, value) in [
            ("20", "deg", 20.0),
            (" \u{2212}20° ", "deg", -20.0),
            ("1 degree", "deg", 1.0),
            ("170cm", "m", 1.7),
            ("10 in", "cm", 25.4),
            ("10 Inches", "cm", 25.4),
            ("5'", "m", 1.524),
            ("7.5 kHz", "Hz", 7500.0),
            ("1e3", "Hz", 1000.0),
            ("-3 DB", "dB", -3.0),
        ] {
            assert_eq!(parse_quantity(text, unit), Some(value), "{text}");
            assert_eq!(parse_typed_quantity(text, unit), Some(value), "{text}");
        }
        for (text, unit) in [("", "m"), ("nan", "dB"), ("inf", "dB"), ("3 cm", "deg"), ("1.2.3", "m")] {
            assert_eq!(parse_quantity(text, unit).or(parse_typed_quantity(text, unit)), None, "{text}");
        }
    }

    #[test]
    fn only_a_control_takes_a_comma() {
        for (text, unit, value) in [("1,5 m", "m", 1.5), ("7,000", "Hz", 7000.0), ("7,500 kHz", "Hz", 7500.0)]
        {
            assert_eq!((parse_typed_quantity(text, unit), parse_quantity(text, unit)), (Some(value), None));
        }
    }
}
