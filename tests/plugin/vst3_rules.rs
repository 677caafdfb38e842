//! What VST3 asks of a plugin beyond the rules that the host checks in every test.

use std::ptr::null_mut;

use clack_extensions::params::ParamInfoFlags;
use uncross::{Head, Layout, Parameter as P, Settings};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass};
use vst3::Steinberg::Vst::{
    IAudioProcessorTrait, IEditControllerTrait, IUnitInfo, IUnitInfoTrait, SpeakerArr, String128, UnitInfo,
};
use vst3::Steinberg::kResultOk;

use crate::daw::vst3::{Lends, Module, Player, pointers};
use crate::daw::{Audio, Clap, Format, Track, Vst3, wait_until};
use crate::host::CLASSES;
use crate::signals::*;

const LAYOUT: Layout = Layout::Surround51;

fn text(wide: &[u16]) -> String {
    String::from_utf16(wide.split(|&unit| unit == 0).next().unwrap()).unwrap()
}

#[test]
fn the_classes_keep_their_order_names_and_ids() {
    // "Uncr", "ossX", and then eight letters of each class's own.
    let endings = [b"tcStereo", b"tcSurr51", b"tcSurr71", b"tcRing12", b"tcSur714"]
        .map(|text| u64::from_be_bytes(*text));
    let ids = endings.map(|ending| vst3::uid(0x556E_6372, 0x6F73_7358, (ending >> 32) as u32, ending as u32));
    let expected: Vec<_> = CLASSES.iter().zip(ids).map(|((name, _), id)| (name.to_string(), id)).collect();
    assert_eq!(Module::load().classes(), expected);
}

#[test]
fn a_class_reports_what_it_accepted_and_refuses_what_it_would_misread() {
    use SpeakerArr::*;
    let (side_51, unnamed_12) = (0x60F, 0xFFF);
    let offers = [
        kMono,
        kStereo,
        kStereoCLfe,
        k50,
        k51,
        side_51,
        k60Cine,
        k60Music,
        k71Music,
        k71Cine,
        k71CineFullRear,
        k51_2,
        k51_2_TS,
        k80Cube,
        k51_4,
        k71_2,
        k71_4,
        k51_6,
        k70_4_2 & !(1 << 30),
        unnamed_12,
        kAmbi2cdOrderACN,
    ];
    let twelves: Vec<_> = offers.into_iter().rev().filter(|mask| mask.count_ones() == 12).collect();
    let taken: [&[u64]; 5] = [&[kStereo], &[k51, side_51], &[0x63F], &twelves, &[0x2_D63F]];
    for ((name, layout), taken) in CLASSES.into_iter().zip(taken) {
        let plugin = Vst3::create(layout);
        let mut present = [taken[0]; 2];
        assert_eq!(plugin.arrangements(), present, "{name}");
        for offer in offers.into_iter().flat_map(|mask| [[mask; 2], [mask, taken[0]], [taken[0], mask]]) {
            let fits = offer.iter().all(|mask| taken.contains(mask));
            assert_eq!(plugin.arrange(offer), fits, "{name}, {offer:x?}");
            present = if fits { offer } else { present };
            assert_eq!(plugin.arrangements(), present, "{name}, {offer:x?}");
        }
    }
}

#[test]
fn parameters_have_the_ids_names_groups_and_flags_that_they_have_in_clap() {
    let (clap, vst3) = (Clap::create(LAYOUT), Vst3::create(LAYOUT));
    let units = vst3.controller.cast::<IUnitInfo>().unwrap();
    let unit = |index| unsafe {
        let mut unit: UnitInfo = std::mem::zeroed();
        (units.getUnitInfo(index, &mut unit) == kResultOk).then(|| (unit.id, text(&unit.name)))
    };
    let units: Vec<_> = (0..).map_while(unit).collect();
    assert_eq!(vst3.params.len(), clap.params.len());
    for (info, facts) in vst3.params.iter().zip(&clap.params) {
        assert_eq!((info.id, text(&info.title)), (facts.id.get(), facts.name.clone()));
        assert!(units.contains(&(info.unitId, facts.group.clone())));
        assert_eq!(info.flags & kCanAutomate != 0, facts.flags.contains(ParamInfoFlags::IS_AUTOMATABLE));
        assert_eq!(info.flags & kIsBypass != 0, facts.flags.contains(ParamInfoFlags::IS_BYPASS));
        assert_eq!(f64::from(info.stepCount.max(1)), facts.most);
    }
    assert_ne!(
        unsafe { vst3.controller.getParameterInfo(vst3.params.len() as i32, &mut std::mem::zeroed()) },
        kResultOk
    );
}

#[test]
fn values_are_typed_set_and_shown() {
    let plugin = Vst3::create(LAYOUT);
    let (controller, radius) = (&plugin.controller, plugin.params[P::SpeakerRadius as usize]);
    let mut typed: Vec<_> = "50 cm\0".encode_utf16().collect();
    let (mut travel, mut shown): (_, String128) = (0.0, [1; 128]);
    unsafe {
        assert_eq!(controller.getParamValueByString(radius.id, typed.as_mut_ptr(), &mut travel), kResultOk);
        assert_eq!(controller.setParamNormalized(radius.id, travel), kResultOk);
        assert_ne!(controller.setParamNormalized(radius.id, f64::NAN), kResultOk);
        controller.getParamStringByValue(radius.id, controller.getParamNormalized(radius.id), &mut shown);
    }
    assert_eq!(text(&shown) + &text(&radius.units), "0.5 m");
}

