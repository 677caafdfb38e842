//! The audio thread's half of the VST3 host.

use std::collections::BTreeMap;
use std::ptr::null_mut;
use std::sync::{Arc, Mutex};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kNotImplemented, kResultOk, tresult};
use vst3::{ComPtr, ComWrapper};

use super::context::Record;
use crate::daw::{Audio, Change};

pub struct Player {
    pub(super) processor: ComPtr<IAudioProcessor>,
    pub(super) ids: Vec<ParamID>,
    pub(super) record: Arc<Mutex<Record>>,
    pub mode: i32,
}

impl Player {
    pub fn set_processing(&self, on: bool) {
        assert_eq!(unsafe { self.processor.setProcessing(on.into()) }, kResultOk);
    }

    /// Outputs start dirty, as in a real host.
    pub fn block(&self, mut input: Audio, changes: &[Change]) -> Audio {
        let frames = input[0].len();
        let mut output = vec![vec![0.25; frames]; input.len()];
        unsafe { self.call(&mut pointers(&mut input), &mut pointers(&mut output), frames, changes) };
        output
    }

    /// One call of the plugin, which aborts if it allocates.
    ///
    /// # Safety
    /// Each pointer is null or has this many frames.
    pub unsafe fn call(
        &self,
        inputs: &mut [*mut f32],
        outputs: &mut [*mut f32],
        frames: usize,
        changes: &[Change],
    ) {
        let edits = std::mem::take(&mut self.record.lock().unwrap().edits);
        let automation = changes.iter().map(|&(frame, id, travel)| (self.ids[id as usize], frame, travel));
        let changes = Changes::of(edits.into_iter().map(|(id, travel)| (id, 0, travel)).chain(automation));
        let bus = |channels: &mut [*mut f32]| AudioBusBuffers {
            numChannels: channels.len() as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() },
        };
        let (mut input, mut output) = (bus(inputs), bus(outputs));
        let mut data = ProcessData {
            processMode: self.mode,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            numSamples: frames as i32,
            numInputs: (!inputs.is_empty()).into(),
            numOutputs: (!outputs.is_empty()).into(),
            inputs: &mut input,
            outputs: &mut output,
            inputParameterChanges: changes.as_com_ref().unwrap().as_ptr(),
            outputParameterChanges: null_mut(),
            inputEvents: null_mut(),
            outputEvents: null_mut(),
            processContext: null_mut(),
        };
        let result = nice_assert_no_alloc::assert_no_alloc(|| unsafe { self.processor.process(&mut data) });
        assert_eq!(result, kResultOk);
    }
}

pub fn pointers(audio: &mut Audio) -> Vec<*mut f32> {
    audio.iter_mut().map(Vec::as_mut_ptr).collect()
}

struct Changes(Vec<ComWrapper<Queue>>);

struct Queue {
    id: ParamID,
    points: Vec<(i32, f64)>,
}

impl vst3::Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl vst3::Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl Changes {
    fn of(points: impl Iterator<Item = (ParamID, usize, f64)>) -> ComWrapper<Self> {
        let mut queues = BTreeMap::<_, Vec<_>>::new();
        points.for_each(|(id, frame, travel)| queues.entry(id).or_default().push((frame as i32, travel)));
        ComWrapper::new(Self(
            queues.into_iter().map(|(id, points)| ComWrapper::new(Queue { id, points })).collect(),
        ))
    }
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0[index as usize].as_com_ref().unwrap().as_ptr()
    }

    unsafe fn addParameterData(&self, _id: *const ParamID, _index: *mut i32) -> *mut IParamValueQueue {
        null_mut()
    }
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.points.len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, travel: *mut f64) -> tresult {
        unsafe { (*frame, *travel) = self.points[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, _frame: i32, _travel: f64, _index: *mut i32) -> tresult {
        kNotImplemented
    }
}
