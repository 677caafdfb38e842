//! Which controls do anything under the present settings. The others are hidden.

use crate::acoustics::{Layout, Pair, Role};
use crate::settings::{HeadModel, Mode, Parameter, Settings};

/// Whether changing `parameter` alone can change the sound.
pub fn is_audible(parameter: Parameter, layout: Layout, settings: &Settings) -> bool {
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
        P::Mode | P::OutputGain | P::Bypass | P::HeadRadius | P::ListenerYaw => true,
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
        P::CenterTone
        | P::HeadTone
        | P::ChannelOrder
        | P::HeightElevation
        | P::Tracking
        | P::TrackingScale => false,
    }
}

/// Whether the imported head, or else the built-in one, is heard.
pub(super) fn uses_measured_head(settings: &Settings) -> bool {
    match settings.mode {
        Mode::Cancel => settings.head_model == HeadModel::Measured,
        Mode::Array => matches!(settings.head_model, HeadModel::Typical | HeadModel::Measured),
        Mode::Virtual | Mode::Headphones => true,
    }
}
