//! The bytes of a compact head. docs/contributing.md gives the layout.

use std::io::{Read, Write};
use std::ops::RangeInclusive;

use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;

use super::HeadError;
use super::compact::{
    CompactHead, DISTANCES_M, Direction, Equaliser, Gap, MAX_GAIN_DB, MAX_ONSET_S, MIN_PEAK, Nodes, RATES_HZ,
    Remarks, Response, Ring,
};

const MAGIC: &[u8; 4] = b"UXHD";
/// Format 2 adds the remarks. A head without any is written as format 1, which earlier releases open too.
const VERSION: u16 = 2;
/// An import keeps at most 360 on the horizon and 36 on each of 13 other rings.
const MAX_DIRECTIONS: usize = 1024;
/// Each is over 45 degrees wide.
const MAX_GAPS: u8 = 7;
/// The most directions with the longest responses, and room for the rest.
const MAX_BODY_BYTES: u64 = 33 << 20;

pub(super) fn write(head: &CompactHead) -> Vec<u8> {
    let mut body = vec![head.name.len() as u8];
    body.extend(head.name.bytes());
    body.extend(head.rate_hz.to_le_bytes());
    for value in [head.distance_m, head.equaliser.bass_db].iter().chain(&head.equaliser.gains_db) {
        body.extend(value.to_le_bytes());
    }
    body.push(head.rings.len() as u8);
    for ring in &head.rings {
        body.extend(ring.elevation_deg.to_le_bytes());
        body.extend((ring.directions.len() as u16).to_le_bytes());
        for direction in &ring.directions {
            body.extend(direction.azimuth_deg.to_le_bytes());
            for response in &direction.ears {
                body.extend(
                    [response.onset_s, response.onset_tap, response.peak].map(f32::to_le_bytes).concat(),
                );
                body.extend((response.taps.len() as u16).to_le_bytes());
                body.extend(response.taps.iter().flat_map(|tap| tap.to_le_bytes()));
            }
        }
    }
    let Remarks { was_clockwise, lacked_listener, gaps } = &head.remarks;
    let version = if head.remarks == Remarks::default() { 1 } else { VERSION };
    if version > 1 {
        body.extend([u8::from(*was_clockwise) | u8::from(*lacked_listener) << 1, gaps.len() as u8]);
        body.extend(gaps.iter().flat_map(|gap| [gap.from_deg, gap.to_deg]).flat_map(f32::to_le_bytes));
    }
    let mut encoder = ZlibEncoder::new([&MAGIC[..], &version.to_le_bytes()].concat(), Compression::default());
    encoder.write_all(&body).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}

pub(super) fn read(bytes: &[u8]) -> Result<CompactHead, HeadError> {
    let mut header = Reader(bytes);
    ensure(header.array()? == *MAGIC, "it does not begin as a head does")?;
    let found = u16::from_le_bytes(header.array()?);
    if found > VERSION {
        return Err(HeadError::LaterVersion { found, supported: VERSION });
    }
    ensure(found > 0, "its format is unknown")?;

    let (mut decoder, mut body) = (ZlibDecoder::new(header.0), Vec::new());
    let unpacked = (&mut decoder).take(MAX_BODY_BYTES).read_to_end(&mut body);
    ensure(unpacked.is_ok(), "it is cut short or fails its checksum")?;
    ensure((body.len() as u64) < MAX_BODY_BYTES, "it is too large")?;
    let mut reader = Reader(&body);
    let head = reader.head(found)?;
    ensure(reader.0.is_empty() && decoder.get_ref().is_empty(), "bytes follow its end")?;
    Ok(head)
}

