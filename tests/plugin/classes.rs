//! What a host learns about the classes and their parameters.

use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::params::ParamInfoFlags;
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use uncross::{Layout, Parameter};

use crate::host::{CLASSES, Host, entry};
use crate::signals::{RATE_HZ, settings};

#[test]
fn the_classes_keep_their_order_names_and_ids() {
    let entry = entry();
    let descriptors = entry.get_plugin_factory().unwrap().plugin_descriptors();
    let found: Vec<_> = descriptors.map(|class| (class.name().unwrap(), class.id().unwrap())).collect();
    let expected = [
        (c"Uncross", c"org.uncross.stereo"),
        (c"Uncross 5.1", c"org.uncross.surround-5-1"),
        (c"Uncross 7.1", c"org.uncross.surround-7-1"),
        (c"Uncross Ring", c"org.uncross.ring"),
        (c"Uncross 7.1.4", c"org.uncross.surround-7-1-4"),
    ];
    assert_eq!(found, expected);
}

#[test]
fn each_class_has_one_bus_each_way_of_its_width() {
    for ((_, layout), channels) in CLASSES.into_iter().zip([2, 6, 8, 12, 12]) {
        let mut host = Host::new(layout);
        let (ports, plugin) = host.extension::<PluginAudioPorts>();
        for is_input in [true, false] {
            assert_eq!(ports.count(&plugin, is_input), 1);
            let mut buffer = AudioPortInfoBuffer::new();
            assert_eq!(ports.get(&plugin, 0, is_input, &mut buffer).unwrap().channel_count, channels);
        }
    }
}

#[test]
fn every_class_has_every_parameter_named_grouped_and_flagged() {
    for (_, layout) in CLASSES {
        let host = Host::new(layout);
        assert_eq!(host.params.len(), Parameter::ALL.len());
        for (&parameter, facts) in Parameter::ALL.iter().zip(&host.params) {
            assert_eq!(facts.name.to_lowercase().replace(' ', "_"), parameter.id());
            assert!(!facts.group.is_empty());
            let is_fixed =
                matches!(parameter, Parameter::Engine | Parameter::ChannelOrder | Parameter::Tracking);
            assert_eq!(facts.flags.contains(ParamInfoFlags::IS_AUTOMATABLE), !is_fixed);
            assert_eq!(facts.flags.contains(ParamInfoFlags::IS_BYPASS), parameter == Parameter::Bypass);
        }
        assert_eq!(host.params[Parameter::SpeakerAngle as usize].name, "Speaker Angle");
        assert_eq!(host.params[Parameter::LfeGain as usize].name, "Lfe Gain");
    }
}

#[test]
fn values_are_shown_with_units_and_typed_back() {
    let changes =
        [(Parameter::SpeakerAngle, 20.0), (Parameter::HeadModel, 0.0), (Parameter::ListenerX, -5.5)];
    let mut host = Host::playing(Layout::Stereo, &settings(&changes), RATE_HZ);
    for (parameter, text) in [
        (Parameter::SpeakerAngle, "20 deg"),
        (Parameter::HeadModel, "free-field"),
        (Parameter::ListenerX, "-5.5 cm"),
        (Parameter::SpeakerRadius, "1.7 m"),
        (Parameter::FrontLow, "250 Hz"),
        (Parameter::FrontAmount, "100 %"),
        (Parameter::MidGain, "0 dB"),
    ] {
        assert_eq!(host.shown(parameter), text);
    }
    for &parameter in Parameter::ALL {
        let text = host.shown(parameter);
        assert!(host.typed(parameter, &text).is_some(), "{text}");
    }
    assert_eq!(host.typed(Parameter::SpeakerRadius, "50 cm"), host.typed(Parameter::SpeakerRadius, "0.5"));
    assert_eq!(host.typed(Parameter::SpeakerAngle, "wide"), None);
}

/// Hosts store automation as these fractions.
#[test]
fn tapers_keep_their_shape() {
    let mut host = Host::new(Layout::Stereo);
    for (parameter, middle) in [(Parameter::SpeakerAngle, "41.5"), (Parameter::FrontLow, "316.228")] {
        assert!((host.typed(parameter, middle).unwrap() - 0.5).abs() < 1e-5);
    }
}

#[test]
fn remote_control_pages_start_with_the_main_parameters() {
    let mut host = Host::new(Layout::Surround51);
    let angle = host.params[Parameter::SpeakerAngle as usize].id;
    let (pages, plugin) = host.extension::<PluginRemoteControls>();
    assert_eq!(pages.count(&plugin), 6);
    let mut buffer = RemoteControlsPageBuffer::new();
    let first = pages.get(&plugin, 0, &mut buffer).unwrap();
    assert_eq!(first.page_name, b"Main");
    assert!(first.param_ids.contains(&Some(angle)) && !first.param_ids.contains(&None));
}
