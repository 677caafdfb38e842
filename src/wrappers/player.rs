//! The processor as both formats run it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::classes::Class;
use super::link::Link;
use super::residence;
use crate::plugin::Processor;

pub(super) struct Player {
    processor: Processor,
    pub link: Arc<Link>,
    /// A panic must not reach the host. It has been logged, and there is silence until the next activation.
    failed: bool,
}

impl Player {
    pub fn new(class: &Class) -> Self {
        residence::stay_loaded();
        let processor = Processor::new(class.layout);
        Self { link: Link::new(processor.instance().clone()), processor, failed: false }
    }

    /// Succeeds also at a rate that the engine refuses, since hosts go on to process regardless. The audio
    /// then passes untouched, and the editor and the log say why. The caller tells the host the latency.
    pub fn activate(&mut self, rate_hz: f64) {
        self.failed = false;
        self.run(|processor| processor.activate(rate_hz));
    }

    pub fn reset(&mut self) {
        if self.run(Processor::reset) {
            self.link.ring();
        }
    }

    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        if self.run(|processor| processor.process(channels)) {
            self.link.ring();
        }
        if self.failed {
            channels.iter_mut().for_each(|channel| channel.fill(0.0));
        }
    }

    /// True if that changed the latency.
    fn run(&mut self, work: impl FnOnce(&mut Processor)) -> bool {
        self.failed = self.failed || catch_unwind(AssertUnwindSafe(|| work(&mut self.processor))).is_err();
        self.link.publish(self.processor.latency_samples(), self.processor.tail_samples())
    }
}
