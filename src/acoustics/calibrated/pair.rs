//! What is stored of one pair of speakers, and the tables made from it.

use super::{Balance, Model, angle_parameter};
use crate::acoustics::spline::{self, EXTRA_COEFFICIENTS, MARGIN, Node, to_node};
use crate::acoustics::{Bins, Complex, Head, Pair};
use crate::settings::{EngineKind, Settings};
use crate::signal::Fourier;

/// The rate of the stored filters, whatever that of the recording or of the engine.
pub(crate) const TAP_RATE_HZ: f64 = 48_000.0;

/// Nodes 5.9 Hz apart, between which a spline follows a filter's last tap to -65 dB.
const TRANSFORM_SIZE: usize = 8192;
pub(super) const NODE_HZ: f64 = TAP_RATE_HZ / TRANSFORM_SIZE as f64;

/// The taps that a stored filter has before time zero, and from there on.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub before: usize,
    pub after: usize,
}

impl Reach {
    /// 8 and 15 ms, which leaves the tone's gain room in a precise filter.
    const PRECISE: Self = Self { before: 384, after: 720 };
    /// The 3 ms of a live cross path that are not faded.
    const LIVE: Self = Self { before: 0, after: 144 };
    pub const ENGINES: [EngineKind; 2] = [EngineKind::Precise, EngineKind::Live];

    pub fn of(engine: EngineKind) -> Self {
        if engine == EngineKind::Live { Self::LIVE } else { Self::PRECISE }
    }

    pub fn taps(self) -> usize {
        self.before + self.after
    }
}

/// Separation in dB, as the mean of the third octaves from 500 Hz to 6.3 kHz. All but the last are of the
/// direct sound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Expectation {
    pub plain_db: f32,
    pub typical_db: f32,
    /// After getting up and sitting down again.
    pub calibrated_db: f32,
    /// With the head exactly where it was recorded.
    pub still_db: f32,
    /// As `calibrated_db`, with the echoes of the first 20 ms.
    pub early_db: f32,
}

/// Where a pair was found to stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    /// The angle that was set, or the one that fits if no head of a likely size explains the difference.
    pub angle_deg: f32,
    /// The head's radius that fits at that angle, over the one that was set.
    pub head_scale: f32,
    pub left_later_s: f32,
    /// The left speaker's amplitude over the right one's.
    pub left_gain: f32,
    /// The speakers have opposite polarities.
    pub is_inverted: bool,
}

impl Placement {
    pub fn balance(&self) -> Balance {
        Balance { left_later_s: self.left_later_s.into(), left_gain: self.left_gain.into() }
    }

    /// The typical head in the place of the measured one, once the settings have gone from `made_with` to `now`.
    pub fn model<'a>(&self, head: &'a Head, pair: Pair, made_with: &Settings, now: &Settings) -> Model<'a> {
        let angle = angle_parameter(pair);
        let (stated_deg, set_deg) = (made_with.get(angle), now.get(angle));
        // Whoever puts a wrong angle right has not moved the speakers.
        let unmoved_deg = set_deg.clamp(stated_deg.min(self.angle_deg), stated_deg.max(self.angle_deg));
        let mut settings = *now;
        settings.set(angle, (self.angle_deg + (set_deg - unmoved_deg)).clamp(1.0, 179.0));
        settings.head_radius = (now.head_radius * self.head_scale).clamp(6.0, 12.0);
        Model::new(head, pair, &settings)
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct Measurement {
    pub placement: Placement,
    pub expectation: Expectation,
    /// For each of `Reach::ENGINES`, then by ear: the filter that turns the direct sound into the crosstalk,
    /// with the speakers put in balance and in phase.
    pub ratios: [[Vec<f32>; 2]; 2],
}

#[derive(Clone, PartialEq)]
pub(super) struct CalibratedPair {
    pub pair: Pair,
    pub measurement: Measurement,
    /// Splines of what each of the ratios adds to the typical head's, without the crosstalk's delay.
    departures: [[Vec<Node>; 2]; 2],
}

impl CalibratedPair {
    pub fn new(pair: Pair, measurement: Measurement, made_with: &Settings) -> Self {
        let head = Head::built_in();
        let model = measurement.placement.model(&head, pair, made_with, made_with);
        let departures = [0, 1].map(|engine| {
            let reach = Reach::of(Reach::ENGINES[engine]);
            [0, 1].map(|ear| departure(&model, ear, &measurement.ratios[engine][ear], reach))
        });
        Self { pair, measurement, departures }
    }

    pub fn departures(&self, engine: EngineKind) -> &[Vec<Node>; 2] {
        &self.departures[usize::from(engine == EngineKind::Live)]
    }
}

fn departure(model: &Model, ear: usize, taps: &[f32], reach: Reach) -> Vec<Node> {
    let mut fourier = Fourier::new(TRANSFORM_SIZE);
    let measured = fourier.spectrum(taps.iter().copied().map(f64::from));
    let bins = Bins { first_hz: 0.0, step_hz: NODE_HZ };
    let (typical, lag_s) = model.ratio(ear, bins, measured.len());
    let mut padded = vec![Node::default(); measured.len() + 2 * MARGIN];
    let advance = delay(bins, 1.0, -lag_s - reach.before as f64 / TAP_RATE_HZ);
    let advanced = measured.iter().zip(advance).map(|(value, advance)| value * advance);
    for (node, (measured, typical)) in padded[MARGIN..].iter_mut().zip(advanced.zip(typical)) {
        *node = to_node(measured - typical);
    }
    let mut coefficients = vec![Node::default(); measured.len() + EXTRA_COEFFICIENTS];
    spline::fit(&mut padded, &mut coefficients);
    coefficients
}

/// The spectrum of a gain and a delay.
pub(super) fn delay(bins: Bins, gain: f64, seconds: f64) -> impl Iterator<Item = Complex> {
    let turn_per_hz = -std::f64::consts::TAU * seconds;
    let first = Complex::from_polar(gain, turn_per_hz * bins.first_hz);
    spline::phase_ramp(turn_per_hz * bins.step_hz).map(move |turn| first * turn)
}
