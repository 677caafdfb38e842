//! The nested boxes that an MP4 file is made of.

use std::iter;

use crate::audio_file::bytes::{Bytes, big, field};

/// Each box's type and body, up to the first that makes no sense.
pub(super) fn children(parent: &Bytes) -> impl Iterator<Item = ([u8; 4], Bytes)> + use<> {
    let mut rest = parent.clone();
    iter::from_fn(move || {
        let header = rest.get(0, 16).ok()?;
        let (header_bytes, size) = match big(&header, 0, 4)? {
            0 => (8, rest.len()),
            1 => (16, big(&header, 8, 8)?),
            size => (8, size),
        };
        let found = (field(&header, 4).filter(|_| size >= header_bytes)?, rest.part(header_bytes..size));
        rest = rest.after(size);
        Some(found)
    })
}

/// The first box at a path such as "mdia/mdhd".
pub(super) fn find(parent: &Bytes, path: &str) -> Option<Bytes> {
    path.split('/').try_fold(parent.clone(), |parent, step| {
        children(&parent).find(|(kind, _)| kind == step.as_bytes()).map(|(_, body)| body)
    })
}

/// Its body, which is empty if there is no such box.
pub(super) fn body(parent: &Bytes, path: &str) -> Vec<u8> {
    find(parent, path).and_then(|found| found.all().ok()).unwrap_or_default()
}

/// The entries of a table, which follow a version, flags and a count.
pub(super) fn entries(table: &[u8], entry_bytes: usize) -> impl Iterator<Item = &[u8]> {
    let count = big(table, 4, 4).unwrap_or_default() as usize;
    table.get(8..).unwrap_or_default().chunks_exact(entry_bytes).take(count)
}

/// The number that follows the two dates in the header of a movie, a track or its media.
pub(super) fn after_dates(header: &[u8]) -> Option<u64> {
    big(header, if *header.first()? == 0 { 12 } else { 20 }, 4)
}
