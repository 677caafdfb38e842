//! The VST3 host's side: what it is told, and whether that came on the main thread.

use std::sync::{Mutex, MutexGuard};
use std::thread::{self, ThreadId};

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::main_loop::RunLoop;
use crate::daw::{News, Size};

#[derive(Default)]
pub struct Record {
    pub news: News,
    /// The editor's edits, which the next block takes to the processor.
    pub edits: Vec<(ParamID, f64)>,
    pub frame: Size,
    pub off_the_main_thread: Vec<&'static str>,
}

pub struct Context {
    pub run_loop: RunLoop,
    pub record: std::sync::Arc<Mutex<Record>>,
    main_thread: ThreadId,
}

impl vst3::Class for Context {
    type Interfaces = (IComponentHandler, IComponentHandler2, IPlugFrame, Linux::IRunLoop);
}

impl Context {
    pub fn new() -> Self {
        Self { run_loop: RunLoop::default(), record: Default::default(), main_thread: thread::current().id() }
    }

    pub fn require_main_thread(&self, call: &'static str) {
        drop(self.note(call));
    }

    fn note(&self, call: &'static str) -> MutexGuard<'_, Record> {
        let mut record = self.record.lock().unwrap();
        if thread::current().id() != self.main_thread && !record.off_the_main_thread.contains(&call) {
            record.off_the_main_thread.push(call);
        }
        record
    }
}

impl IComponentHandlerTrait for Context {
    unsafe fn beginEdit(&self, _id: ParamID) -> tresult {
        self.note("beginEdit").news.gestures.push('(');
        kResultOk
    }

    unsafe fn performEdit(&self, id: ParamID, travel: f64) -> tresult {
        self.note("performEdit").edits.push((id, travel));
        kResultOk
    }

    unsafe fn endEdit(&self, _id: ParamID) -> tresult {
        self.note("endEdit").news.gestures.push(')');
        kResultOk
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        self.note("restartComponent").news.restart |= flags & RestartFlags_::kLatencyChanged != 0;
        kResultOk
    }
}

impl IComponentHandler2Trait for Context {
    unsafe fn setDirty(&self, dirty: TBool) -> tresult {
        self.note("setDirty").news.modified = dirty != 0;
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _name: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IPlugFrameTrait for Context {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        unsafe {
            self.note("resizeView").frame = size_of(*size);
            ComRef::from_raw(view).unwrap().onSize(size)
        }
    }
}

pub fn size_of(rectangle: ViewRect) -> Size {
    [rectangle.right - rectangle.left, rectangle.bottom - rectangle.top].map(|side| side as u32)
}
