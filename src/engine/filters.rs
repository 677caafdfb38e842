//! Keeps the running filters in step with the settings.
//!
//! A design advances by steps that are counted in samples, so a bounce equals playback however fast
//! either runs.

use super::PreparedHead;
use super::chain::{Chain, ChainKind};
use super::live::LiveChain;
use super::precise::PreciseChain;
use crate::acoustics::Layout;
use crate::design::{Grid, Scene};
use crate::dsp::{Crossfade, SEGMENT};
use crate::settings::Settings;

/// A chain that starts in the middle of a sound stays unheard until its latency is over and its crossover
/// has stopped ringing.
const WARM_UP_S: f64 = 0.02;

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
    pub kind: ChainKind,
    precise: PreciseChain,
    live: LiveChain,
    /// What the running filters were made for, unless the head has changed since.
    committed: Option<Settings>,
    job: Option<Job>,
    /// After a change of chain: `None` until it has filters, and then the periods that it stays unheard.
    warm_up: Option<usize>,
}

impl Filters {
    pub fn new(grid: Grid, layout: Layout, channels: usize, live_fade: &Crossfade) -> Self {
        Self {
            layout,
            channels,
            period_s: SEGMENT as f64 / grid.rate_hz,
            kind: ChainKind::Precise,
            precise: PreciseChain::new(grid, layout, channels),
            live: LiveChain::new(grid, layout, channels, live_fade),
            committed: None,
            job: None,
            warm_up: None,
        }
    }

    pub fn chain(&self, kind: ChainKind) -> &dyn Chain {
        if kind == ChainKind::Precise { &self.precise } else { &self.live }
    }

    pub fn running(&mut self) -> &mut dyn Chain {
        if self.kind == ChainKind::Precise { &mut self.precise } else { &mut self.live }
    }

    /// Whether the chain's output is whole, and may be heard.
    pub fn is_warm(&self) -> bool {
        self.warm_up == Some(0)
    }

    /// Makes the next call design anew, although the settings are the same.
    pub fn forget_head(&mut self) {
        (self.committed, self.job) = (None, None);
        self.precise.forget_head();
        self.live.forget_head();
    }

    pub fn switch_to(&mut self, kind: ChainKind) {
        (self.kind, self.committed, self.warm_up) = (kind, None, None);
        self.reset();
    }

    /// Forgets past audio, and a design that is under way.
    pub fn reset(&mut self) {
        self.job = None;
        self.running().reset();
    }

    /// After `reset`: puts these settings in force at once.
    pub fn settle(&mut self, settings: &Settings, head: &PreparedHead) {
        if self.committed.as_ref() != Some(settings) {
            self.warm_up = None;
            self.advance(Job { settings: *settings, next_step: 0, due: f64::INFINITY }, head);
        }
        self.warm_up = Some(0);
    }

    /// One control period's work towards these settings. A design that is under way is finished first,
    /// or settings that never rest would never be heard.
    pub fn follow(&mut self, settings: &Settings, head: &PreparedHead) {
        self.warm_up = self.warm_up.map(|periods| periods.saturating_sub(1));
        if self.job.is_some() || self.committed.as_ref() != Some(settings) {
            let job = self.job.take().unwrap_or(Job { settings: *settings, next_step: 0, due: 0.0 });
            self.advance(job, head);
        }
    }

    fn advance(&mut self, mut job: Job, head: &PreparedHead) {
        let Self { layout, channels, period_s, .. } = *self;
        let scene = Scene { settings: &job.settings, layout, channels, head: head.head() };
        let (is_first, chain) = (self.warm_up.is_none(), self.running());
        let (steps, steps_per_second) = chain.pace(&scene);
        let steps_per_period = steps_per_second * period_s;
        // A design that ended before its fade could start would wait, and grow stale meanwhile.
        let is_early = (chain.samples_to_spare() / SEGMENT) as f64 * steps_per_period >= steps as f64;
        if (is_early || chain.is_strained()) && !is_first && job.due == 0.0 && job.next_step == 0 {
            return;
        }
        job.due += steps_per_period;
        while job.next_step < steps && job.due >= 1.0 {
            chain.design(job.next_step, &scene, head.live());
            job.next_step += 1;
            job.due -= 1.0;
        }
        if job.next_step < steps || chain.samples_until_free() > 0 {
            self.job = Some(job);
            return;
        }
        chain.commit(&job.settings);
        if is_first {
            // Nothing has been heard that the filters could fade from.
            chain.reset();
            self.warm_up = Some((WARM_UP_S / period_s).ceil() as usize);
        }
        self.committed = Some(job.settings);
    }
}
