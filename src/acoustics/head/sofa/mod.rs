//! The variables of a SOFA file, out of their HDF5 container. Sizes are checked before anything is read.

mod spectra;

use std::fs;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use hdf5_reader::error::Error;
use hdf5_reader::{Attribute, Dataset, Datatype, H5Type, Hdf5File, OpenOptions};

use super::error::Fault;
pub(super) use spectra::Spacing;

const MAX_FILE_BYTES: u64 = 1 << 30;
const MAX_DIRECTIONS: u64 = 200_000;
const MAX_TAPS: u64 = 1 << 18;
/// Twice a grid of 1 degree with 256 taps.
const MAX_SAMPLES: u64 = 1 << 26;
const MAX_HEADER_BYTES: usize = 16 << 20;
const HDF5_SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";

#[derive(Clone, Default)]
pub(super) struct Variable {
    pub name: &'static str,
    pub shape: Vec<u64>,
    pub values: Vec<f64>,
    /// The attributes Type and Units, in lower case; empty where they are missing.
    pub coordinates: String,
    pub units: String,
}

#[derive(Clone, Default)]
pub(super) struct Sofa {
    /// Has the shape [directions, 2, taps], none of them 0.
    pub responses: Variable,
    pub rate: Variable,
    pub sources: Variable,
    pub delays: Option<Variable>,
    pub receivers: Option<Variable>,
    pub listener_position: Option<Variable>,
    pub listener_view: Option<Variable>,
    pub listener_up: Option<Variable>,
}

pub(super) fn read(path: &Path) -> Result<Sofa, Fault> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(Fault::NotSofa("it is a folder or a device"));
    }
    at_most("bytes", metadata.len(), MAX_FILE_BYTES)?;
    // Read, not mapped: a mapped file that shrinks would take the host down.
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    let (signed, length) = (bytes.starts_with(HDF5_SIGNATURE), bytes.len() as u64);
    let other_format = other_format(&bytes);
    let options = OpenOptions::default()
        .with_chunk_cache_bytes(0)
        .with_max_chunk_bytes(8 * MAX_SAMPLES as usize)
        .with_max_read_bytes(8 * MAX_SAMPLES as usize)
        .with_max_object_header_bytes(MAX_HEADER_BYTES);
    catch_unwind(AssertUnwindSafe(|| match Hdf5File::from_vec_with_options(bytes, options) {
        // The missing end may hold only attributes, and a file without those would be misread in silence.
        Ok(file) if length < file.superblock().eof_address => {
            Err(Fault::Damaged(format!("{length} of {} bytes", file.superblock().eof_address)))
        }
        Ok(file) => variables(&file),
        Err(error) if signed => Err(error.into()),
        Err(_) => Err(other_format),
    }))
    .unwrap_or_else(|_| Err(Fault::Damaged("its structure makes no sense".into())))
}

/// What to say of a file that is not HDF5.
fn other_format(bytes: &[u8]) -> Fault {
    if bytes.get(8..12) != Some(b"WAVE") {
        return Fault::NotSofa("it does not begin as HDF5 does");
    }
    // HeSuVi keeps both ears of seven speakers, or half of that for a symmetric head.
    match bytes.windows(12).take(4096).find(|chunk| chunk.starts_with(b"fmt ")) {
        Some([.., 7 | 14, 0]) => Fault::Hesuvi,
        _ => Fault::NotSofa("it is a WAV file, which does not say where its responses were measured"),
    }
}

fn variables(file: &Hdf5File) -> Result<Sofa, Fault> {
    let convention = text(file.root_group()?.attribute("SOFAConventions"));
    // The general conventions are often used for heads, so only those that cannot be one are refused.
    if ["Headphone", "Room", "DRIR", "BRIR", "SRIR", "Directivity"]
        .iter()
        .any(|kind| convention.contains(kind))
    {
        return Err(Fault::Convention(convention));
    }
    let (rate, responses) = match (dataset(file, "Data.IR")?, dataset(file, "Data.Real")?) {
        (Some(responses), _) => {
            check_shape("Data.IR", responses.shape())?;
            (required(file, "Data.SamplingRate")?, variable("Data.IR", &responses)?)
        }
        (None, Some(real)) => {
            from_spectra(file, &real).map_err(|cause| Fault::Spectra { convention, cause: cause.into() })?
        }
        (None, None) if convention.is_empty() => {
            return Err(Fault::NotSofa("it is HDF5, but has neither SOFAConventions nor Data.IR"));
        }
        (None, None) => return Err(Fault::NoResponses(convention)),
    };
    Ok(Sofa {
        rate,
        responses,
        sources: required(file, "SourcePosition")?,
        delays: optional(file, "Data.Delay")?,
        receivers: optional(file, "ReceiverPosition")?,
        listener_position: optional(file, "ListenerPosition")?,
        listener_view: optional(file, "ListenerView")?,
        listener_up: optional(file, "ListenerUp")?,
    })
}

