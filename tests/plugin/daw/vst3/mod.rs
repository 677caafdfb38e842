//! A strict VST3 host. It fails a test in which the plugin calls it off the main thread, or stays in its run
//! loop. Its unsafe calls all pass pointers to what it holds for the length of the call.

// The bindings' constants are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod context;
mod format;
mod main_loop;
mod module;
mod player;
mod stream;

use std::ptr::null_mut;
use std::sync::MutexGuard;

use uncross::Layout;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use crate::host::CLASSES;
use context::{Context, Record};
pub use main_loop::serve_system;
pub use module::Module;
pub use player::{Player, pointers};
use stream::through_stream;

/// On Linux, older hosts lend their run loop only with the editor's frame.
#[derive(Clone, Copy, PartialEq)]
pub enum Lends {
    Always,
    WithTheFrame,
}

pub struct Vst3 {
    pub component: ComPtr<IComponent>,
    pub processor: ComPtr<IAudioProcessor>,
    pub controller: ComPtr<IEditController>,
    /// In the order of `Parameter::ALL`.
    pub params: Vec<ParameterInfo>,
    view: Option<ComPtr<IPlugView>>,
    context: ComWrapper<Context>,
    lends: Lends,
    /// Last, since it unloads the code of the others.
    _module: Module,
}

impl Vst3 {
    pub fn new(layout: Layout, lends: Lends) -> Self {
        let (module, context) = (Module::load(), ComWrapper::new(Context::new()));
        let (_, id) = module.classes()[CLASSES.iter().position(|&(_, other)| other == layout).unwrap()];
        unsafe {
            let mut object = null_mut();
            let result =
                module.factory.createInstance(id.as_ptr(), IComponent::IID.as_ptr().cast(), &mut object);
            assert_eq!(result, kResultOk);
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            let host = context.as_com_ref().filter(|_| lends == Lends::Always);
            assert_eq!(component.initialize(host.map_or(null_mut(), |host| host.as_ptr())), kResultOk);
            let controller = component.cast::<IEditController>().unwrap();
            controller.setComponentHandler(context.as_com_ref().unwrap().as_ptr());
            let info = |index| {
                let mut info = std::mem::zeroed();
                assert_eq!(controller.getParameterInfo(index, &mut info), kResultOk);
                info
            };
            let params = (0..controller.getParameterCount()).map(info).collect();
            let processor = component.cast().unwrap();
            Self { component, processor, controller, params, view: None, context, lends, _module: module }
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.context.record.lock().unwrap()
    }

    /// Asks for these speakers on the input and the output.
    pub fn arrange(&self, [mut input, mut output]: [u64; 2]) -> bool {
        unsafe { self.processor.setBusArrangements(&mut input, 1, &mut output, 1) == kResultOk }
    }

    pub fn arrangements(&self) -> [u64; 2] {
        [BusDirections_::kInput, BusDirections_::kOutput].map(|direction| {
            let mut mask = 0;
            assert_eq!(
                unsafe { self.processor.getBusArrangement(direction as i32, 0, &mut mask) },
                kResultOk
            );
            mask
        })
    }

    pub fn load_bytes(&self, bytes: &[u8]) -> bool {
        through_stream(bytes, |stream| unsafe { self.component.setState(stream) }).is_some()
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        // A view that is still attached is only released, as some hosts do.
        self.view = None;
        unsafe { self.component.terminate() };
        if !std::thread::panicking() {
            let mut calls = std::mem::take(&mut self.record().off_the_main_thread);
            if self.lends == Lends::WithTheFrame && cfg!(target_os = "linux") {
                // With the editor closed, there is no other way to make these.
                calls.retain(|call| !["restartComponent", "setDirty"].contains(call));
            }
            assert!(calls.is_empty(), "{calls:?} came off the main thread");
            assert!(self.context.run_loop.is_empty(), "the plugin has not left the run loop");
        }
    }
}
