//! The saved state: the same JSON as in CLAP, without a length before it.

use std::io::{self, Read, Write};

use nice_plug::prelude::{Params, PluginState, nice_error};
use vst3::ComRef;
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

use super::handler::Handler;
use crate::plugin::repair_parameters;
use crate::wrappers::classes::VERSION;

/// Far more than any head needs. It ends the reading of a stream that never ends.
const MOST_BYTES: u64 = 1 << 28;

pub(super) fn present(handler: &Handler) -> PluginState {
    PluginState {
        version: VERSION.into(),
        params: handler.parameters.entries.iter().map(|entry| (entry.key.clone(), entry.saved())).collect(),
        fields: handler.link.instance.serialize_fields(),
    }
}

pub(super) fn restore(handler: &Handler, mut state: PluginState) {
    repair_parameters(&mut state);
    for entry in &handler.parameters.entries {
        state.params.get(&entry.key).inspect(|saved| entry.restore(saved));
    }
    handler.link.instance.deserialize_fields(&state.fields);
    handler.link.instance.request_repaint();
}

pub(super) fn save(handler: &Handler, stream: ComRef<IBStream>) -> bool {
    let json = serde_json::to_vec(&present(handler)).map_err(io::Error::from);
    let written = json.and_then(|json| Stream(stream).write_all(&json));
    written.inspect_err(|error| nice_error!("The state cannot be saved: {error}")).is_ok()
}

pub(super) fn load(handler: &Handler, stream: ComRef<IBStream>) -> bool {
    let read = read(stream).inspect_err(|error| nice_error!("The saved state cannot be read: {error}"));
    read.map(|state| restore(handler, state)).is_ok()
}

fn read(stream: ComRef<IBStream>) -> io::Result<PluginState> {
    let mut json = Vec::new();
    Stream(stream).take(MOST_BYTES).read_to_end(&mut json)?;
    Ok(serde_json::from_slice(&json)?)
}

/// A host may move fewer bytes than it was asked to, and need not be able to seek.
struct Stream<'a>(ComRef<'a, IBStream>);

fn length(bytes: &[u8]) -> i32 {
    bytes.len().try_into().unwrap_or(i32::MAX)
}

impl Read for Stream<'_> {
    /// Hosts differ on whether reaching the end is a failure, so only the count is believed.
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        // SAFETY: the length is that of the buffer.
        unsafe { self.0.read(bytes.as_mut_ptr().cast(), length(bytes), &mut count) };
        Ok(count.clamp(0, length(bytes)) as usize)
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // For a host that takes everything and does not say so.
        let mut count = length(bytes);
        // SAFETY: the length is that of the buffer, which the host only reads.
        match unsafe { self.0.write(bytes.as_ptr().cast_mut().cast(), length(bytes), &mut count) } {
            result if result == kResultOk => Ok(count.clamp(0, length(bytes)) as usize),
            _ => Err(io::Error::other("the host refused to write it")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
