//! Strings in the fixed arrays of VST3. What does not fit is cut off, and a zero always ends them.

use std::ffi::c_char;

pub(super) fn narrow<const LENGTH: usize>(text: &str) -> [c_char; LENGTH] {
    filled(text.bytes().map(|byte| byte as c_char))
}

pub(super) fn wide<const LENGTH: usize>(text: &str) -> [u16; LENGTH] {
    filled(text.encode_utf16())
}

fn filled<Unit: Default, const LENGTH: usize>(units: impl Iterator<Item = Unit>) -> [Unit; LENGTH] {
    let mut units = units.take(LENGTH - 1);
    std::array::from_fn(|_| units.next().unwrap_or_default())
}

/// # Safety
/// `text` is null or ends in a zero.
pub(super) unsafe fn read_wide(text: *const u16) -> Option<String> {
    if text.is_null() {
        return None;
    }
    // SAFETY: nothing past the zero is read.
    let units = (0..).map(|at| unsafe { *text.add(at) }).take_while(|&unit| unit != 0);
    char::decode_utf16(units).map(Result::ok).collect()
}
