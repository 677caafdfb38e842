//! A design as a list of short, named steps.

use super::Scene;

/// The steps of a design. Which there are depends on the scene alone, never on what an earlier design left
/// behind, so a change is heard at the same sample in a bounce as in playback.
pub(super) trait Plan {
    type Step;

    fn plan(&self, scene: &Scene) -> impl Iterator<Item = Self::Step>;

    fn step_count(&self, scene: &Scene) -> usize {
        self.plan(scene).count()
    }

    fn step_at(&self, index: usize, scene: &Scene) -> Option<Self::Step> {
        self.plan(scene).nth(index)
    }
}

/// One step's share of work that is too long for one.
#[derive(Clone, Copy)]
pub(super) struct Part {
    index: usize,
    count: usize,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// As many as it takes for `work`, if each does `per_step` of it.
    pub fn all(work: usize, per_step: usize) -> impl Iterator<Item = Self> {
        let count = work.div_ceil(per_step.max(1)).max(1);
        (0..count).map(move |index| Self { index, count })
    }

    pub fn is_last(self) -> bool {
        self.index + 1 == self.count
    }

    /// Takes items from all over, since those that cost more tend to lie together.
    pub fn of<I: Iterator>(self, items: I) -> impl Iterator<Item = I::Item> {
        items.skip(self.index).step_by(self.count)
    }
}
