//! The audio thread's side of an instance.

use std::sync::Arc;

use super::bus::Bus;
use super::instance::Instance;
use super::sweep::SweepPlayer;
use super::test_signal::TestSignal;
use super::worker::Worker;
use crate::acoustics::Layout;
use crate::engine::{Engine, EngineError, PreparedHead};
use crate::settings::{Settings, SpeakerList};
use crate::tracking::{Follower, Pose};

/// Heads that can wait for the worker to free them. With more, the next head waits its turn instead.
const RETIRED_HEADS: usize = 64;

/// Feeds an `Engine` with an instance's parameters and state.
pub struct Processor {
    instance: Arc<Instance>,
    running: Option<Running>,
    speakers: Option<SpeakerList>,
    retired: rtrb::Producer<Arc<PreparedHead>>,
    _worker: Worker,
}

struct Running {
    engine: Engine,
    rate_hz: f64,
    bus: Bus,
    test_signal: TestSignal,
    sweep: SweepPlayer,
    /// The parameters, and the pose that the engine has been given on top of them.
    settings: Settings,
    pose: Pose,
    follower: Follower,
}

impl Running {
    fn follow_head(&mut self, frames: usize, is_offline: bool) {
        let pose = if self.settings.tracking && !is_offline {
            self.follower.advance(frames as f64 / self.rate_hz)
        } else {
            self.follower.reset();
            Pose::default()
        };
        if std::mem::replace(&mut self.pose, pose) != pose {
            self.engine.set_settings(&pose.applied_to(&self.settings));
        }
    }
}

impl Processor {
    pub fn new(layout: Layout) -> Self {
        let instance = Arc::new(Instance::new(layout));
        let (retired, to_free) = rtrb::RingBuffer::new(RETIRED_HEADS);
        Self { _worker: Worker::start(&instance, to_free), instance, running: None, speakers: None, retired }
    }

    pub fn instance(&self) -> &Arc<Instance> {
        &self.instance
    }

    /// Makes everything ready for the first sample. Hosts do this often, so an engine is kept while the
    /// rate stays.
    pub fn activate(&mut self, rate_hz: f64) {
        self.reset();
        if self.running.as_ref().is_none_or(|running| running.rate_hz != rate_hz) {
            let started = self.start(rate_hz);
            self.instance.report_engine_error(started.as_ref().err().cloned());
            self.running = started.ok();
        }
        self.instance.update_tracker();
        self.instance.prepare_live_if_needed();
        self.pick_up_changes();
        if let Some(running) = &mut self.running {
            running.follow_head(0, self.instance.is_offline());
            running.follower.reset();
            running.engine.settle();
        }
    }

    fn start(&self, rate_hz: f64) -> Result<Running, EngineError> {
        let instance = &self.instance;
        let head = instance.prepare_at(rate_hz)?;
        let settings = instance.playing_settings();
        let engine = Engine::with_channels(instance.layout, instance.layout.channels(), head, &settings)?;
        Ok(Running {
            engine,
            rate_hz,
            bus: Bus::new(rate_hz),
            test_signal: TestSignal::new(rate_hz),
            sweep: SweepPlayer::new(rate_hz),
            settings,
            pose: Pose::default(),
            follower: instance.tracker.follower(),
        })
    }

    pub fn reset(&mut self) {
        if let Some(running) = &mut self.running {
            running.engine.reset();
            running.bus.reset();
            running.sweep.reset(&self.instance.sweep);
            running.follower.reset();
        }
    }

    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        if self.instance.take_changed() {
            self.pick_up_changes();
        }
        let Some(running) = &mut self.running else { return };
        let instance = &*self.instance;
        let frames = channels.iter().map(|channel| channel.len()).max().unwrap_or(0);
        let is_offline = instance.is_offline();
        if is_offline {
            instance.sweep.stop();
        }
        running.follow_head(frames, is_offline);
        running.bus.input.process(channels);
        let mut visible = running.test_signal.process(&instance.test_signal, channels);
        let metering = instance.meters.begin_block();
        visible |= metering && instance.meters.input.measure(channels);
        running.engine.process(channels);
        visible |= running.sweep.process(&instance.sweep, channels, frames);
        visible |= metering && instance.meters.output.measure(channels);
        running.bus.output.process(channels);
        if visible {
            instance.request_repaint();
        }
    }

    fn pick_up_changes(&mut self) {
        let Some(Running { engine, bus, settings, pose, .. }) = &mut self.running else { return };
        if let Some(mut inbox) = self.instance.try_inbox() {
            self.speakers = inbox.speakers;
            if self.retired.is_full() {
                self.instance.mark_changed();
            } else if let Some(head) = inbox.head.take() {
                // There is room, as just checked.
                let _ = self.retired.push(engine.set_head(head));
                self.instance.alarm.ring();
            }
        }
        *settings = self.instance.settings_with(self.speakers);
        engine.set_settings(&pose.applied_to(settings));
        bus.aim(&self.instance.orders, settings);
    }

    /// The delay of the sound. It can change in any call of `process`.
    pub fn latency_samples(&self) -> u32 {
        self.running.as_ref().map_or(0, |running| running.engine.latency_samples() as u32)
    }

    /// Counted from the last input sample, as hosts do.
    pub fn tail_samples(&self) -> u32 {
        self.latency_samples()
            + self.running.as_ref().map_or(0, |running| running.engine.tail_samples() as u32)
    }
}
