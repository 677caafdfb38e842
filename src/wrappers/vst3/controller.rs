//! Parameters as the host lists, shows and sets them.

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{FIDString, IBStream, IPlugView, kInvalidArgument, kResultFalse, kResultOk, tresult};

use super::answer;
use super::effect::Effect;
use super::text::{read_wide, wide};

// The three calls about state have nothing to do: the component holds all of it, and is this same object.
impl IEditControllerTrait for Effect {
    unsafe fn setComponentState(&self, _stream: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _stream: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _stream: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        self.handler.parameters.entries.len() as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        let entry = usize::try_from(index).ok().and_then(|index| self.handler.parameters.entries.get(index));
        unsafe { answer(info, entry.map(|entry| entry.info())) }
    }

    unsafe fn getParamStringByValue(&self, id: ParamID, travel: f64, text: *mut String128) -> tresult {
        unsafe { answer(text, self.handler.parameters.find(id).map(|entry| wide(&entry.text_at(travel)))) }
    }

    unsafe fn getParamValueByString(&self, id: ParamID, text: *mut TChar, travel: *mut f64) -> tresult {
        let Some((entry, text)) = self.handler.parameters.find(id).zip(unsafe { read_wide(text) }) else {
            return kInvalidArgument;
        };
        entry.travel_of_text(&text).map_or(kResultFalse, |read| unsafe { answer(travel, Some(read)) })
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, travel: f64) -> f64 {
        self.handler.parameters.find(id).map_or(travel, |entry| entry.value_at(travel))
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, value: f64) -> f64 {
        self.handler.parameters.find(id).map_or(value, |entry| entry.travel_of(value))
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        self.handler.parameters.find(id).map_or(0.0, |entry| entry.travel())
    }

    unsafe fn setParamNormalized(&self, id: ParamID, travel: f64) -> tresult {
        if self.handler.set_unless_processing(id, travel) { kResultOk } else { kInvalidArgument }
    }

    unsafe fn setComponentHandler(&self, host: *mut IComponentHandler) -> tresult {
        self.handler.connect(unsafe { ComRef::from_raw(host) }.map(|host| host.to_com_ptr()));
        // There may be news that had nobody to go to.
        self.handler.link.ring();
        kResultOk
    }

    unsafe fn createView(&self, _name: FIDString) -> *mut IPlugView {
        #[cfg(feature = "editor")]
        if let Some(opener) = &self.opener {
            return super::view::create(opener.clone(), self.handler.clone());
        }
        std::ptr::null_mut()
    }
}