#[test]
fn a_state_that_is_not_whole_is_refused_and_changes_nothing() {
    let mut track = Track::<Vst3>::playing(LAYOUT, RATE_HZ);
    let other = track.plugin.save().to_string();
    track.set(&[(P::SpeakerAngle, 20.0)]);
    let before = track.plugin.save();
    for bytes in [&b""[..], b"RIFF\0\xff", b"[]", &other.as_bytes()[..other.len() - 1]] {
        assert!(!track.plugin.load_bytes(bytes));
    }
    assert_eq!(track.plugin.save(), before);
}

/// JUCE reads the latency before it activates.
#[test]
fn a_host_that_asked_too_early_is_told_within_the_activation() {
    let mut plugin = Vst3::create(LAYOUT);
    assert_eq!(plugin.latency(), 0);
    plugin.activate(RATE_HZ, false);
    assert_eq!((plugin.news().restart, plugin.latency()), (true, 768));
    assert!(unsafe { plugin.processor.getTailSamples() } > 768);
}

#[test]
#[cfg_attr(target_os = "macos", ignore = "a test's thread does not serve the main queue")]
fn a_host_that_lends_no_run_loop_still_learns_of_a_new_latency() {
    let mut plugin = Vst3::new(Layout::Stereo, Lends::WithTheFrame);
    let player = plugin.activate(RATE_HZ, false);
    wait_until("the host is told", || {
        player.block(noise(Layout::Stereo, 512), &[(0, P::Engine, 1.0)]);
        plugin.idle();
        plugin.news().restart
    });
    assert_eq!(plugin.latency(), 0);
}

fn started() -> (Vst3, Player) {
    let mut plugin = Vst3::create(LAYOUT);
    let player = plugin.activate(RATE_HZ, false);
    player.set_processing(true);
    (plugin, player)
}

#[test]
fn a_value_that_no_block_has_brought_counts_from_the_next_activation() {
    // A block or a state that comes after the value is newer than it.
    type Event = fn(&mut Vst3, &Player);
    let cases: [(Event, usize); 3] = [
        (|_, _| (), 0),
        (|_, player| drop(player.block(noise(LAYOUT, 64), &[])), 768),
        (|plugin, _| plugin.load(&Vst3::create(LAYOUT).save()), 768),
    ];
    for (afterwards, latency) in cases {
        let (mut plugin, player) = started();
        unsafe { plugin.controller.setParamNormalized(plugin.params[P::Engine as usize].id, 1.0) };
        afterwards(&mut plugin, &player);
        player.set_processing(false);
        plugin.deactivate(player);
        plugin.activate(RATE_HZ, false);
        assert_eq!(plugin.latency(), latency);
    }
}

fn library(input: &Audio, changes: &[(usize, P, f32)]) -> Audio {
    reference(LAYOUT, Head::built_in(), RATE_HZ, Settings::default(), input, changes)
}

#[test]
fn buffers_may_be_shared_missing_or_null() {
    let input = noise(LAYOUT, 3000);
    // Each output is the next channel's input.
    let (mut audio, (_plugin, player)) = (input.clone(), started());
    let mut inputs = pointers(&mut audio);
    let mut outputs = inputs.clone();
    outputs.rotate_left(1);
    unsafe { player.call(&mut inputs, &mut outputs, 3000, &[]) };
    audio.rotate_left(1);
    assert_same(&audio, &library(&input, &[]));

    let (mut audio, (_plugin, player)) = (input.clone(), started());
    let mut channels = pointers(&mut audio);
    channels[1] = null_mut();
    unsafe { player.call(&mut channels.clone()[..3], &mut channels[..2], 3000, &[]) };
    let mut heard = vec![vec![0.0; 3000]; 6];
    (heard[0], heard[2]) = (input[0].clone(), input[2].clone());
    assert_same(&audio[..1].to_vec(), &library(&heard, &[])[..1].to_vec());
}

#[test]
fn changes_may_come_without_audio_in_any_number_and_out_of_bounds() {
    let (input, (mut plugin, player)) = (noise(LAYOUT, 4000), started());
    let mut changes = vec![(0, P::SpeakerAngle, 20.0)];
    changes.extend((0..4000).map(|frame| (frame, P::OutputGain, -((frame % 7) as f32))));
    let mut sent: Vec<_> =
        changes.iter().map(|&(frame, id, value)| (frame, id, plugin.travel_of(id, value))).collect();
    unsafe { player.call(&mut [], &mut [], 0, &[sent.remove(0)]) };
    sent.extend([(5, P::MidGain, f64::NAN), (9999, P::Bypass, 7.0)]);
    assert_same(&player.block(input.clone(), &sent), &library(&input, &changes));
    assert_eq!(plugin.save()["params"]["bypass"]["bool"], true);
}

/// An arrangement cannot express an order, so Channel Order works behind it.
#[test]
fn channel_order_moves_the_channels_but_not_the_arrangement() {
    let input = noise(LAYOUT, 3000);
    let in_film_order = |audio: &Audio| [0, 2, 1, 4, 5, 3].map(|channel| audio[channel].clone()).to_vec();
    let mut track = Track::<Vst3>::playing(LAYOUT, RATE_HZ);
    track.set(&[(P::ChannelOrder, 2.0)]);
    track.start(RATE_HZ, false);
    assert_same(&track.play(&in_film_order(&input), 500, &[]), &in_film_order(&library(&input, &[])));
    assert_eq!(track.plugin.arrangements(), [SpeakerArr::k51; 2]);
}
