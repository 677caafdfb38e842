//! Lists the classes and makes their instances.

use std::ffi::{c_char, c_void};
use std::sync::{Mutex, PoisonError};

use vst3::Steinberg::Vst::ComponentFlags_::kSimpleModeSupported;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef, ComWrapper};

use super::answer;
use super::effect::Effect;
use super::text::{narrow, wide};
use crate::wrappers::classes::{CLASSES, Class, URL, VENDOR, VERSION};

const CATEGORY: &str = "Audio Module Class";
const MANY_INSTANCES: i32 = PClassInfo_::ClassCardinality_::kManyInstances as i32;
/// The oldest version that has every interface used here.
const SDK_VERSION: &str = "VST 3.7.0";

#[derive(Default)]
pub(super) struct Factory {
    host: Mutex<Option<ComPtr<FUnknown>>>,
}

impl vst3::Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

fn class_at(index: i32) -> Option<&'static Class> {
    CLASSES.get(usize::try_from(index).ok()?)
}

/// In the system's byte order, so that a project finds the class on any system.
fn id_of(class: &Class) -> TUID {
    let id = u128::from_be_bytes(class.vst3_id);
    vst3::uid((id >> 96) as u32, (id >> 64) as u32, (id >> 32) as u32, id as u32)
}

fn subcategories(class: &Class) -> [c_char; 128] {
    narrow(if class.is_stereo() { "Fx|Spatial|Stereo" } else { "Fx|Spatial|Surround" })
}

/// The two later descriptions differ only in the width of their text.
macro_rules! description {
    ($info:ident, $text:ident) => {
        |class| $info {
            cid: id_of(class),
            cardinality: MANY_INSTANCES,
            category: narrow(CATEGORY),
            name: $text(class.name),
            classFlags: kSimpleModeSupported as u32,
            subCategories: subcategories(class),
            vendor: $text(VENDOR),
            version: $text(VERSION),
            sdkVersion: $text(SDK_VERSION),
        }
    };
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        let flags = PFactoryInfo_::FactoryFlags_::kUnicode as i32;
        let facts = PFactoryInfo { vendor: narrow(VENDOR), url: narrow(URL), email: narrow(""), flags };
        unsafe { answer(info, Some(facts)) }
    }

    unsafe fn countClasses(&self) -> i32 {
        CLASSES.len() as i32
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        let describe = |class| PClassInfo {
            cid: id_of(class),
            cardinality: MANY_INSTANCES,
            category: narrow(CATEGORY),
            name: narrow(class.name),
        };
        unsafe { answer(info, class_at(index).map(describe)) }
    }

    unsafe fn createInstance(
        &self,
        id: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        let id = unsafe { id.cast::<TUID>().as_ref() };
        let class = CLASSES.iter().find(|class| Some(&id_of(class)) == id);
        let Some(class) = class.filter(|_| !interface.is_null() && !object.is_null()) else {
            return kInvalidArgument;
        };
        let host = self.host.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let effect = ComWrapper::new(Effect::new(class, host));
        let Some(unknown) = effect.as_com_ref::<FUnknown>().map(|unknown| unknown.as_ptr()) else {
            return kNoInterface;
        };
        unsafe {
            object.write(std::ptr::null_mut());
            ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        unsafe { answer(info, class_at(index).map(description!(PClassInfo2, narrow))) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        unsafe { answer(info, class_at(index).map(description!(PClassInfoW, wide))) }
    }

    unsafe fn setHostContext(&self, context: *mut FUnknown) -> tresult {
        let host = unsafe { ComRef::from_raw(context) }.map(|host| host.to_com_ptr());
        *self.host.lock().unwrap_or_else(PoisonError::into_inner) = host;
        kResultOk
    }
}
