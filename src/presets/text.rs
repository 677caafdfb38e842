//! From a file as a text editor left it to text that a TOML parser takes. Line numbers stay as they are.

use std::borrow::Cow;

use super::Fault;

/// Reads UTF-8 or UTF-16. A legacy code page cannot be told from another, so it may only be in comments.
pub(super) fn decode(bytes: &[u8]) -> Result<String, Fault> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes),
        _ => match String::from_utf8_lossy(bytes) {
            Cow::Borrowed(text) => text.into(),
            Cow::Owned(text) => {
                let is_garbled = |line: &str| before_comment(line).contains(char::REPLACEMENT_CHARACTER);
                if let Some(index) = text.lines().position(is_garbled) {
                    let cause = "this is not Unicode text; save the preset as UTF-8".into();
                    return Err(Fault { line: index + 1, cause });
                }
                text
            }
        },
    };
    Ok(text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\0', '\u{1a}'])
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " "))
}

fn before_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default()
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
    toml::Value::from(before_comment(text).trim_end()).to_string()
}
