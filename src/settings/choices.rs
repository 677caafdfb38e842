//! The settings that are one of a few names. Ids and their order are stored in users' projects.

use serde::{Deserialize, Serialize};

use super::spec::Value;

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $id:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* #[serde(rename = $id)] $variant,)+
        }

        impl $name {
            /// Every value, in the order that hosts list them.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];
            pub(crate) const IDS: &'static [&'static str] = &[$($id),+];

            /// The name used in flags, presets and plugin state.
            pub fn id(self) -> &'static str {
                Self::IDS[self as usize]
            }
        }

        impl Value for $name {
            fn to_number(self) -> f32 {
                self as usize as f32
            }

            fn from_number(number: f32) -> Self {
                Self::ALL[(number.round() as usize).min(Self::ALL.len() - 1)]
            }
        }
    };
}

choice! {
    /// What is done with the input.
    Mode {
        /// Each pair of speakers stops reaching the wrong ear.
        Cancel = "cancel",
        /// Every channel becomes a virtual source, played over the front pair.
        Virtual = "virtual",
        /// Every channel becomes a virtual source, played over headphones.
        Headphones = "headphones",
        /// All speakers together reproduce the virtual sources over a zone.
        Array = "array",
    }
}

choice! {
    /// The head that the canceller assumes.
    HeadModel {
        /// Two points in the air.
        FreeField = "free-field",
        /// A rigid sphere.
        Sphere = "sphere",
        /// A model fitted to measured heads.
        Typical = "typical",
        /// The imported head, or else the built-in one.
        Measured = "measured",
    }
}

choice! {
    /// What becomes of the surrounds outside their band.
    SurroundOutside {
        Pass = "pass",
        Cut = "cut",
    }
}

choice! {
    /// The gain, common to both speakers, that sets the canceller's tone.
    Compensation {
        /// No gain.
        Off = "off",
        /// The rms of the full inverse over each Bark band.
        Equivalent = "equivalent",
        /// The ears get the power of plain playback in each Bark band.
        Bark = "bark",
        /// The full inverse.
        Exact = "exact",
    }
}

choice! {
    /// What becomes of the centre channel.
    Center {
        /// It is untouched.
        Discrete = "discrete",
        /// It is folded into left and right at -3 dB.
        Phantom = "phantom",
        /// The sum of left and right is added to it at -3 dB.
        Matrix = "matrix",
    }
}

choice! {
    /// How a source at another distance is predicted from far measurements.
    DistanceModel {
        Off = "off",
        /// The time and level differences of two straight paths alone.
        HirschTahara = "hirsch-tahara",
        /// Each ear takes the direction in which it sees the source.
        Parallax = "parallax",
        /// Parallax, with the differences of the straight paths.
        ExtendedParallax = "extended-parallax",
        /// The far response times a rigid sphere's near-to-far ratio.
        Sphere = "sphere",
    }
}

choice! {
    /// The trade between latency and accuracy.
    EngineKind {
        Precise = "precise",
        Live = "live",
    }
}

choice! {
    /// The tone of an imported head.
    HeadTone {
        /// It is equalised as the built-in head is, to be flat in a diffuse field.
        Flat = "flat",
        /// It is that of the file.
        AsMeasured = "as-measured",
    }
}

choice! {
    /// The order of the channels on the plugin's bus.
    ChannelOrder {
        /// L R C LFE, the back pair before the side pair.
        Wav = "wav",
        /// L R C LFE, the side pair before the back pair.
        Smpte = "smpte",
        /// L C R, the side pair, the back pair, LFE.
        Film = "film",
    }
}
