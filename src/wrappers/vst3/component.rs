//! Buses, activation and state.

use std::sync::atomic::Ordering;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{
    IBStream, TBool, TUID, kInvalidArgument, kNoInterface, kResultFalse, kResultOk, tresult,
};

use super::effect::Effect;
use super::text::wide;
use super::{answer, guarded, state};

pub(super) const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;

/// There is one bus each way: 0 for the input and 1 for the output.
pub(super) fn bus(media: MediaType, direction: BusDirection, index: i32) -> Option<usize> {
    let directions = [BusDirections_::kInput, BusDirections_::kOutput];
    directions.iter().position(|&known| known as i32 == direction).filter(|_| media == AUDIO && index == 0)
}

impl IComponentTrait for Effect {
    unsafe fn getControllerClassId(&self, _id: *mut TUID) -> tresult {
        kNoInterface
    }

    unsafe fn setIoMode(&self, _mode: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> i32 {
        bus(media, direction, 0).is_some().into()
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
        info: *mut BusInfo,
    ) -> tresult {
        let describe = |bus: usize| BusInfo {
            mediaType: media,
            direction,
            channelCount: self.class.channels as i32,
            name: wide(["Input", "Output"][bus]),
            busType: BusTypes_::kMain as BusType,
            flags: BusInfo_::BusFlags_::kDefaultActive as u32,
        };
        unsafe { answer(info, bus(media, direction, index).map(describe)) }
    }

    unsafe fn getRoutingInfo(&self, input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult {
        match unsafe { input.as_ref() }.copied() {
            Some(route @ RoutingInfo { mediaType: AUDIO, busIndex: 0, .. }) => unsafe {
                answer(output, Some(route))
            },
            _ => kResultFalse,
        }
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
        _on: TBool,
    ) -> tresult {
        bus(media, direction, index).map_or(kInvalidArgument, |_| kResultOk)
    }

    unsafe fn setActive(&self, on: TBool) -> tresult {
        let rate_hz = self.rate_hz.load(Ordering::Relaxed);
        self.handler.take_in_unplayed();
        if on == 0 {
            self.handler.processing.store(false, Ordering::Release);
        } else if rate_hz == 0.0 {
            return kResultFalse;
        } else {
            self.wait_for_player().player.activate(rate_hz);
            self.handler.after_activation();
        }
        kResultOk
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        let stream = unsafe { ComRef::from_raw(stream) };
        self.handler.forget_unplayed();
        stream.map_or(kInvalidArgument, |stream| guarded(|| state::load(&self.handler, stream)))
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        let stream = unsafe { ComRef::from_raw(stream) };
        stream.map_or(kInvalidArgument, |stream| guarded(|| state::save(&self.handler, stream)))
    }
}
