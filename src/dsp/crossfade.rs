//! Changes without clicks.

use std::f64::consts::PI;
use std::sync::Arc;

/// A raised cosine from 0 to 1. It has no corners, which a steady tone would turn into zipper noise.
#[derive(Clone)]
pub(crate) struct Crossfade {
    curve: Arc<[f32]>,
    position: usize,
}

impl Crossfade {
    /// A fade that has ended. Its length is a multiple of the runs that its user never crosses.
    pub fn new(samples: usize) -> Self {
        let share = |index: usize| 0.5 - 0.5 * (PI * (index + 1) as f64 / samples as f64).cos();
        Self { curve: (0..samples).map(|index| share(index) as f32).collect(), position: samples }
    }

    pub fn start(&mut self) {
        self.position = 0;
    }

    pub fn finish(&mut self) {
        self.position = self.curve.len();
    }

    pub fn is_running(&self) -> bool {
        self.position < self.curve.len()
    }

    pub fn samples_left(&self) -> usize {
        self.curve.len() - self.position
    }

    /// The new signal's share of each of the next samples, while the fade runs.
    pub fn advance(&mut self, count: usize) -> Option<&[f32]> {
        let shares = self.curve.get(self.position..self.position + count)?;
        self.position += count;
        Some(shares)
    }

    /// Turns `new` into the mix of both signals.
    #[inline(always)]
    pub fn mix(shares: &[f32], old: &[f32], new: &mut [f32]) {
        for ((new, old), share) in new.iter_mut().zip(old).zip(shares) {
            *new = old + share * (*new - old);
        }
    }
}

/// A value that follows its target by one crossfade after another.
#[derive(Clone)]
pub(crate) struct Glide {
    fade: Crossfade,
    from: f32,
    to: f32,
}

impl Glide {
    pub fn new(fade: Crossfade) -> Self {
        Self { fade, from: 0.0, to: 0.0 }
    }

    /// Sets out for `target`, unless the value is still on its way to the last one.
    pub fn aim(&mut self, target: f32) {
        if target != self.to && !self.fade.is_running() {
            (self.from, self.to) = (self.to, target);
            self.fade.start();
        }
    }

    pub fn jump(&mut self, value: f32) {
        self.to = value;
        self.fade.finish();
    }

    pub fn finish(&mut self) {
        self.fade.finish();
    }

    pub fn target(&self) -> f32 {
        self.to
    }

    /// The value, if it is at rest.
    pub fn resting(&self) -> Option<f32> {
        (!self.fade.is_running()).then_some(self.to)
    }

    pub fn advance(&mut self, values: &mut [f32]) {
        let Some(shares) = self.fade.advance(values.len()) else { return values.fill(self.to) };
        for (value, share) in values.iter_mut().zip(shares) {
            *value = self.from + share * (self.to - self.from);
        }
    }
}
