//! Which controls do anything under the present settings. The others are hidden.

use crate::acoustics::{Head, Layout, Pair, Role};
use crate::settings::{Compensation, HeadModel, Mode, Parameter, Settings};

/// Whether changing `parameter` alone can change the sound. `head` is the one in use, with any calibration.
pub fn is_audible(parameter: Parameter, layout: Layout, settings: &Settings, head: &Head) -> bool {
    use Parameter as P;
    let has = |role| layout.channel_of(role).is_some();
    let (surrounds, backs) = (has(Role::Left(Pair::Surround)), has(Role::Left(Pair::Back)));
    let mode = settings.mode;
    let (cancel, array) = (mode == Mode::Cancel, mode == Mode::Array);
    let canceller = cancel || mode == Mode::Virtual;
    let on_speakers = mode != Mode::Headphones;
    let own_array = array && settings.speakers.is_none();
    let all_speakers = cancel || own_array;
    match parameter {
        P::Mode | P::OutputGain | P::Bypass | P::HeadRadius | P::ListenerYaw | P::Tracking => true,
        P::HeadModel | P::SpeakerRadius | P::ListenerX | P::ListenerY | P::MaxBoost => on_speakers,
        P::Engine => !array,
        P::SpeakerAngle => canceller || own_array,
        P::SurroundAngle | P::SurroundRadius => surrounds && all_speakers,
        P::BackAngle => backs && all_speakers,
        P::FrontAmount | P::FrontLow | P::FrontHigh => canceller,
        P::SurroundAmount | P::SurroundLow | P::SurroundHigh | P::SurroundOutside => cancel && surrounds,
        P::Center => cancel && has(Role::Center),
        P::Compensation | P::MidGain => cancel,
        P::SourceAngle | P::SourceAzimuth | P::SourceElevation | P::SourceDistance | P::DistanceModel => {
            !cancel
        }
        P::LfeGain => has(Role::Lfe) && !all_speakers,
        P::ZoneRadius | P::ZoneYaw => array,
        P::CenterTone => cancel && settings.compensation == Compensation::Bark,
        P::HeadTone => !head.is_built_in() && hears_measured_head(layout, settings, head),
        P::ChannelOrder => layout.channels() > 2,
        P::HeightElevation => !cancel && layout.roles().iter().copied().any(is_height),
        P::TrackingScale => on_speakers,
    }
}

/// Whether the responses of the imported head, or else of the built-in one, are heard.
pub(super) fn hears_measured_head(layout: Layout, settings: &Settings, head: &Head) -> bool {
    let is_calibrated = |pair| head.calibration().is_some_and(|own| own.expectation(pair).is_some());
    match settings.mode {
        Mode::Cancel => {
            settings.head_model == HeadModel::Measured && !layout.pairs().all(|(pair, _)| is_calibrated(pair))
        }
        Mode::Array => matches!(settings.head_model, HeadModel::Typical | HeadModel::Measured),
        Mode::Virtual | Mode::Headphones => true,
    }
}

/// The plugin's classes have heights only in pairs.
pub(super) fn is_height(role: Role) -> bool {
    matches!(role, Role::Left(pair) | Role::Right(pair) if !pair.is_at_ear_height())
}
