//! Keeps the running filters in step with the settings.
//!
//! A design advances by steps that are counted in samples, so a bounce equals playback however fast
//! either runs.

use super::PreparedHead;
use super::live::LiveChain;
use crate::acoustics::Layout;
use crate::design::{Grid, PreciseDesigner, Scene};
use crate::dsp::{Convolver, Crossfade, SEGMENT, Segment};
use crate::settings::{EngineKind, Mode, Settings};
use crate::signal::FilterSink;

/// Long enough that a jump of any setting under a pure tone spreads no audible energy.
const PRECISE_FADE_S: f64 = 0.021;

/// Which chain runs. Chains cannot be crossfaded: they differ in latency or in what they filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Chain {
    Precise,
    Live(Mode),
}

impl Chain {
    pub fn of(settings: &Settings) -> Self {
        match (settings.engine, settings.mode) {
            (EngineKind::Precise, _) | (_, Mode::Array) => Self::Precise,
            (EngineKind::Live, mode) => Self::Live(mode),
        }
    }

    pub fn needs_live_head(self) -> bool {
        matches!(self, Self::Live(Mode::Virtual | Mode::Headphones))
    }
}

struct Job {
    settings: Settings,
    next_step: usize,
    /// Steps that are due, and a fraction.
    due: f64,
}

pub(super) struct Filters {
    layout: Layout,
    channels: usize,
    period_s: f64,
    pub chain: Chain,
    designer: PreciseDesigner,
    convolver: Convolver,
    live: LiveChain,
    /// What the running filters were made for, unless the head has changed since.
    committed: Option<Settings>,
    job: Option<Job>,
}

impl Filters {
    pub fn new(grid: Grid, layout: Layout, channels: usize, live_fade: &Crossfade) -> Self {
        let fade_blocks = (PRECISE_FADE_S * grid.rate_hz / grid.block as f64).round() as usize;
        Self {
            layout,
            channels,
            period_s: SEGMENT as f64 / grid.rate_hz,
            chain: Chain::Precise,
            designer: PreciseDesigner::new(grid, layout, channels),
            convolver: Convolver::new(channels, grid.block, grid.taps, grid.lead, fade_blocks),
            live: LiveChain::new(grid, layout, channels, live_fade),
            committed: None,
            job: None,
        }
    }

    /// Makes the next call design anew, although the settings are the same.
    pub fn invalidate(&mut self) {
        (self.committed, self.job) = (None, None);
        self.designer.forget();
        self.live.designer.forget();
    }

    /// Changes to the chain of these settings, which starts silent.
    pub fn switch_chain(&mut self, settings: &Settings) {
        self.chain = Chain::of(settings);
        self.invalidate();
        if self.chain == Chain::Precise {
            self.convolver.clear();
            self.convolver.commit();
            self.convolver.reset();
        } else {
            self.live.silence(settings);
        }
    }

    /// Forgets past audio, and a design that is under way.
    pub fn reset(&mut self) {
        self.job = None;
        match self.chain {
            Chain::Precise => self.convolver.reset(),
            Chain::Live(_) => self.live.reset(),
        }
    }

    /// After `reset`: puts these settings in force at once.
    pub fn settle(&mut self, settings: &Settings, head: &PreparedHead) {
        if self.committed.as_ref() != Some(settings) {
            self.advance(Job { settings: *settings, next_step: 0, due: f64::INFINITY }, head);
            self.reset();
        }
    }

    /// One control period's work towards these settings. A design that is under way is finished first,
    /// or settings that never rest would never be heard.
    pub fn follow(&mut self, settings: &Settings, head: &PreparedHead) {
        if self.job.is_none() && self.committed.as_ref() == Some(settings) {
            return;
        }
        let job = self.job.take().unwrap_or(Job { settings: *settings, next_step: 0, due: 0.0 });
        self.advance(job, head);
    }

    fn advance(&mut self, mut job: Job, head: &PreparedHead) {
        let scene = Scene {
            settings: &job.settings,
            layout: self.layout,
            channels: self.channels,
            head: head.head(),
        };
        let is_precise = self.chain == Chain::Precise;
        let steps = if is_precise { self.designer.steps(&scene) } else { self.live.steps(&scene) };
        job.due += self.period_s
            * if is_precise {
                self.designer.steps_per_second(&scene)
            } else {
                self.live.designer.steps_per_second(&scene)
            };
        while job.next_step < steps && job.due >= 1.0 {
            if is_precise {
                self.designer.step(job.next_step, &scene, &mut self.convolver);
            } else {
                self.live.design(job.next_step, &scene, head.live());
            }
            job.next_step += 1;
            job.due -= 1.0;
        }
        if job.next_step < steps || self.is_fading() {
            self.job = Some(job);
            return;
        }
        if is_precise {
            self.convolver.commit();
        } else {
            self.live.commit(&job.settings);
        }
        self.committed = Some(job.settings);
    }

    fn is_fading(&self) -> bool {
        if self.chain == Chain::Precise { self.convolver.is_fading() } else { self.live.is_fading() }
    }

    /// Called at the start of each control period.
    pub fn flush(&mut self) {
        if let Chain::Live(mode) = self.chain {
            self.live.flush(mode);
        }
    }

    /// For silence that has outlasted the tail: passes it without work if that changes no later sample.
    pub fn try_skip(&mut self, count: usize) -> bool {
        match self.chain {
            Chain::Precise if self.convolver.is_fading() => false,
            Chain::Precise => {
                self.convolver.skip(count);
                true
            }
            Chain::Live(_) => self.live.is_asleep(),
        }
    }

    pub fn process(&mut self, channels: &mut [Segment], count: usize) {
        match self.chain {
            Chain::Precise => self.convolver.process(channels, count),
            Chain::Live(mode) => self.live.process(mode, channels, count),
        }
    }
}
