//! Arrangements, set-up and the audio thread's calls.

use std::sync::atomic::Ordering;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{TBool, kInvalidArgument, kResultFalse, kResultOk, tresult};

use super::component::{AUDIO, bus};
use super::denormals::FlushToZero;
use super::effect::Effect;
use super::{answer, verdict};

const FLOAT: i32 = SymbolicSampleSizes_::kSample32 as i32;
const OFFLINE: i32 = ProcessModes_::kOffline as i32;

impl IAudioProcessorTrait for Effect {
    /// A host that is refused asks what the class has instead. Ardour asks for the lowest bits of any
    /// width, and goes on regardless.
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        if (input_count, output_count) != (1, 1) || inputs.is_null() || outputs.is_null() {
            return kResultFalse;
        }
        let masks = unsafe { [*inputs, *outputs] };
        let taken = masks.iter().all(|&mask| self.class.takes(mask));
        if taken {
            self.arrangements.iter().zip(masks).for_each(|(kept, mask)| kept.store(mask, Ordering::Relaxed));
        }
        verdict(taken)
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: i32,
        arrangement: *mut SpeakerArrangement,
    ) -> tresult {
        let mask = bus(AUDIO, direction, index).map(|bus| self.arrangements[bus].load(Ordering::Relaxed));
        unsafe { answer(arrangement, mask) }
    }

    unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
        verdict(size == FLOAT)
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        self.handler.report_latency()
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.handler.link.tail_samples()
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        let Some(setup) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
        self.rate_hz.store(setup.sampleRate, Ordering::Relaxed);
        self.set_up_offline.store(setup.processMode == OFFLINE, Ordering::Relaxed);
        self.handler.link.instance.set_offline(setup.processMode == OFFLINE);
        verdict(setup.symbolicSampleSize == FLOAT)
    }

    unsafe fn setProcessing(&self, on: TBool) -> tresult {
        self.handler.processing.store(on != 0, Ordering::Release);
        // If the player is taken, it is being activated, and that resets it too.
        if on != 0
            && let Ok(mut blocks) = self.player.try_lock()
        {
            let _flush = FlushToZero::begin();
            blocks.player.reset();
        }
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        let data = unsafe { data.as_ref() };
        let Some(data) = data.filter(|data| data.symbolicSampleSize == FLOAT || data.numSamples == 0) else {
            return kInvalidArgument;
        };
        let Ok(mut blocks) = self.player.try_lock() else { return kResultFalse };
        // Ardour says that it exports only here, block by block.
        let offline = data.processMode == OFFLINE || self.set_up_offline.load(Ordering::Relaxed);
        self.handler.link.instance.set_offline(offline);
        self.handler.forget_unplayed();
        let _flush = FlushToZero::begin();
        unsafe { blocks.play(data, &self.handler.parameters) };
        kResultOk
    }
}

impl IProcessContextRequirementsTrait for Effect {
    /// Neither tempo nor position changes the sound.
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        0
    }
}