/// The rate and the responses.
fn from_spectra(file: &Hdf5File, real: &Dataset) -> Result<(Variable, Variable), Fault> {
    let imaginary = dataset(file, "Data.Imag")?.ok_or(Fault::Missing("Data.Imag"))?;
    check_shape("Data.Real", real.shape())?;
    let frequencies = required(file, "N")?;
    let unlike =
        |variable, found: &[u64], expected| Err(Fault::Shape { variable, found: found.to_vec(), expected });
    if imaginary.shape() != real.shape() {
        return unlike("Data.Imag", imaginary.shape(), "that of Data.Real");
    }
    if frequencies.values.len() as u64 != real.shape()[2] {
        return unlike("N", &frequencies.shape, "one frequency for each value of a spectrum");
    }
    let spacing = Spacing::of(&frequencies.values)?;
    check_shape("Data.Real", &[real.shape()[0], 2, spacing.taps as u64])?;
    let responses = spacing.responses(&variable("Data.Real", real)?, &variable("Data.Imag", &imaginary)?)?;
    Ok((Variable { values: vec![spacing.rate_hz], ..frequencies }, responses))
}

fn check_shape(variable: &'static str, shape: &[u64]) -> Result<(), Fault> {
    let ([directions @ 1..=u64::MAX, receivers, taps @ 1..=u64::MAX]
    | [directions @ 1..=u64::MAX, receivers, taps @ 1..=u64::MAX, 1]) = *shape
    else {
        return Err(Fault::Shape { variable, found: shape.to_vec(), expected: "[directions, 2, length]" });
    };
    if receivers != 2 {
        return Err(Fault::Receivers(receivers));
    }
    at_most("directions", directions, MAX_DIRECTIONS)?;
    at_most("taps", taps, MAX_TAPS)?;
    at_most("samples", 2 * directions * taps, MAX_SAMPLES)
}

fn optional(file: &Hdf5File, name: &'static str) -> Result<Option<Variable>, Fault> {
    let Some(dataset) = dataset(file, name)? else { return Ok(None) };
    at_most("values in a variable", dataset.num_elements()?, 6 * MAX_DIRECTIONS)?;
    variable(name, &dataset).map(Some)
}

fn required(file: &Hdf5File, name: &'static str) -> Result<Variable, Fault> {
    optional(file, name)?.ok_or(Fault::Missing(name))
}

fn at_most(what: &'static str, found: u64, limit: u64) -> Result<(), Fault> {
    if found <= limit { Ok(()) } else { Err(Fault::TooLarge { what, found, limit }) }
}

fn dataset(file: &Hdf5File, name: &str) -> Result<Option<Dataset>, Fault> {
    match file.dataset(name) {
        Err(error) if is_not_found(&error) => Ok(None),
        other => Ok(Some(other?)),
    }
}

fn is_not_found(error: &Error) -> bool {
    match error {
        Error::Context { source, .. } => is_not_found(source),
        other => matches!(other, Error::DatasetNotFound(_)),
    }
}

/// An attribute that cannot be read counts as missing. It may end up in a message, so it is kept short and plain.
fn text(attribute: Result<Attribute, Error>) -> String {
    let text = attribute.and_then(|attribute| attribute.read_string()).unwrap_or_default();
    text.trim().chars().filter(|letter| !letter.is_control()).take(80).collect()
}

fn variable(name: &'static str, dataset: &Dataset) -> Result<Variable, Fault> {
    fn convert<T: H5Type + Copy>(dataset: &Dataset, to_f64: fn(T) -> f64) -> Result<Vec<f64>, Error> {
        Ok(dataset.read_array::<T>()?.into_raw_vec_and_offset().0.into_iter().map(to_f64).collect())
    }
    let values = match dataset.dtype() {
        Datatype::FloatingPoint { size: 8, .. } => convert::<f64>(dataset, f64::from),
        Datatype::FloatingPoint { size: 4, .. } => convert::<f32>(dataset, f64::from),
        Datatype::FixedPoint { size: 2, signed: true, .. } => convert::<i16>(dataset, f64::from),
        Datatype::FixedPoint { size: 4, signed: true, .. } => convert::<i32>(dataset, f64::from),
        Datatype::FixedPoint { size: 8, signed: true, .. } => convert::<i64>(dataset, |value| value as f64),
        Datatype::FixedPoint { size: 2, .. } => convert::<u16>(dataset, f64::from),
        Datatype::FixedPoint { size: 4, .. } => convert::<u32>(dataset, f64::from),
        Datatype::FixedPoint { size: 8, .. } => convert::<u64>(dataset, |value| value as f64),
        _ => return Err(Fault::NotNumbers(name)),
    }?;
    Ok(Variable {
        name,
        shape: dataset.shape().to_vec(),
        values,
        coordinates: text(dataset.attribute("Type")).to_lowercase(),
        units: text(dataset.attribute("Units")).to_lowercase(),
    })
}
