//! What CLAP hosts list of a class.

use nice_plug::prelude::*;

use crate::settings::Parameter;
use crate::wrappers::framework::Uncross;

/// What a hardware controller's eight knobs do, page by page. Users' fingers know the places, so a new
/// parameter goes after the others.
const REMOTE_PAGES: [(&str, &[Parameter]); 6] = {
    use Parameter::*;
    [
        (
            "Main",
            &[Mode, SpeakerAngle, SpeakerRadius, FrontAmount, HeadRadius, ListenerX, MaxBoost, OutputGain],
        ),
        (
            "Room",
            &[
                SpeakerAngle,
                SpeakerRadius,
                SurroundAngle,
                BackAngle,
                SurroundRadius,
                ListenerX,
                ListenerY,
                ListenerYaw,
            ],
        ),
        ("Tone", &[HeadModel, Compensation, MaxBoost, FrontLow, FrontHigh, MidGain, Center, OutputGain]),
        ("Surround", &[SurroundAmount, SurroundLow, SurroundHigh, SurroundOutside, LfeGain]),
        (
            "Sources",
            &[
                SourceAngle,
                SourceAzimuth,
                SourceElevation,
                SourceDistance,
                DistanceModel,
                ZoneRadius,
                ZoneYaw,
                HeightElevation,
            ],
        ),
        ("Listener", &[HeadModel, HeadRadius, HeadTone, CenterTone, Tracking, TrackingScale]),
    ]
};

impl<const INDEX: usize> ClapPlugin for Uncross<INDEX> {
    const CLAP_ID: &'static str = Self::CLASS.clap_id;
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Crosstalk cancellation and virtual surround");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Utility,
        if Self::CLASS.is_stereo() { ClapFeature::Stereo } else { ClapFeature::Surround },
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        context.add_section("Uncross", |section| {
            for (name, parameters) in REMOTE_PAGES {
                section.add_page(name, |page| {
                    for &parameter in parameters {
                        self.0.link.instance.param(parameter).add_to(page);
                    }
                });
            }
        });
    }
}
