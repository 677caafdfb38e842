//! A file that several readers can each go through at their own place, and the numbers in it.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use symphonia::core::io::MediaSource;

/// The most that is read in one piece. Real headers and tags, cover pictures included, are smaller.
pub(super) const MAX_PIECE_BYTES: u64 = 32 << 20;

trait Store: Read + Seek + Send {}
impl<T: Read + Seek + Send> Store for T {}

#[derive(Clone)]
pub(super) struct Bytes {
    store: Arc<Mutex<dyn Store>>,
    /// The part of the store that is seen. Positions count from its start.
    window: Range<u64>,
    position: u64,
    /// A position, and what is read there in place of the stored bytes.
    patch: (u64, Vec<u8>),
}

impl Bytes {
    pub fn new(mut store: impl Read + Seek + Send + 'static) -> io::Result<Self> {
        let window = 0..store.seek(SeekFrom::End(0))?;
        Ok(Self { store: Arc::new(Mutex::new(store)), window, position: 0, patch: Default::default() })
    }

    pub fn in_memory(bytes: &[u8]) -> io::Result<Self> {
        Self::new(Cursor::new(bytes.to_vec()))
    }

    pub fn len(&self) -> u64 {
        self.window.end - self.window.start
    }

    /// As much of the range as there is, as a file of its own.
    pub fn part(&self, range: Range<u64>) -> Self {
        let [start, end] = [range.start, range.end].map(|edge| self.window.start + edge.min(self.len()));
        Self {
            store: self.store.clone(),
            window: start..end.max(start),
            position: 0,
            patch: Default::default(),
        }
    }

    pub fn after(&self, position: u64) -> Self {
        self.part(position..u64::MAX)
    }

    /// Where this part starts in a larger one.
    pub fn start_in(&self, whole: &Self) -> u64 {
        self.window.start - whole.window.start
    }

    pub fn patched(self, position: u64, bytes: Vec<u8>) -> Self {
        Self { patch: (position, bytes), ..self }
    }

    /// Fewer than `count` at the end of the file, and never more than [`MAX_PIECE_BYTES`].
    pub fn get(&self, position: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut part = self.part(position..position.saturating_add(count.min(MAX_PIECE_BYTES)));
        let mut bytes = vec![0; part.len() as usize];
        part.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub fn all(&self) -> io::Result<Vec<u8>> {
        self.get(0, u64::MAX)
    }
}

impl Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.len().saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let mut store = self.store.lock().unwrap_or_else(PoisonError::into_inner);
        store.seek(SeekFrom::Start(self.window.start + self.position))?;
        let count = store.read(&mut buffer[..wanted])?;
        for (position, &byte) in (self.patch.0..).zip(&self.patch.1) {
            if (self.position..self.position + count as u64).contains(&position) {
                buffer[(position - self.position) as usize] = byte;
            }
        }
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Bytes {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.len().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl MediaSource for Bytes {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.len())
    }
}

pub(super) fn field<const N: usize>(bytes: &[u8], offset: usize) -> Option<[u8; N]> {
    bytes.get(offset..)?.first_chunk().copied()
}

/// The big-endian number of `count` bytes, up to eight, at `offset`.
pub(super) fn big(bytes: &[u8], offset: usize, count: usize) -> Option<u64> {
    Some(bytes.get(offset..)?.get(..count)?.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
}

/// The little-endian one.
pub(super) fn little(bytes: &[u8], offset: usize, count: usize) -> Option<u64> {
    Some(bytes.get(offset..)?.get(..count)?.iter().rfold(0, |sum, &byte| sum << 8 | u64::from(byte)))
}

/// Up to the first zero. What is not UTF-8 is taken as Latin-1.
pub(super) fn text(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect())
}

/// The four letters that start a chunk, if they are printable.
pub(super) fn chunk_id(bytes: &[u8]) -> Option<[u8; 4]> {
    field(bytes, 0).filter(|id: &[u8; 4]| id.iter().all(|byte| (b' '..=b'~').contains(byte)))
}
