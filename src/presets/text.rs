//! From a file as a text editor left it to text that a TOML parser takes. Line numbers stay as they are.

/// Reads UTF-8 or UTF-16. Bytes of a legacy code page can only be in comments and descriptions, where a
/// replacement character does no harm.
pub(super) fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    text.trim_start_matches('\u{feff}')
        .trim_end_matches(['\0', '\u{1a}'])
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ")
}

/// Puts quotes around bare keys and values, so that `Head Model = Free Field` and `bypass = TRUE` are TOML.
pub(super) fn quote_bare_words(text: &str) -> String {
    let text = text.replace(['\u{201c}', '\u{201d}'], "\"");
    let mut in_long_string = false;
    let mend = |line: &str| {
        let was_in_long_string = in_long_string;
        in_long_string ^= (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1;
        match line.split_once('=') {
            Some((key, value)) if !was_in_long_string && !key.contains('#') => {
                format!("{} = {}\n", quoted(key), quoted(value))
            }
            _ => format!("{line}\n"),
        }
    };
    text.lines().map(mend).collect()
}

fn quoted(text: &str) -> String {
    let text = text.trim();
    if text.starts_with(['"', '\'', '[', '{']) {
        return text.into();
    }
    let before_comment = text.split('#').next().unwrap_or_default();
    toml::Value::from(before_comment.trim_end()).to_string()
}
