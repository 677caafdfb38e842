//! The built-in head's recursive filters, which `cargo xtask live-head` makes beforehand.
//!
//! The file has one zlib stream for each rate, after its length in four bytes. A stream holds `FLOATS`
//! little-endian floats for each response.

use std::io::Read;

use super::reducer::Member;
use crate::signal::Sections;

pub(super) const RATES_HZ: [f64; 6] = [44_100.0, 48_000.0, 88_200.0, 96_000.0, 176_400.0, 192_000.0];

/// Feedback, output, the direct term and the lateness.
const FLOATS: usize = 4 * Sections::COUNT + 2;

/// The highest of the rates that is not above this one, or else the lowest, and its filters by direction.
pub(super) fn nearest(rate_hz: f64) -> (f64, Vec<[Member; 2]>) {
    let index = RATES_HZ.iter().rposition(|&made_hz| made_hz <= rate_hz).unwrap_or(0);
    let (mut rest, mut stream, mut bytes) =
        (&include_bytes!("../../../assets/kemar.live")[..], &[][..], Vec::new());
    for _ in 0..=index {
        let (length, streams) = rest.split_first_chunk().expect("the file has every rate");
        (stream, rest) = streams.split_at(u32::from_le_bytes(*length) as usize);
    }
    flate2::read::ZlibDecoder::new(stream).read_to_end(&mut bytes).expect("the file is whole");
    let member = |floats: &[[u8; 4]; FLOATS]| {
        let floats = floats.map(f32::from_le_bytes);
        let (rows, rest) = floats.as_chunks();
        let sections = Sections { feedback: [rows[0], rows[1]], output: [rows[2], rows[3]], direct: rest[0] };
        Member { sections, lateness_s: rest[1].into() }
    };
    let directions = bytes.as_chunks().0.as_chunks().0.as_chunks::<2>().0;
    (RATES_HZ[index], directions.iter().map(|ears| ears.each_ref().map(member)).collect())
}

/// The bytes of `assets/kemar.live`.
#[cfg(feature = "internals")]
pub fn ready_made_live_head() -> std::io::Result<Vec<u8>> {
    use std::io::Write;

    let (head, mut file) = (crate::acoustics::Head::built_in(), Vec::new());
    for rate_hz in RATES_HZ {
        let mut reducer = super::reducer::Reducer::new(rate_hz);
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
        let members = (0..head.response_count() / 2).flat_map(|index| reducer.both_ears(&head, index, None));
        for Member { sections: Sections { feedback, output, direct }, lateness_s } in members {
            for float in
                [feedback.as_flattened(), output.as_flattened(), &[direct, lateness_s as f32]].concat()
            {
                encoder.write_all(&float.to_le_bytes())?;
            }
        }
        let stream = encoder.finish()?;
        file.extend((stream.len() as u32).to_le_bytes().into_iter().chain(stream));
    }
    Ok(file)
}
