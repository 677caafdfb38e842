//! Plays a host's block, split wherever a parameter changes.

use std::ops::Range;

use vst3::ComRef;
use vst3::Steinberg::Vst::{
    AudioBusBuffers, IParamValueQueue, IParamValueQueueTrait, IParameterChangesTrait, ProcessData,
};
use vst3::Steinberg::kResultOk;

use super::parameters::{Entry, Parameters};
use crate::settings::Parameter;
use crate::wrappers::classes::MOST_CHANNELS;
use crate::wrappers::player::Player;

/// Twelve channels of this length take 24 kB, which stays in the first cache.
const PIECE_FRAMES: usize = 512;

pub(super) struct BlockPlayer {
    pub player: Player,
    /// The audio is worked on here, since a host's buffers may be missing, or one buffer under several names.
    scratch: Vec<[f32; PIECE_FRAMES]>,
}

impl BlockPlayer {
    pub fn new(player: Player, channels: usize) -> Self {
        Self { player, scratch: vec![[0.0; PIECE_FRAMES]; channels] }
    }

    /// # Safety
    /// `data` is as a host passes it, with samples of 32 bits.
    pub unsafe fn play(&mut self, data: &ProcessData, parameters: &Parameters) {
        // SAFETY: as promised. The pieces lie within the block.
        unsafe {
            let inputs = channels(data.inputs, data.numInputs);
            let outputs = channels(data.outputs, data.numOutputs);
            // A call without outputs only brings changes.
            let frames = if outputs.is_empty() { 0 } else { data.numSamples.max(0) as usize };
            let mut lanes = Lane::all_of(data, parameters, frames);
            let mut start = 0;
            loop {
                let next =
                    lanes.iter_mut().map_while(Option::as_mut).filter_map(|lane| lane.advance_to(start));
                let end = next.fold(frames.min(start + PIECE_FRAMES), usize::min);
                if end > start {
                    self.play_piece(inputs, outputs, start..end);
                }
                if end == frames {
                    break;
                }
                start = end;
            }
            if !outputs.is_empty() {
                (*data.outputs).silenceFlags = 0;
            }
        }
    }

    /// # Safety
    /// Each pointer is null or has these frames.
    unsafe fn play_piece(&mut self, inputs: &[*mut f32], outputs: &[*mut f32], frames: Range<usize>) {
        let count = self.scratch.len();
        let mut rows = self.scratch.iter_mut().map(|row| &mut row[..frames.len()]);
        let mut piece: [&mut [f32]; MOST_CHANNELS] = std::array::from_fn(|_| rows.next().unwrap_or_default());
        let piece = &mut piece[..count];
        for (channel, row) in piece.iter_mut().enumerate() {
            match inputs.get(channel).filter(|input| !input.is_null()) {
                // SAFETY: as promised, and the row is ours.
                Some(input) => unsafe { input.add(frames.start).copy_to(row.as_mut_ptr(), row.len()) },
                None => row.fill(0.0),
            }
        }
        self.player.process(piece);
        for (channel, output) in outputs.iter().enumerate().filter(|(_, output)| !output.is_null()) {
            // SAFETY: as above.
            unsafe {
                match piece.get(channel) {
                    Some(row) => output.add(frames.start).copy_from(row.as_ptr(), row.len()),
                    None => output.add(frames.start).write_bytes(0, frames.len()),
                }
            }
        }
    }
}

/// The channels of the first bus.
///
/// # Safety
/// The arguments are a host's, for a call that lasts for `'a`.
unsafe fn channels<'a>(buses: *const AudioBusBuffers, count: i32) -> &'a [*mut f32] {
    // SAFETY: as promised.
    unsafe {
        if count <= 0 || buses.is_null() || (*buses).__field0.channelBuffers32.is_null() {
            return &[];
        }
        std::slice::from_raw_parts((*buses).__field0.channelBuffers32, (*buses).numChannels.max(0) as usize)
    }
}

/// One parameter's changes, read as they fall due, so that there may be any number of them.
struct Lane<'a> {
    entry: &'a Entry,
    queue: ComRef<'a, IParamValueQueue>,
    unread: Range<i32>,
    /// The frame and the value of a change that has been read and is not due yet.
    waiting: Option<(usize, f64)>,
    last_frame: usize,
}

impl<'a> Lane<'a> {
    /// # Safety
    /// `data` is as a host passes it.
    unsafe fn all_of(
        data: &'a ProcessData,
        parameters: &'a Parameters,
        frames: usize,
    ) -> [Option<Self>; Parameter::ALL.len()] {
        let mut lanes = [const { None }; Parameter::ALL.len()];
        // SAFETY: as promised.
        unsafe {
            let Some(changes) = ComRef::from_raw(data.inputParameterChanges) else { return lanes };
            let found = (0..changes.getParameterCount()).filter_map(|index| {
                let queue = ComRef::from_raw(changes.getParameterData(index))?;
                let (entry, unread) = (parameters.find(queue.getParameterId())?, 0..queue.getPointCount());
                Some(Self { entry, queue, unread, waiting: None, last_frame: frames.saturating_sub(1) })
            });
            lanes.iter_mut().zip(found).for_each(|(place, lane)| *place = Some(lane));
        }
        lanes
    }

    /// Makes the changes that are due, and returns the frame of the next.
    fn advance_to(&mut self, now: usize) -> Option<usize> {
        loop {
            let (frame, travel) = self.waiting.take().or_else(|| self.read())?;
            if frame > now {
                self.waiting = Some((frame, travel));
                return Some(frame);
            }
            self.entry.set(travel);
        }
    }

    /// A change that lies outside the block is moved into it.
    fn read(&mut self) -> Option<(usize, f64)> {
        self.unread.find_map(|index| {
            let (mut frame, mut travel) = (0, 0.0);
            // SAFETY: the queue lasts for `'a`.
            let read = unsafe { self.queue.getPoint(index, &mut frame, &mut travel) } == kResultOk;
            read.then_some((self.last_frame.min(frame.max(0) as usize), travel))
        })
    }
}