fn ensure(holds: bool, cause: &'static str) -> Result<(), HeadError> {
    if holds { Ok(()) } else { Err(HeadError::Damaged { cause }) }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(&mut self, count: usize) -> Result<&'a [u8], HeadError> {
        self.0.split_off(..count).ok_or(HeadError::Damaged { cause: "it is cut short" })
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], HeadError> {
        let bytes = self.bytes(N)?;
        Ok(std::array::from_fn(|index| bytes[index]))
    }

    fn count(&mut self, limit: usize, cause: &'static str) -> Result<usize, HeadError> {
        let count = usize::from(u16::from_le_bytes(self.array()?));
        ensure((1..=limit).contains(&count), cause).map(|()| count)
    }

    fn number(&mut self, range: RangeInclusive<f32>, cause: &'static str) -> Result<f32, HeadError> {
        let number = f32::from_le_bytes(self.array()?);
        ensure(range.contains(&number), cause).map(|()| number)
    }

    fn gain_db(&mut self) -> Result<f32, HeadError> {
        self.number(-MAX_GAIN_DB..=MAX_GAIN_DB, "a gain is out of range")
    }

    fn head(&mut self, version: u16) -> Result<CompactHead, HeadError> {
        let [name_bytes] = self.array()?;
        let name = str::from_utf8(self.bytes(name_bytes.into())?)
            .ok()
            .filter(|name| !name.contains(char::is_control))
            .ok_or(HeadError::Damaged { cause: "its name is not text" })?;
        let rate_hz = f64::from_le_bytes(self.array()?);
        ensure(RATES_HZ.contains(&rate_hz), "its sampling rate is out of range")?;
        let nodes = Nodes::new(rate_hz);
        let distance_m = self.number(DISTANCES_M, "its distance is out of range")?;
        let bass_db = self.gain_db()?;
        let gains_db = (0..nodes.count).map(|_| self.gain_db()).collect::<Result<_, _>>()?;

        let [ring_count] = self.array()?;
        let (mut rings, mut directions_left) = (Vec::new(), MAX_DIRECTIONS);
        for _ in 0..ring_count {
            let ring = self.ring(nodes, directions_left)?;
            directions_left -= ring.directions.len();
            rings.push(ring);
        }
        ensure(rings.is_sorted_by(|a, b| a.elevation_deg < b.elevation_deg), "its rings are out of order")?;
        ensure(rings.iter().any(|ring| ring.elevation_deg == 0.0), "it has no ring at ear height")?;
        let remarks = if version > 1 { self.remarks()? } else { Remarks::default() };
        Ok(CompactHead {
            remarks,
            name: name.into(),
            rate_hz,
            distance_m,
            equaliser: Equaliser { gains_db, bass_db },
            rings,
        })
    }

    fn azimuth_deg(&mut self) -> Result<f32, HeadError> {
        self.number(0.0..=360f32.next_down(), "an azimuth is out of range")
    }

    fn remarks(&mut self) -> Result<Remarks, HeadError> {
        let [flags, gap_count] = self.array()?;
        ensure(flags < 4 && gap_count <= MAX_GAPS, "its remarks are unknown")?;
        let gaps =
            (0..gap_count).map(|_| Ok(Gap { from_deg: self.azimuth_deg()?, to_deg: self.azimuth_deg()? }));
        let gaps = gaps.collect::<Result<_, HeadError>>()?;
        Ok(Remarks { was_clockwise: flags & 1 != 0, lacked_listener: flags & 2 != 0, gaps })
    }

    fn ring(&mut self, nodes: Nodes, max_directions: usize) -> Result<Ring, HeadError> {
        let elevation_deg = self.number(-90.0..=90.0, "an elevation is out of range")?;
        let directions = (0..self.count(max_directions, "it has too many directions, or an empty ring")?)
            .map(|_| {
                let azimuth_deg = self.azimuth_deg()?;
                Ok(Direction { azimuth_deg, ears: [self.response(nodes)?, self.response(nodes)?] })
            })
            .collect::<Result<Vec<_>, HeadError>>()?;
        ensure(
            directions.is_sorted_by(|a, b| a.azimuth_deg < b.azimuth_deg),
            "its azimuths are out of order",
        )?;
        Ok(Ring { elevation_deg, directions })
    }

    fn response(&mut self, nodes: Nodes) -> Result<Response, HeadError> {
        let reach = nodes.fft_size as f32;
        let onset_s = self.number(-MAX_ONSET_S..=MAX_ONSET_S, "an onset is out of range")?;
        let onset_tap = self.number(-reach..=reach, "an onset lies outside its response")?;
        let peak = self.number(MIN_PEAK..=1.0, "a level is out of range")?;
        let count = self.count(nodes.max_taps(), "a response is empty or too long")?;
        let taps: Vec<i16> =
            self.bytes(2 * count)?.as_chunks().0.iter().copied().map(i16::from_le_bytes).collect();
        ensure(taps.iter().any(|&tap| tap != 0), "a response is silent")?;
        Ok(Response { onset_s, onset_tap, peak, taps })
    }
}
