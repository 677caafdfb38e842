//! Takes the window's edits to the host. On Linux the window has a thread of its own, and the host takes
//! calls only on its main one.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::context::PluginApi;
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginState};
use vst3::Steinberg::Vst::IComponentHandlerTrait;

use crate::wrappers::vst3::handler::Handler;
use crate::wrappers::vst3::state;

enum Step {
    Begin,
    Move(f64),
    End,
}

pub(super) struct Edits {
    pub handler: Arc<Handler>,
    waiting: Mutex<VecDeque<(u32, Step)>>,
}

impl Edits {
    pub fn new(handler: Arc<Handler>) -> Arc<Self> {
        Arc::new(Self { handler, waiting: Mutex::default() })
    }

    pub fn deliver(&self) {
        let host = self.handler.host();
        for (id, step) in std::iter::from_fn(|| self.waiting().pop_front()) {
            if let Step::Move(travel) = step {
                // A host that is processing passes the value back with the next block.
                self.handler.set_unless_processing(id, travel);
            }
            // SAFETY: we hold a reference to the host.
            host.as_ref().map(|host| unsafe {
                match step {
                    Step::Begin => host.beginEdit(id),
                    Step::Move(travel) => host.performEdit(id, travel),
                    Step::End => host.endEdit(id),
                }
            });
        }
    }

    fn send(&self, pointer: ParamPtr, step: Step) {
        let entry = self.handler.parameters.entries.iter().find(|entry| entry.pointer == pointer);
        self.waiting().extend(entry.map(|entry| (entry.id, step)));
        if !self.handler.link.window_bell.ring() {
            self.deliver();
        }
    }

    fn waiting(&self) -> MutexGuard<'_, VecDeque<(u32, Step)>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl GuiContextInner for Edits {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, pointer: ParamPtr) {
        self.send(pointer, Step::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, pointer: ParamPtr, travel: f32) {
        self.send(pointer, Step::Move(travel.into()));
    }

    unsafe fn raw_end_set_parameter(&self, pointer: ParamPtr) {
        self.send(pointer, Step::End);
    }

    fn get_state(&self) -> PluginState {
        state::present(&self.handler)
    }

    fn set_state(&self, state: PluginState) {
        state::restore(&self.handler, state);
    }

    /// VST3 restarts only for a new latency, and the host is told if there is one.
    fn request_restart(&self) {
        self.handler.link.ring();
    }
}
