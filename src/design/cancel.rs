//! Cancel mode: each pair through its canceller, and the other channels round them.

use std::f64::consts::FRAC_1_SQRT_2;

use super::edges::Band;
use super::live::LiveInputs;
use super::pair::{EarSignals, PairDesign};
use super::{FilterSink, Grid, Scene, gain_of};
use crate::acoustics::{Pair, Role};
use crate::settings::{Center, EngineKind};

pub(super) struct CancelDesign {
    pair: PairDesign,
    engine: EngineKind,
    taps: [Vec<f32>; 2],
}

impl CancelDesign {
    pub fn new(grid: Grid, engine: EngineKind) -> Self {
        let pair = PairDesign::new(grid, engine);
        let length = if engine == EngineKind::Live { pair.filter_window.len() } else { grid.taps };
        Self { pair, engine, taps: [vec![0.0; length], vec![0.0; length]] }
    }

    pub fn taps(&self) -> usize {
        self.taps[0].len()
    }

    pub fn steps_per_pair(&self) -> usize {
        self.pair.steps() + 1
    }

    pub fn steps(&self, scene: &Scene) -> usize {
        1 + scene.layout.pairs().count() * self.steps_per_pair()
    }

    pub fn step(&mut self, index: usize, scene: &Scene, sink: &mut impl FilterSink) {
        let Some((pair, left)) = scene.layout.pairs().nth(index / self.steps_per_pair()) else {
            return self.add_other_channels(scene, sink);
        };
        let (index, band) = (index % self.steps_per_pair(), Band::of(pair, scene.settings));
        if index < self.pair.steps() {
            if !band.is_wire() {
                self.pair.step(index, scene, pair, None, &mut self.taps);
            }
            return;
        }
        let mid = if pair == Pair::Front { gain_of(scene.settings.mid_gain) } else { 1.0 };
        let (own, other) = (0.5 * (mid + 1.0), 0.5 * (mid - 1.0));
        let route = Route { left_output: left, is_wire: band.is_wire(), bass_gain: band.outside };
        self.add_pair(scene, route, left, [own, other], sink);
        if let Some(center) = scene.layout.channel_of(Role::Center)
            && pair == Pair::Front
            && scene.settings.center == Center::Phantom
        {
            self.add_input(scene, route, center, [mid * FRAC_1_SQRT_2; 2], sink);
        }
    }

    /// One of `steps_per_pair` steps of the canceller that delivers the live engine's ear signals.
    pub fn step_for_ears(
        &mut self,
        index: usize,
        scene: &Scene,
        feed: EarSignals,
        sink: &mut impl FilterSink,
    ) {
        if index < self.pair.steps() {
            return self.pair.step(index, scene, Pair::Front, Some(feed), &mut self.taps);
        }
        let route = Route { left_output: 0, is_wire: false, bass_gain: feed.bass_gain };
        self.add_pair(scene, route, 0, [1.0, 0.0], sink);
    }

    fn add_other_channels(&self, scene: &Scene, sink: &mut impl FilterSink) {
        let has_front = scene.layout.pairs().next().is_some();
        for channel in 0..scene.channels {
            let whole = |channel: usize| self.whole_band(scene, channel);
            match (scene.layout.roles().get(channel), scene.settings.center) {
                (Some(Role::Left(pair) | Role::Right(pair)), _) if pair.is_at_ear_height() => {}
                (Some(Role::Center), Center::Phantom) if has_front => {}
                (Some(Role::Center), Center::Matrix) if has_front => {
                    sink.add_gain(whole(channel), channel, 1.0);
                    (0..2).for_each(|front| sink.add_gain(whole(front), channel, FRAC_1_SQRT_2));
                }
                (Some(_), _) => sink.add_gain(whole(channel), channel, 1.0),
                (None, _) => sink.add_gain(channel, channel, 1.0),
            }
        }
    }

    /// The input that holds all of a channel, in phase with the cancelled pairs if there are any.
    fn whole_band(&self, scene: &Scene, channel: usize) -> usize {
        let is_split = self.engine == EngineKind::Live
            && scene.layout.pairs().any(|(pair, _)| !Band::of(pair, scene.settings).is_wire());
        if is_split { LiveInputs::of(scene.layout, scene.channels).whole(channel) } else { channel }
    }

    /// `mix` is the left input's; the right one's is its mirror image.
    fn add_pair(
        &mut self,
        scene: &Scene,
        route: Route,
        left: usize,
        mix: [f64; 2],
        sink: &mut impl FilterSink,
    ) {
        if self.engine == EngineKind::Precise && !route.is_wire && self.pair.is_symmetric() {
            for (speaker, taps) in self.taps.iter_mut().enumerate() {
                self.pair.write_taps(speaker, mix, taps);
            }
            return sink.add_mirrored(left, route.left_output, &self.taps[0], &self.taps[1]);
        }
        self.add_input(scene, route, left, mix, sink);
        self.add_input(scene, route, left + 1, [mix[1], mix[0]], sink);
    }

    fn add_input(
        &mut self,
        scene: &Scene,
        route: Route,
        channel: usize,
        mix: [f64; 2],
        sink: &mut impl FilterSink,
    ) {
        for speaker in 0..2 {
            let output = route.left_output + speaker;
            if route.is_wire {
                sink.add_gain(self.whole_band(scene, channel), output, mix[speaker]);
                continue;
            }
            let taps = &mut self.taps[0];
            self.pair.write_taps(speaker, mix, taps);
            if self.engine == EngineKind::Precise {
                sink.add_taps(channel, output, taps);
                continue;
            }
            // The bass is the whole band less the part above the crossover.
            let (inputs, bass_gain) =
                (LiveInputs::of(scene.layout, scene.channels), route.bass_gain * mix[speaker]);
            sink.add_gain(inputs.whole(channel), output, bass_gain);
            taps[0] -= bass_gain as f32;
            sink.add_taps(inputs.above(channel), output, taps);
        }
    }
}

/// The way from an input to a pair of speakers.
#[derive(Clone, Copy)]
struct Route {
    left_output: usize,
    is_wire: bool,
    bass_gain: f64,
}
