//! The VST3 and CLAP classes. Their ids are stored in users' projects and never change.

use std::sync::Arc;

use nice_plug::prelude::*;

use crate::acoustics::Layout;
use crate::plugin::{Processor, repair_parameters};
use crate::settings::Parameter;

struct Class {
    name: &'static str,
    clap_id: &'static str,
    vst3_id: [u8; 16],
    layout: Layout,
}

/// One class for each bus width: given a choice of layouts, some hosts pick the wrong one or abort.
pub struct Uncross<const CHANNELS: u32>(Processor);

pub type Stereo = Uncross<2>;

impl<const CHANNELS: u32> Uncross<CHANNELS> {
    const CLASS: Class = {
        let (name, clap_id, vst3_id, layout) = match CHANNELS {
            2 => ("Uncross", "org.uncross.stereo", b"UncrossXtcStereo", Layout::Stereo),
            6 => ("Uncross 5.1", "org.uncross.surround-5-1", b"UncrossXtcSurr51", Layout::Surround51),
            8 => ("Uncross 7.1", "org.uncross.surround-7-1", b"UncrossXtcSurr71", Layout::Surround71),
            12 => ("Uncross Ring", "org.uncross.ring", b"UncrossXtcRing12", Layout::Ring),
            _ => panic!("no class has this many channels"),
        };
        Class { name, clap_id, vst3_id: *vst3_id, layout }
    };
}

impl<const CHANNELS: u32> Default for Uncross<CHANNELS> {
    fn default() -> Self {
        Self(Processor::new(Self::CLASS.layout))
    }
}

impl<const CHANNELS: u32> Plugin for Uncross<CHANNELS> {
    const NAME: &'static str = Self::CLASS.name;
    const VENDOR: &'static str = "Uncross";
    const URL: &'static str = env!("CARGO_PKG_HOMEPAGE");
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    // Equal counts: inputs beyond the number of outputs never arrive.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: NonZeroU32::new(CHANNELS),
        main_output_channels: NonZeroU32::new(CHANNELS),
        ..AudioIOLayout::const_default()
    }];

    #[cfg(feature = "editor")]
    type Editor = crate::editor::WindowOpener;
    #[cfg(not(feature = "editor"))]
    type Editor = ();
    type SysExMessage = ();
    // The framework's worker is shared by all instances and dies with the first one removed while it has
    // a task queued, so each instance has its own.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.0.instance().clone()
    }

    #[cfg(feature = "editor")]
    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(crate::editor::WindowOpener::new(self.0.instance().clone()))
    }

    fn filter_state(state: &mut PluginState) {
        repair_parameters(state);
    }

    fn activate(
        &mut self,
        _layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.0.activate(config.sample_rate.into());
        context.set_latency_samples(self.0.latency_samples());
        // Also at a rate that the engine refuses: the framework aborts a host that goes on to process
        // after a failed activation. The audio then passes untouched, and the editor and the log say why.
        true
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let latency_before = self.0.latency_samples();
        self.0.process(buffer.as_slice());
        if self.0.latency_samples() != latency_before {
            context.set_latency_samples(self.0.latency_samples());
        }
        ProcessStatus::Tail(self.0.tail_samples())
    }
}

/// What a hardware controller's eight knobs do, page by page.
const REMOTE_PAGES: [(&str, &[Parameter]); 5] = {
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
            ],
        ),
    ]
};

impl<const CHANNELS: u32> ClapPlugin for Uncross<CHANNELS> {
    const CLAP_ID: &'static str = Self::CLASS.clap_id;
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Crosstalk cancellation and virtual surround");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Utility,
        if CHANNELS == 2 { ClapFeature::Stereo } else { ClapFeature::Surround },
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        context.add_section("Uncross", |section| {
            for (name, parameters) in REMOTE_PAGES {
                section.add_page(name, |page| {
                    for &parameter in parameters {
                        self.0.instance().param(parameter).add_to(page);
                    }
                });
            }
        });
    }
}

impl<const CHANNELS: u32> Vst3Plugin for Uncross<CHANNELS> {
    const VST3_CLASS_ID: [u8; 16] = Self::CLASS.vst3_id;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[
        Vst3SubCategory::Fx,
        Vst3SubCategory::Spatial,
        if CHANNELS == 2 { Vst3SubCategory::Stereo } else { Vst3SubCategory::Surround },
    ];
}

nice_export_clap!(Stereo, Uncross<6>, Uncross<8>, Uncross<12>);
nice_export_vst3!(Stereo, Uncross<6>, Uncross<8>, Uncross<12>);
