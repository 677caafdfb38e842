//! The library and its factory.

use std::ffi::{CStr, c_void};

use libloading::Library;
use vst3::ComPtr;
use vst3::Steinberg::*;

use crate::host::library;

const ENTER_AND_EXIT: [&[u8]; 2] = if cfg!(windows) {
    [b"InitDll", b"ExitDll"]
} else if cfg!(target_os = "macos") {
    [b"bundleEntry", b"bundleExit"]
} else {
    [b"ModuleEntry", b"ModuleExit"]
};

/// Unloads the library when it is dropped.
pub struct Module {
    pub factory: ComPtr<IPluginFactory3>,
    _library: Option<Entered>,
}

struct Entered(Library);

impl Entered {
    /// The functions that take no argument ignore it.
    fn call(&self, name: &[u8]) {
        let function = unsafe { self.0.get::<extern "system" fn(*mut c_void) -> bool>(name) };
        assert!(function.unwrap()(std::ptr::null_mut()));
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        self.call(ENTER_AND_EXIT[1]);
    }
}

impl Module {
    pub fn load() -> Self {
        let library = library::path().map(|path| Entered(unsafe { Library::new(path) }.unwrap()));
        let get_factory: extern "system" fn() -> *mut c_void = match &library {
            Some(library) => {
                library.call(ENTER_AND_EXIT[0]);
                *unsafe { library.0.get(b"GetPluginFactory") }.unwrap()
            }
            None => uncross::internals::wrappers::GetPluginFactory,
        };
        let factory = unsafe { ComPtr::<IPluginFactory>::from_raw(get_factory().cast()) }.unwrap();
        Self { factory: factory.cast().unwrap(), _library: library }
    }

    pub fn classes(&self) -> Vec<(String, TUID)> {
        let class = |index| unsafe {
            let mut info: PClassInfo2 = std::mem::zeroed();
            assert_eq!(self.factory.getClassInfo2(index, &mut info), kResultOk);
            (CStr::from_ptr(info.name.as_ptr()).to_str().unwrap().into(), info.cid)
        };
        (0..unsafe { self.factory.countClasses() }).map(class).collect()
    }
}
