//! The angle, the seat and the balance that explain a pair's responses.
//!
//! At each ear the crosstalk follows the direct sound by the head's own delay, plus or minus the delay
//! between the speakers. The two ears together tell both, and neither depends on the microphones.

use super::fault::Fault;
use super::sequence::Heard;
use super::spectrum::{
    BIN_COUNT, BINS, Correlation, Match, Spectrum, bins_between, decibels, hz_of, smoothed,
};
use crate::acoustics::calibrated::{Balance, Model, Placement, angle_parameter};
use crate::acoustics::{Head, Pair};
use crate::settings::{Kind, Parameter, Settings};

/// Short enough to leave out most reflections, and long enough for the far ear's sound.
const DIRECT_S: f64 = 0.003;

/// People's delays lie within this share of the typical head's. Beyond it, the angle that was set is wrong.
const HEAD_SPREAD: f64 = 0.11;

/// From speakers 2 degrees off centre to a head half as large again as any.
const HEAD_LAGS_S: [f64; 2] = [18e-6, 1.2e-3];

const LEAST_LIKENESS: f64 = 0.6;

/// The seat's range at the widest angle, and as much as the filters have room for.
const MOST_LATENESS_S: f64 = 0.003;

/// The limit of the canceller's cross gain.
const MOST_IMBALANCE_DB: f64 = 12.0;

pub(super) struct Placed {
    pub pair: Pair,
    pub placement: Placement,
    /// By ear, then speaker: as from speakers in balance and in phase, through equal microphones.
    pub paths: [[Spectrum; 2]; 2],
    /// Likewise: the noise power in each second of those.
    pub noise: [[Vec<f64>; 2]; 2],
    /// With a head of the radius that is set.
    pub fitted_angle_deg: f64,
    pub fitted_yaw_deg: f64,
    /// The left microphone's level over the right one's.
    pub left_microphone_db: f64,
    /// Of the worse ear's direct path, over the noise.
    pub clearness_db: f64,
}

impl Placed {
    pub fn new(pair: Pair, heard: Heard, settings: &Settings) -> Result<Self, Fault> {
        let Heard { takes, left_later_s } = heard;
        let head = Head::built_in();
        let direct = [0, 1].map(|ear| takes.each_ref().map(|take| take.ears[ear].until(DIRECT_S)));
        check_the_ears_differ(&direct)?;

        let stated = Model::new(&head, pair, settings);
        let stated_deg = settings.get(angle_parameter(pair));
        let lag_at = |angle_deg| {
            head_lag_s(&Model::new(&head, pair, &with(settings, angle_parameter(pair), angle_deg)))
        };
        let fit_angle = |lag_s: f64| nearest(angle_parameter(pair), stated_deg, |it| lag_at(it) - lag_s);
        // The crosstalk's shape depends on the angle too, so its delay is measured again at the angle that fits.
        let first_deg = fit_angle(Comparison::new(&direct, &stated).head_lag_s.abs());
        let found = Comparison::new(
            &direct,
            &Model::new(&head, pair, &with(settings, angle_parameter(pair), first_deg)),
        );
        found.check(pair)?;

        let (fitted_deg, scale) = (fit_angle(found.head_lag_s), found.head_lag_s / head_lag_s(&stated));
        let (angle_deg, head_scale) =
            if (scale - 1.0).abs() <= HEAD_SPREAD { (stated_deg, scale) } else { (fitted_deg, 1.0) };
        let assumed_s =
            Balance::of(Model::new(&head, pair, &with(settings, angle_parameter(pair), angle_deg)).speakers)
                .left_later_s;
        let left_later_s = left_later_s.map_or(assumed_s, |later_s| later_s + found.left_later_s);
        if left_later_s.abs() > MOST_LATENESS_S {
            return Err(Fault::OffCentre { pair, later_ms: 1e3 * left_later_s.abs() });
        }
        let placement = Placement {
            angle_deg,
            head_scale: head_scale as f32,
            left_later_s: left_later_s as f32,
            left_gain: found.left_gain as f32,
            is_inverted: found.polarity < 0.0,
        };

        let left_microphone =
            level_ratio([&direct[0][0], &direct[0][1]], [&direct[1][0], &direct[1][1]]).sqrt();
        let gain = |ear: usize, speaker: usize| {
            [1.0 / left_microphone, 1.0][ear] * [1.0 / found.left_gain, found.polarity][speaker]
        };
        let path = |ear: usize, speaker: usize| {
            let delay_s = [-0.5, 0.5][speaker] * found.left_later_s;
            takes[speaker].ears[ear].scaled_and_delayed(gain(ear, speaker), delay_s)
        };
        let noise = |ear: usize, speaker: usize| {
            takes[speaker].noise[ear].iter().map(|power| power * gain(ear, speaker).powi(2)).collect()
        };

        // A turn to the left takes the left ear away from its speaker, and the right one towards its own.
        let ears_apart_s =
            Correlation::new(&[[&direct[0][0], &direct[1][1]]]).peak_of_either_polarity().lag_s;
        let fitted_yaw_deg = nearest(Parameter::ListenerYaw, settings.listener_yaw, |yaw_deg| {
            let turned =
                placement.model(&head, pair, settings, &with(settings, Parameter::ListenerYaw, yaw_deg));
            onset_s(&turned, 0, 0) - onset_s(&turned, 1, 1) - (ears_apart_s - found.left_later_s)
        });
        Ok(Self {
            pair,
            placement,
            paths: [0, 1].map(|ear| [0, 1].map(|speaker| path(ear, speaker))),
            noise: [0, 1].map(|ear| [0, 1].map(|speaker| noise(ear, speaker))),
            fitted_angle_deg: fitted_deg.into(),
            fitted_yaw_deg: fitted_yaw_deg.into(),
            left_microphone_db: decibels(left_microphone.powi(2)),
            clearness_db: takes[0].median_clearness_db(0).min(takes[1].median_clearness_db(1)),
        })
    }
}

