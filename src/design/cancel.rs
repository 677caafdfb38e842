//! Cancel mode: each pair at the height of the ears through its canceller, and the other channels round them.

use std::f64::consts::FRAC_1_SQRT_2;

use super::edges::Band;
use super::pair::{Brief, PairDesign, PairFilters, PairStep, Wiring};
use super::steps::Plan;
use super::{Scene, gain_of};
use crate::acoustics::{Layout, Pair, Role};
use crate::settings::Center;
use crate::signal::FilterSink;

/// The numbers count the layout's pairs.
pub(super) enum Step {
    Design(usize, PairStep),
    Deliver(usize),
    PassTheRest,
}

pub(super) struct CancelDesign<P> {
    design: P,
    pairs: Vec<Kept>,
}

/// A pair's last filters. A change that does not touch the pair leaves them as they are.
struct Kept {
    pair: Pair,
    left: usize,
    filters: PairFilters,
}

impl<P: PairDesign> Plan for CancelDesign<P> {
    type Step = Step;

    fn plan(&self, _: &Scene) -> impl Iterator<Item = Step> {
        let of_pair =
            |pair| P::PLAN.iter().map(move |&step| Step::Design(pair, step)).chain([Step::Deliver(pair)]);
        (0..self.pairs.len()).flat_map(of_pair).chain([Step::PassTheRest])
    }
}

impl<P: PairDesign> CancelDesign<P> {
    pub fn new(design: P, layout: Layout, taps: usize) -> Self {
        let kept = |(pair, left)| Kept { pair, left, filters: PairFilters::new(taps) };
        Self { design, pairs: layout.pairs().map(kept).collect() }
    }

    pub fn forget(&mut self) {
        self.pairs.iter_mut().for_each(|kept| kept.filters.made_for = None);
    }

    pub fn step(&mut self, index: usize, scene: &Scene, wiring: Wiring, sink: &mut impl FilterSink) {
        // With nothing to cancel, no channel needs the phase shift of the live crossover.
        let is_wire = |kept: &Kept| Band::of(kept.pair, scene.settings).is_wire();
        let wiring = if self.pairs.iter().all(is_wire) { Wiring::default() } else { wiring };
        match self.step_at(index, scene) {
            Some(Step::Design(pair, step)) => {
                let Kept { pair, filters, .. } = &mut self.pairs[pair];
                let brief = Brief::of(*pair, scene);
                if brief.band.is_wire() {
                    filters.set_to_wire();
                } else if filters.made_for != Some(brief) {
                    self.design.run(step, &brief, scene, filters);
                }
            }
            Some(Step::Deliver(pair)) => self.pairs[pair].deliver(scene, wiring, sink),
            Some(Step::PassTheRest) => pass_the_rest(scene, wiring, sink),
            None => {}
        }
    }
}

impl Kept {
    fn deliver(&mut self, scene: &Scene, wiring: Wiring, sink: &mut impl FilterSink) {
        let is_front = self.pair == Pair::Front;
        let mid = if is_front { gain_of(scene.settings.mid_gain) } else { 1.0 };
        self.filters.deliver_pair(self.left, [0.5 * (mid + 1.0), 0.5 * (mid - 1.0)], wiring, sink);
        if let Some(center) = scene.layout.channel_of(Role::Center)
            && is_front
            && scene.settings.center == Center::Phantom
        {
            self.filters.deliver(center, self.left, [mid * FRAC_1_SQRT_2; 2], wiring, sink);
        }
    }
}

fn pass_the_rest(scene: &Scene, wiring: Wiring, sink: &mut impl FilterSink) {
    let front = scene.layout.channel_of(Role::Left(Pair::Front));
    for channel in 0..scene.channels {
        match (scene.layout.roles().get(channel), scene.settings.center, front) {
            (Some(Role::Left(pair) | Role::Right(pair)), ..) if pair.is_at_ear_height() => {}
            (Some(Role::Center), Center::Phantom, Some(_)) => {}
            (Some(Role::Center), Center::Matrix, Some(left)) => {
                sink.add_gain(wiring.whole + channel, channel, 1.0);
                (left..left + 2)
                    .for_each(|front| sink.add_gain(wiring.whole + front, channel, FRAC_1_SQRT_2));
            }
            (Some(_), ..) => sink.add_gain(wiring.whole + channel, channel, 1.0),
            (None, ..) => sink.add_gain(channel, channel, 1.0),
        }
    }
}
