//! Buses whose channels are not in the order of a WAV file.

use uncross::{ChannelOrder, Head, Layout, Mode, Parameter as P, Settings};

use crate::host::{Audio, CLASSES, Host};
use crate::signals::*;

/// For each channel of the bus, its channel in WAV order.
fn slots(layout: Layout, order: ChannelOrder) -> Vec<usize> {
    let first: &[usize] = match (layout.channels(), order) {
        (6, ChannelOrder::Film) => &[0, 2, 1, 4, 5, 3],
        (8.., ChannelOrder::Film) => &[0, 2, 1, 6, 7, 4, 5, 3],
        (8.., ChannelOrder::Smpte) => &[0, 1, 2, 3, 6, 7, 4, 5],
        _ => &[],
    };
    first.iter().copied().chain(first.len()..layout.channels()).collect()
}

fn on_bus(audio: &Audio, slots: &[usize]) -> Audio {
    slots.iter().map(|&slot| audio[slot].clone()).collect()
}

#[test]
fn each_channel_is_read_from_and_written_to_its_place_on_the_bus() {
    for (_, layout) in CLASSES {
        for (mode, &order) in [Mode::Cancel, Mode::Headphones]
            .into_iter()
            .flat_map(|mode| ChannelOrder::ALL.iter().map(move |order| (mode, order)))
        {
            let mut settings = Settings::default();
            (settings.mode, settings.channel_order) = (mode, order);
            let (input, slots) = (noise(layout, 2000), slots(layout, order));
            let output = Host::playing(layout, &settings, RATE_HZ).play(&on_bus(&input, &slots), || 300, &[]);
            assert_same(
                &output,
                &on_bus(&reference(layout, Head::built_in(), RATE_HZ, settings, &input, &[]), &slots),
            );
        }
    }
}

#[test]
fn a_speaker_list_keeps_its_own_order_but_bypass_that_of_the_bus() {
    let layout = Layout::Surround51;
    let (input, slots) = (noise(layout, 2000), slots(layout, ChannelOrder::Film));
    for bypass in [false, true] {
        let mut settings = Settings::default();
        (settings.mode, settings.channel_order, settings.bypass) = (Mode::Array, ChannelOrder::Film, bypass);
        let mut host = Host::playing(layout, &settings, RATE_HZ);
        let mut state = host.save();
        state["fields"]["speakers"] = "[45,-45,135,-135]".into();
        host.load(&state);
        settings.speakers = Some("45,-45,135,-135".parse().unwrap());
        let expected = reference(layout, Head::built_in(), RATE_HZ, settings, &input, &[]);
        let expected = if bypass { on_bus(&expected, &slots) } else { expected };
        assert_same(&host.play(&on_bus(&input, &slots), || 256, &[]), &expected);
    }
}

#[test]
fn a_change_of_order_makes_no_click_at_any_block_size() {
    let layout = Layout::Surround71;
    let tone = |channel: usize| {
        (0..24_000).map(|frame| 0.25 * (0.01 * frame as f32 + channel as f32).sin()).collect()
    };
    let input: Audio = (0..8).map(tone).collect();
    let changes = [(6000, P::ChannelOrder, 2.0), (6100, P::ChannelOrder, 0.0), (9001, P::ChannelOrder, 1.0)];
    let play = |block| Host::playing(layout, &Settings::default(), RATE_HZ).play(&input, || block, &changes);
    let output = play(4096);
    assert_same(&play(37), &output);
    let smpte =
        Host::playing(layout, &settings(&[(P::ChannelOrder, 1.0)]), RATE_HZ).play(&input, || 512, &[]);
    for (ours, smpte) in output.iter().zip(&smpte) {
        // The tones themselves move by 0.0025 a sample.
        assert!(largest_difference(&ours[4000..], &ours[4001..]) < 0.005);
        assert!(largest_difference(&ours[16_000..], &smpte[16_000..]) < 1e-6);
    }
}