/// One microphone on both channels can have two gains and two noises.
fn check_the_ears_differ([left, right]: &[[Spectrum; 2]; 2]) -> Result<(), Fault> {
    let between = |other: &[Spectrum; 2]| {
        Correlation::new(&[[&left[0], &other[0]], [&left[1], &other[1]]]).peak_of_either_polarity().likeness
    };
    if between(right) > 0.995 * between(left) { Err(Fault::DualMono) } else { Ok(()) }
}

/// How the direct sound differs from a model's.
struct Comparison {
    /// The crosstalk's delay, as the mean of the ears.
    head_lag_s: f64,
    left_later_s: f64,
    left_gain: f64,
    polarity: f64,
    /// At the worse ear.
    likeness: f64,
}

impl Comparison {
    fn new(direct: &[[Spectrum; 2]; 2], model: &Model) -> Self {
        let ratios = [0, 1].map(|ear| model.ratio(ear, BINS, BIN_COUNT));
        let expected =
            [0, 1].map(|ear| Spectrum::from_fn(|bin| direct[ear][ear].0[bin] * ratios[ear].0[bin]));
        let correlations = [0, 1].map(|ear| Correlation::new(&[[&direct[ear][1 - ear], &expected[ear]]]));
        let [same, opposite] =
            [1.0, -1.0].map(|polarity| (polarity, correlations.each_ref().map(|it| it.peak(polarity))));
        let total = |matches: &[Match; 2]| matches[0].likeness + matches[1].likeness;
        let (polarity, [left, right]) = if total(&same.1) >= total(&opposite.1) { same } else { opposite };
        Self {
            head_lag_s: left.lag_s.midpoint(right.lag_s),
            left_later_s: 0.5 * ((right.lag_s - ratios[1].1) - (left.lag_s - ratios[0].1)),
            left_gain: level_ratio([&direct[1][0], &expected[0]], [&direct[0][1], &expected[1]]).sqrt(),
            polarity,
            likeness: left.likeness.min(right.likeness),
        }
    }

    fn check(&self, pair: Pair) -> Result<(), Fault> {
        let louder_db = decibels(self.left_gain.powi(2)).abs();
        match self.head_lag_s {
            lag_s if lag_s.abs() < HEAD_LAGS_S[0] => Err(Fault::SamePlace(pair)),
            lag_s if lag_s.abs() > HEAD_LAGS_S[1] => Err(Fault::NoHead),
            lag_s if lag_s < 0.0 => Err(Fault::Swapped(pair)),
            _ if self.likeness < LEAST_LIKENESS => Err(Fault::NoHead),
            _ if louder_db > MOST_IMBALANCE_DB => Err(Fault::Unbalanced { pair, louder_db }),
            _ => Ok(()),
        }
    }
}

/// The product of two responses' amplitudes over that of two others, as a mean in dB from 400 Hz to 3 kHz.
fn level_ratio(above: [&Spectrum; 2], below: [&Spectrum; 2]) -> f64 {
    let bins = bins_between(400.0, 3000.0);
    let log_level = |spectrum: &Spectrum| {
        let powers = smoothed(&spectrum.powers());
        bins.clone().map(|bin| 0.5 * (powers[bin] + f64::MIN_POSITIVE).ln() / hz_of(bin)).sum::<f64>()
    };
    let sum = above.map(log_level).iter().sum::<f64>() - below.map(log_level).iter().sum::<f64>();
    (sum / bins.clone().map(|bin| 1.0 / hz_of(bin)).sum::<f64>()).exp()
}

fn onset_s(model: &Model, ear: usize, speaker: usize) -> f64 {
    model.response(ear, speaker, BINS, &mut [])
}

fn head_lag_s(model: &Model) -> f64 {
    0.5 * (onset_s(model, 0, 1) - onset_s(model, 0, 0) + onset_s(model, 1, 0) - onset_s(model, 1, 1))
}

fn with(settings: &Settings, parameter: Parameter, value: f32) -> Settings {
    let mut changed = *settings;
    changed.set(parameter, value);
    changed
}

/// The quarter of a degree in a parameter's range that leaves the least error. An angle and its mirror image
/// behind the ears fit alike, and then the one nearer to `stated_deg` wins.
fn nearest(parameter: Parameter, stated_deg: f32, error_s: impl Fn(f32) -> f64) -> f32 {
    let Kind::Number(range) = parameter.spec().kind else { return stated_deg };
    let angles = ((4.0 * range.min) as i32..=(4.0 * range.max) as i32).map(|quarters| quarters as f32 / 4.0);
    let costs = angles.map(|deg| (deg, error_s(deg).abs() + 0.2e-6 * f64::from((deg - stated_deg).abs())));
    costs.min_by(|one, other| one.1.total_cmp(&other.1)).map_or(stated_deg, |(deg, _)| deg)
}
