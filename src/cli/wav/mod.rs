//! WAV files, with their extensible, broadcast and 64-bit forms.

mod header;
mod interleave;
mod pages;
mod quantise;
mod reader;
mod writer;

pub(super) use reader::Reader;
pub(super) use writer::{Clipping, Encoding, Format, Writer};

pub(super) const SIGNATURES: [&[u8]; 3] = [b"RIFF", b"RF64", b"BW64"];

const TAG_INTEGER: u16 = 1;
const TAG_FLOAT: u16 = 3;
const TAG_A_LAW: u16 = 6;
const TAG_MU_LAW: u16 = 7;
const TAG_EXTENSIBLE: u16 = 0xFFFE;

/// An extensible header names its encoding by a GUID: one of the tags above, and then this.
const GUID_AFTER_TAG: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];

/// The chunks that go from the input to the output.
#[derive(Clone, Debug, Default)]
pub(super) struct Metadata {
    /// The broadcast extension, whose time reference places the file on a timeline.
    pub bext: Option<Vec<u8>>,
    /// Among other things, the tracks' names.
    pub ixml: Option<Vec<u8>>,
}
