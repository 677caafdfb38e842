//! What CLAP asks of a plugin beyond the rules that the host checks in every test.

use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::surround::{PluginSurround, SurroundChannels};
use clack_extensions::tail::PluginTail;
use serde_json::json;
use uncross::{Layout, Parameter as P, Settings};

use crate::host::{CLASSES, Host};
use crate::signals::*;

#[test]
fn a_new_latency_is_announced_only_by_the_next_activation() {
    let mut host = Host::playing(Layout::Stereo, &Settings::default(), RATE_HZ);
    let announcements = |host: &Host| host.record(|record| record.latency_changes);
    assert_eq!((announcements(&host), host.restart_requested()), (1, false));
    host.start(RATE_HZ);
    assert_eq!(announcements(&host), 1);

    // The main thread's turn comes only after deactivation.
    let live = [host.event(0, P::Engine, 1.0)];
    host.player().call(noise(Layout::Stereo, 4000), 2, &clack_host::prelude::InputEvents::from_buffer(&live));
    host.stop();
    host.idle();
    assert_eq!(announcements(&host), 1);
    host.start(RATE_HZ);
    assert_eq!((announcements(&host), host.latency()), (2, 0));
}

#[test]
fn the_tail_is_known_before_the_first_block() {
    let mut host = Host::playing(Layout::Stereo, &Settings::default(), RATE_HZ);
    let (tail, _) = host.extension::<PluginTail>();
    assert!(tail.get(&host.player().processor.plugin_handle()).to_raw() as usize > host.latency());
}

#[test]
fn there_is_no_parameter_past_the_last() {
    let mut host = Host::new(Layout::Stereo);
    let (params, plugin) = host.extension::<PluginParams>();
    assert!(params.get_info(&plugin, params.count(&plugin), &mut ParamInfoBuffer::new()).is_none());
}

/// The same on the input and the output.
fn channel_map(host: &mut Host) -> Vec<u8> {
    let (surround, plugin) = host.extension::<PluginSurround>();
    let [input, output] = [true, false]
        .map(|is_input| surround.get_channel_map(&plugin, is_input, 0, &mut [0; 32]).as_raw().to_vec());
    assert_eq!(input, output);
    input
}

#[test]
fn surround_classes_name_their_speakers() {
    let maps: [&[u8]; 5] = [
        &[],
        &[0, 1, 2, 3, 4, 5],
        &[0, 1, 2, 3, 4, 5, 9, 10],
        &[],
        &[0, 1, 2, 3, 4, 5, 9, 10, 12, 14, 15, 17],
    ];
    let types = [Some(c"stereo"), Some(c"surround"), Some(c"surround"), None, Some(c"surround")];
    for (((_, layout), map), kind) in CLASSES.into_iter().zip(maps).zip(types) {
        let mut host = Host::new(layout);
        let (ports, plugin) = host.extension::<PluginAudioPorts>();
        for is_input in [true, false] {
            let mut buffer = AudioPortInfoBuffer::new();
            assert_eq!(
                ports.get(&plugin, 0, is_input, &mut buffer).unwrap().port_type.map(|kind| kind.0),
                kind
            );
        }
        let Some(surround) = plugin.get_extension::<PluginSurround>() else {
            assert!(map.is_empty());
            continue;
        };
        let takes =
            |mask| surround.is_channel_mask_supported(&plugin, SurroundChannels::from_bits_retain(mask));
        assert!(takes(map.iter().map(|speaker| 1 << speaker).sum()));
        assert!(!takes(0x503F) && !takes(0x3) && !takes(0xFFF));
        assert_eq!(channel_map(&mut host), map);
    }
}

#[test]
fn the_channel_map_follows_channel_order_but_only_while_inactive() {
    // Film order in CLAP's numbers: L C R, the side pair, the back pair, LFE, and then the heights.
    let films: [(_, &[u8]); 3] = [
        (Layout::Surround51, &[0, 2, 1, 4, 5, 3]),
        (Layout::Surround71, &[0, 2, 1, 9, 10, 4, 5, 3]),
        (Layout::Surround714, &[0, 2, 1, 9, 10, 4, 5, 3, 12, 14, 15, 17]),
    ];
    for (layout, film) in films {
        let mut host = Host::playing(layout, &Settings::default(), RATE_HZ);
        let wav = channel_map(&mut host);
        host.play(&noise(layout, 64), || 64, &[(0, P::ChannelOrder, 2.0)]);
        assert!(host.restart_requested());
        assert_eq!((channel_map(&mut host), host.record(|record| record.map_changes)), (wav.clone(), 0));
        host.stop();
        assert_eq!((channel_map(&mut host), host.record(|record| record.map_changes)), (film.into(), 1));

        host.load(&json!({"params": {}, "fields": {}}));
        host.idle();
        assert_eq!((channel_map(&mut host), host.record(|record| record.map_changes)), (wav, 2));
    }
}
