//! The CLAP host's side: what it is asked, and whether the standard allows that on this thread and now.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard};
use std::thread::{self, ThreadId};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::surround::{HostSurround, HostSurroundImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

thread_local! {
    /// CLAP lets any thread be the audio thread, for the length of a call.
    static IN_AUDIO_CALL: Cell<bool> = const { Cell::new(false) };
}

pub fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    IN_AUDIO_CALL.set(true);
    let result = call();
    IN_AUDIO_CALL.set(false);
    result
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Phase {
    #[default]
    Inactive,
    Activating,
    Active,
}

#[derive(Default)]
pub struct Record {
    pub phase: Phase,
    pub restart: bool,
    pub callback: bool,
    pub latency_changes: usize,
    pub map_changes: usize,
    pub dirty: bool,
    pub frame: [u32; 2],
    pub broken_rule: Option<&'static str>,
}

pub struct Requests {
    main_thread: ThreadId,
    record: Mutex<Record>,
}

impl Requests {
    pub fn new() -> Self {
        Self { main_thread: thread::current().id(), record: Mutex::default() }
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap()
    }

    fn require(&self, kept: bool, rule: &'static str) {
        if !kept {
            self.record().broken_rule = Some(rule);
        }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.record().restart = true;
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.record().callback = true;
    }
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        !IN_AUDIO_CALL.get() && thread::current().id() == self.main_thread
    }

    fn is_audio_thread(&self) -> bool {
        IN_AUDIO_CALL.get()
    }
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.record().frame = [size.width, size.height];
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _was_destroyed: bool) {}
}

impl HostParamsImplShared for Requests {
    /// The next block carries the changes.
    fn request_flush(&self) {
        self.require(!self.is_audio_thread(), "request_flush is not for the audio thread");
    }
}

pub struct MainThread<'a>(pub &'a Requests);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl MainThread<'_> {
    fn require_phase(&self, phase: Phase, rule: &'static str) {
        let in_phase = self.0.record().phase == phase;
        self.0.require(in_phase && self.0.is_main_thread(), rule);
    }
}

impl HostLatencyImpl for MainThread<'_> {
    fn changed(&self) {
        self.require_phase(Phase::Activating, "latency.changed is only for the inside of activate");
        self.0.record().latency_changes += 1;
    }
}

impl HostSurroundImpl for MainThread<'_> {
    fn changed(&self) {
        self.require_phase(Phase::Inactive, "surround.changed is only for the main thread, while inactive");
        self.0.record().map_changes += 1;
    }
}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        self.0.require(self.0.is_main_thread(), "mark_dirty is only for the main thread");
        self.0.record().dirty = true;
    }
}

impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, _flags: ParamRescanFlags) {
        self.0.require(self.0.is_main_thread(), "rescan is only for the main thread");
    }

    fn clear(&self, _id: ClapId, _flags: ParamClearFlags) {
        self.0.require(self.0.is_main_thread(), "clear is only for the main thread");
    }
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _shared: &Requests) {
        builder.register::<HostLatency>().register::<HostGui>().register::<HostParams>();
        builder.register::<HostState>().register::<HostSurround>().register::<HostThreadCheck>();
    }
}
