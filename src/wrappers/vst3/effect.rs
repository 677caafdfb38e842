//! One instance. It is component, processor and controller in one object.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use atomic_float::AtomicF64;
use vst3::Steinberg::Vst::{
    IAudioProcessor, IComponent, IEditController, IProcessContextRequirements, IUnitInfo,
};
use vst3::Steinberg::{FUnknown, IPluginBaseTrait, kResultOk, tresult};
use vst3::{ComPtr, ComRef};

use super::block::BlockPlayer;
use super::doorbell;
use super::handler::Handler;
use crate::wrappers::classes::Class;
use crate::wrappers::player::Player;

pub(super) struct Effect {
    pub class: &'static Class,
    pub handler: Arc<Handler>,
    /// Hosts do not activate and process at once, so the audio thread finds this free.
    pub player: Mutex<BlockPlayer>,
    /// Of the input and of the output, as last accepted.
    pub arrangements: [AtomicU64; 2],
    /// Zero until the host has said.
    pub rate_hz: AtomicF64,
    pub set_up_offline: AtomicBool,
    #[cfg(feature = "editor")]
    pub opener: Option<std::rc::Rc<crate::editor::WindowOpener>>,
    factory_host: Option<ComPtr<FUnknown>>,
    initialised: AtomicBool,
}

impl vst3::Class for Effect {
    type Interfaces = (IComponent, IAudioProcessor, IEditController, IUnitInfo, IProcessContextRequirements);
}

impl Effect {
    pub fn new(class: &'static Class, factory_host: Option<ComPtr<FUnknown>>) -> Self {
        let player = Player::new(class);
        Self {
            class,
            handler: Arc::new(Handler::new(player.link.clone())),
            #[cfg(feature = "editor")]
            opener: crate::editor::WindowOpener::new(player.link.instance.clone()).map(Into::into),
            player: Mutex::new(BlockPlayer::new(player, class.channels as usize)),
            arrangements: [class.own_mask(); 2].map(AtomicU64::new),
            rate_hz: AtomicF64::new(0.0),
            set_up_offline: AtomicBool::new(false),
            factory_host,
            initialised: AtomicBool::new(false),
        }
    }

    /// Not for the audio thread.
    pub fn wait_for_player(&self) -> MutexGuard<'_, BlockPlayer> {
        self.player.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn leave_host(&self) {
        self.initialised.store(false, Ordering::Relaxed);
        self.handler.link.bell.hang(None);
        self.handler.connect(None);
    }
}

impl IPluginBaseTrait for Effect {
    /// Some hosts call this twice, once for the component and once for the controller.
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        if !self.initialised.swap(true, Ordering::Relaxed) {
            let context = unsafe { ComRef::from_raw(context) }.map(|context| context.to_com_ptr());
            let handler = Arc::downgrade(&self.handler);
            let tell_news = move || drop(handler.upgrade().inspect(|handler| handler.tell_news()));
            let hosts: Vec<_> = context.into_iter().chain(self.factory_host.clone()).collect();
            self.handler.link.bell.hang(doorbell::for_instance(&hosts, tell_news));
        }
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        self.leave_host();
        kResultOk
    }
}

impl Drop for Effect {
    fn drop(&mut self) {
        self.leave_host();
    }
}
