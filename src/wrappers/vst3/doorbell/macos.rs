//! A source on the main dispatch queue, which the host's run loop serves.

use std::ffi::c_void;

use vst3::ComPtr;
use vst3::Steinberg::FUnknown;

use crate::wrappers::link::Bell;

type Task = Box<dyn Fn() + Send>;
type Source = *mut c_void;

// The C library's dispatch/source.h. Its macros for the queue and the type take these two addresses.
unsafe extern "C" {
    static _dispatch_main_q: u8;
    static _dispatch_source_type_data_or: u8;
    fn dispatch_source_create(kind: *const u8, handle: usize, mask: usize, queue: *const u8) -> Source;
    fn dispatch_set_context(source: Source, context: *mut c_void);
    fn dispatch_set_finalizer_f(source: Source, finalizer: unsafe extern "C" fn(*mut c_void));
    fn dispatch_source_set_event_handler_f(source: Source, handler: unsafe extern "C" fn(*mut c_void));
    fn dispatch_resume(source: Source);
    fn dispatch_source_merge_data(source: Source, value: usize);
    fn dispatch_source_cancel(source: Source);
    fn dispatch_release(source: Source);
}

struct QueueBell(Source);

// SAFETY: dispatch objects may be used from any thread.
unsafe impl Send for QueueBell {}
unsafe impl Sync for QueueBell {}

pub(super) fn for_instance(
    _hosts: &[ComPtr<FUnknown>],
    task: impl Fn() + Send + 'static,
) -> Option<Box<dyn Bell>> {
    // SAFETY: the source owns the task from here until its finalizer, which follows its last event.
    unsafe {
        let source = dispatch_source_create(
            &raw const _dispatch_source_type_data_or,
            0,
            0,
            &raw const _dispatch_main_q,
        );
        if source.is_null() {
            return None;
        }
        dispatch_set_context(source, Box::into_raw(Box::<Task>::new(Box::new(task))).cast());
        dispatch_set_finalizer_f(source, free);
        dispatch_source_set_event_handler_f(source, run);
        dispatch_resume(source);
        Some(Box::new(QueueBell(source)))
    }
}

unsafe extern "C" fn run(task: *mut c_void) {
    // SAFETY: the context is the task.
    unsafe { (*task.cast::<Task>())() };
}

unsafe extern "C" fn free(task: *mut c_void) {
    // SAFETY: the context is the task, and this is its last use.
    drop(unsafe { Box::from_raw(task.cast::<Task>()) });
}

impl Bell for QueueBell {
    fn ring(&self) {
        // SAFETY: the source is ours.
        unsafe { dispatch_source_merge_data(self.0, 1) };
    }
}

impl Drop for QueueBell {
    fn drop(&mut self) {
        // SAFETY: the source is ours, and is not used again.
        unsafe {
            dispatch_source_cancel(self.0);
            dispatch_release(self.0);
        }
    }
}
