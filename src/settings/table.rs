//! Every parameter's id, default, range and meaning, stated once.

use serde::{Deserialize, Serialize};

use super::spec::{Group, Kind, Number, Spec, Taper, Value};
use super::{
    Center, ChannelOrder, Compensation, DistanceModel, EngineKind, HeadModel, HeadTone, Mode, SpeakerList,
    SurroundOutside, Turn,
};

macro_rules! parameters {
    ($($variant:ident, $field:ident: $type:ty = $default:expr, $group:ident, $kind:expr, $help:literal;)+) => {
        /// Everything that shapes the sound but the imported head. Units are those of the parameter
        /// reference: degrees (positive to the left), metres for speakers and sources, centimetres for
        /// the head and the seat, hertz, decibels and percent.
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(default = "Settings::released_in_format_1")]
        #[non_exhaustive]
        pub struct Settings {
            $(#[doc = $help] pub $field: $type,)+
            /// In array mode, the speakers to use in place of the layout's.
            pub speakers: Option<SpeakerList>,
            #[serde(skip)]
            pub(crate) turn: Turn,
            /// From 0 to 1: how far a tracked head that is out of reach has eased the speakers into plain playback.
            #[serde(skip)]
            pub(crate) plain_share: f32,
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)+ speakers: None, turn: Turn::default(), plain_share: 0.0 }
            }
        }

        /// Names a field of [`Settings`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Parameter {
            $(#[doc = $help] $variant,)+
        }

        impl Parameter {
            /// Every parameter, in the order that hosts list them.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            pub(crate) fn spec(self) -> &'static Spec {
                const SPECS: &[Spec] =
                    &[$(Spec { id: stringify!($field), group: Group::$group, kind: $kind, help: $help }),+];
                &SPECS[self as usize]
            }
        }

        impl Settings {
            /// A parameter as a number: a choice gives its index, and a switch 0 or 1.
            pub fn get(&self, parameter: Parameter) -> f32 {
                match parameter {
                    $(Parameter::$variant => self.$field.to_number(),)+
                }
            }

            /// The reverse of [`Settings::get`]. Numbers are stored as given; see [`Settings::check`].
            pub fn set(&mut self, parameter: Parameter, value: f32) {
                match parameter {
                    $(Parameter::$variant => self.$field = Value::from_number(value),)+
                }
            }
        }
    };
}

impl Parameter {
    /// The plugin's parameter id and the preset's key. With hyphens for underscores it is the flag.
    pub fn id(self) -> &'static str {
        self.spec().id
    }

    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|parameter| parameter.id() == id)
    }

    /// Whether it describes the plugin's bus or tracker, and so means nothing to the engine or a file.
    pub(crate) fn is_plugin_only(self) -> bool {
        matches!(self, Self::ChannelOrder | Self::Tracking | Self::TrackingScale)
    }
}

const fn linear(min: f32, max: f32, unit: &'static str) -> Kind {
    Kind::Number(Number { min, max, unit, taper: Taper::Linear, decimals: 3 })
}

const fn metres(min: f32, max: f32) -> Kind {
    Kind::Number(Number { min, max, unit: "m", taper: Taper::Logarithmic, decimals: 4 })
}

const fn hertz(min: f32, max: f32) -> Kind {
    Kind::Number(Number { min, max, unit: "Hz", taper: Taper::Logarithmic, decimals: 1 })
}

