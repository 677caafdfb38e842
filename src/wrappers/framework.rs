//! The classes as the framework's `Plugin`, from which it makes CLAP plugins and the standalone program.

use std::sync::{Arc, mpsc};

use nice_plug::prelude::*;

use super::classes::{self, CLASSES, Class};
use super::link::Link;
use super::player::Player;
use crate::plugin::repair_parameters;

/// The class at this index of `CLASSES`.
pub struct Uncross<const INDEX: usize>(pub(super) Player);

pub type Stereo = Uncross<0>;

impl<const INDEX: usize> Uncross<INDEX> {
    pub(super) const CLASS: &Class = &CLASSES[INDEX];
}

impl<const INDEX: usize> Default for Uncross<INDEX> {
    fn default() -> Self {
        Self(Player::new(Self::CLASS))
    }
}

impl<const INDEX: usize> Plugin for Uncross<INDEX> {
    const NAME: &'static str = Self::CLASS.name;
    const VENDOR: &'static str = classes::VENDOR;
    const URL: &'static str = classes::URL;
    const EMAIL: &'static str = "";
    const VERSION: &'static str = classes::VERSION;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    // Equal counts: inputs beyond the number of outputs never arrive.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: NonZeroU32::new(Self::CLASS.channels),
        main_output_channels: NonZeroU32::new(Self::CLASS.channels),
        ..AudioIOLayout::const_default()
    }];

    #[cfg(feature = "editor")]
    type Editor = crate::editor::WindowOpener;
    #[cfg(not(feature = "editor"))]
    type Editor = ();
    type SysExMessage = ();
    /// A request for the `Link`, since the executor is all of a plugin that the framework's wrapper shows.
    /// Nothing goes to the framework's worker: all instances share it, and it dies with the first one that
    /// is removed while it has a task queued.
    type BackgroundTask = mpsc::Sender<Arc<Link>>;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let link = self.0.link.clone();
        Box::new(move |reply| drop(reply.send(link.clone())))
    }

    fn params(&self) -> Arc<dyn Params> {
        self.0.link.instance.clone()
    }

    #[cfg(feature = "editor")]
    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        crate::editor::WindowOpener::new(self.0.link.instance.clone())
    }

    fn filter_state(state: &mut PluginState) {
        repair_parameters(state);
    }

    /// The framework is never told the latency, which it would pass on at a time that CLAP forbids.
    fn activate(
        &mut self,
        _layout: &AudioIOLayout,
        config: &BufferConfig,
        _context: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.0.activate(config.sample_rate.into());
        true
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        _context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        self.0.process(buffer.as_slice());
        ProcessStatus::Tail(self.0.link.tail_samples())
    }
}
