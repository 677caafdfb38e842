//! From a scene to filters.
//!
//! Designs run on the audio thread. Each is a list of short steps over buffers made beforehand, and
//! its result depends on the scene alone, never on an earlier design.

mod array;
mod binaural;
mod cancel;
mod ceiling;
mod edges;
mod grid;
mod hermitian;
#[cfg(feature = "internals")]
pub mod internals;
mod linear;
mod live;
mod pair;
mod panning;
mod plant;
mod precise;
mod steps;
mod transform;

pub(crate) use grid::Grid;
pub(crate) use live::{LiveDesigner, LiveHead, LiveInputs};
pub(crate) use precise::PreciseDesigner;

use crate::acoustics::{Head, Layout, Listener, Pair, Place, Role, Seat, VirtualSource};
use crate::settings::{HeadModel, Settings};

/// A source reaches both ears where a downmix sends it to one, so each gets half the power. LFE is
/// shared out alike.
const EAR_GAIN: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// All that a design depends on.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub settings: &'a Settings,
    pub layout: Layout,
    /// The width of the bus.
    pub channels: usize,
    pub head: &'a Head,
}

impl<'a> Scene<'a> {
    fn listener(&self, model: HeadModel) -> Listener<'a> {
        Listener::new(self.head, model, self.settings)
    }

    /// A pair's speakers as the listener sees them.
    fn speakers(&self, pair: Pair) -> [Place; 2] {
        pair.speakers(self.settings).map(|place| Seat::of(self.settings).sees(place))
    }

    /// An input's virtual source as the listener sees it. LFE has none.
    fn source(&self, input: usize) -> Option<VirtualSource<'a>> {
        let place = self.layout.roles()[input].source(self.settings)?;
        Some(VirtualSource::new(self.head, place.faced(self.settings), self.settings))
    }

    /// The inputs that carry a channel of the layout.
    fn inputs(&self) -> usize {
        self.layout.roles().len()
    }

    /// What the user asks for by name where an input is mixed into other outputs, on top of `max_boost`.
    fn gain_on_top(&self, input: usize) -> f64 {
        if self.layout.roles()[input] == Role::Lfe { gain_of(self.settings.lfe_gain) } else { 1.0 }
    }

    fn max_gain(&self) -> f64 {
        gain_of(self.settings.max_boost)
    }
}

pub(crate) fn gain_of(decibels: f32) -> f64 {
    10f64.powf(f64::from(decibels) / 20.0)
}