parameters! {
    Mode, mode: Mode = Mode::Cancel, Main, Kind::Choice(Mode::IDS),
        "Cancel crosstalk, place virtual sources over two speakers or headphones, or drive an array.";
    HeadModel, head_model: HeadModel = HeadModel::Typical, Main, Kind::Choice(HeadModel::IDS),
        "The head that the canceller assumes. The closer it is to yours, the wider the image.";
    SpeakerAngle, speaker_angle: f32 = 30.0, Speakers, linear(3.0, 80.0, "deg"),
        "The angle of each front speaker from straight ahead. The image is widest when it is true.";
    SpeakerRadius, speaker_radius: f32 = 1.7, Speakers, metres(0.2, 6.0),
        "The distance from the centre of the head to each front speaker. It matters most under a metre.";
    HeadRadius, head_radius: f32 = 8.75, Seat, linear(6.0, 12.0, "cm"),
        "The size of your head; sounds move further to the side when it is right. 8.75 leaves a measured head as it is.";
    SurroundAngle, surround_angle: f32 = 110.0, Speakers, linear(80.0, 170.0, "deg"),
        "The angle of the 5.1 surrounds, or of the 7.1 side speakers.";
    BackAngle, back_angle: f32 = 150.0, Speakers, linear(120.0, 177.0, "deg"),
        "The angle of the 7.1 back speakers.";
    SurroundRadius, surround_radius: f32 = 1.7, Speakers, metres(0.2, 6.0),
        "The distance from the centre of the head to the surround and back speakers.";
    ListenerX, listener_x: f32 = 0.0, Seat, linear(-50.0, 50.0, "cm"),
        "How far the seat is to the right of the centre line. The sweet spot moves there.";
    ListenerY, listener_y: f32 = 0.0, Seat, linear(-50.0, 50.0, "cm"),
        "How far the seat is forward of the point that the speakers were measured from.";
    ListenerYaw, listener_yaw: f32 = 0.0, Seat, linear(-45.0, 45.0, "deg"),
        "How far the head is turned to the left.";
    FrontAmount, front_amount: f32 = 100.0, Front, linear(0.0, 100.0, "%"),
        "How much of the front pair's crosstalk is cancelled. At 0 you hear plain playback.";
    SurroundAmount, surround_amount: f32 = 100.0, Surround, linear(0.0, 100.0, "%"),
        "How much of the surround pairs' crosstalk is cancelled. At 0 you hear plain playback.";
    FrontLow, front_low: f32 = 250.0, Front, hertz(100.0, 1000.0),
        "Bass below this is left alone. Lower widens more of the sound and works the speakers harder.";
    FrontHigh, front_high: f32 = 20000.0, Front, hertz(2000.0, 20000.0),
        "Treble above this is left alone. Lower it if the treble turns phasey when you move.";
    SurroundLow, surround_low: f32 = 300.0, Surround, hertz(100.0, 1000.0),
        "The lower edge of the band in which the surrounds are cancelled.";
    SurroundHigh, surround_high: f32 = 7000.0, Surround, hertz(2000.0, 20000.0),
        "The upper edge of the band in which the surrounds are cancelled.";
    SurroundOutside, surround_outside: SurroundOutside = SurroundOutside::Pass, Surround,
        Kind::Choice(SurroundOutside::IDS),
        "Whether the surrounds' bass and treble outside that band are played untouched or removed.";
    Compensation, compensation: Compensation = Compensation::Bark, Tone, Kind::Choice(Compensation::IDS),
        "How the tone is restored: bark keeps that of plain playback, and exact suits binaural recordings.";
    MaxBoost, max_boost: f32 = 12.0, Tone, linear(0.0, 36.0, "dB"),
        "The most that the speaker filters may amplify any sound. Lower spares the speakers and thins the tone.";
    Center, center: Center = Center::Discrete, Tone, Kind::Choice(Center::IDS),
        "The centre channel stays as it is, is folded into left and right, or gains their sum.";
    MidGain, mid_gain: f32 = 0.0, Tone, linear(-6.0, 6.0, "dB"),
        "The level of what left and right share. Raise it if voices sound thin.";
    SourceAngle, source_angle: f32 = 30.0, Sources, linear(0.0, 90.0, "deg"),
        "The angle of each virtual front speaker. Larger is wider.";
    SourceAzimuth, source_azimuth: f32 = 0.0, Sources, linear(-180.0, 180.0, "deg"),
        "Turns all virtual sources to the left.";
    SourceElevation, source_elevation: f32 = 0.0, Sources, linear(-40.0, 90.0, "deg"),
        "Raises all virtual sources.";
    SourceDistance, source_distance: f32 = 1.7, Sources, metres(0.15, 3.0),
        "Brings the virtual sources close to the head or moves them away, at the same loudness.";
    DistanceModel, distance_model: DistanceModel = DistanceModel::Sphere, Sources,
        Kind::Choice(DistanceModel::IDS),
        "How a near source is predicted from far measurements. Sphere is the most accurate.";
    LfeGain, lfe_gain: f32 = 0.0, Output, linear(-60.0, 10.0, "dB"),
        "The level of the LFE channel where it is mixed into the other outputs.";
    ZoneRadius, zone_radius: f32 = 7.0, Array, linear(0.0, 30.0, "cm"),
        "How far the head may move while sources stay in place. A smaller zone is more exact.";
    ZoneYaw, zone_yaw: f32 = 0.0, Array, linear(0.0, 30.0, "deg"),
        "How far the head may turn while sources stay in place.";
    Engine, engine: EngineKind = EngineKind::Precise, Main, Kind::Choice(EngineKind::IDS),
        "Precise has 16 ms of latency. Live has none, and shifts the phase of the bass.";
    OutputGain, output_gain: f32 = 0.0, Output, linear(-24.0, 12.0, "dB"),
        "The level of every output. Lower it by the boost if the output clips.";
    Bypass, bypass: bool = false, Output, Kind::Toggle,
        "Plays the input untouched, with the same latency.";
    CenterTone, center_tone: f32 = 50.0, Tone, linear(0.0, 100.0, "%"),
        "Whose tone bark keeps on the front pair: unrelated channels at 0, a centred voice at 100. Music lies between.";
    HeadTone, head_tone: HeadTone = HeadTone::Flat, Tone, Kind::Choice(HeadTone::IDS),
        "Whether an imported head is equalised like the built-in one, which keeps the tone and level of music.";
    ChannelOrder, channel_order: ChannelOrder = ChannelOrder::Wav, Output, Kind::Choice(ChannelOrder::IDS),
        "The order of the track's channels: backs before sides (wav), sides first (smpte), or L C R first (film).";
    HeightElevation, height_elevation: f32 = 35.0, Sources, linear(15.0, 60.0, "deg"),
        "How far above the others the height channels' sources are.";
    Tracking, tracking: bool = false, Seat, Kind::Toggle,
        "Follows a head tracker. Switch it off before a bounce.";
    TrackingScale, tracking_scale: f32 = 100.0, Seat, linear(10.0, 200.0, "%"),
        "The share of the tracker's distances that the seat moves by. It is right when they are true.";
}
