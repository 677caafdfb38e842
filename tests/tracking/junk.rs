//! Packets that hold no pose, and far too many that do.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use rosc::OscType;
use uncross::internals::tracking::{Link, Pose, read_packet};
use uncross::{Layout, Parameter as P};

use crate::rig::*;
use crate::signals::*;

fn junk() -> Vec<Vec<u8>> {
    let turn = osc("/ypr", [30, 0, 0]);
    let nested = |depth| (0..depth).fold(turn.clone(), |inner, _| bundle(&[inner]));
    let mut packets = vec![
        Vec::new(),
        b"The quick brown fox jumps over the lazy old dogs".into(),
        to_the_right(30.0)[..47].into(),
        [to_the_right(30.0), vec![0; 8]].concat(),
        turn[..turn.len() - 1].into(),
        [bundle(std::slice::from_ref(&turn)), vec![255; 4]].concat(),
        nested(9),
        nested(400),
        [&b"/ypr\0\0\0\0,"[..], &[b'['; 4000], &[b']'; 4000], &[0; 3]].concat(),
        osc("/ypr", [30, 0]),
        osc("/ypr", [OscType::Int(30), OscType::Nil, OscType::String("0".into())]),
        osc("/YPR", [30, 0, 0]),
        osc("/yaw", [i32::MIN]),
        osc("/bridge/quat", [0, 0, 0, 0]),
    ];
    for wild in [f64::NAN, f64::INFINITY, -1e300, 1e30, 1e4] {
        for index in 0..6 {
            let mut numbers = [0.25; 6];
            numbers[index] = wild;
            packets.extend([opentrack(numbers), osc("/xyzypr", numbers)]);
        }
        packets.extend([osc("/yaw", [wild as f32]), osc("/bridge/quat", [1.0, 0.0, wild, 0.0])]);
    }
    packets
}

#[test]
fn junk_is_no_tracker_and_moves_none() {
    let rig = Rig::stereo();
    for packet in junk() {
        rig.send(&packet);
        assert_eq!(rig.link(), Link::Unreadable, "{packet:?}");
    }
    for packet in junk() {
        rig.send(&to_the_right(4.0));
        rig.send(&packet);
        rig.assert_pose([4.0, 0.0, 0.0, 0.0, 0.0]);
    }
}

#[test]
fn random_bytes_are_no_pose_and_damaged_packets_give_no_wild_one() {
    let mut random = fastrand::Rng::with_seed(13);
    let whole =
        [to_the_right(3.0), bundle(&[osc("/xyzypr", [0.5f32; 6]), osc("/bridge/quat", [1, 0, 0, 0])])];
    for round in 0..20_000 {
        let noise: Vec<u8> = (0..48).map(|_| random.u8(..)).collect();
        assert_eq!(read_packet(&noise, Pose::default()), None);
        let mut damaged = whole[round % 2].clone();
        for _ in 0..3 {
            let index = random.usize(..damaged.len());
            damaged[index] = random.u8(..);
        }
        if let Some((pose, _)) = read_packet(&damaged, Pose::default()) {
            assert_eq!(pose.applied_to(&settings(&[])).check(), Ok(()), "{pose:?}");
        }
    }
}

#[test]
fn a_flood_of_junk_and_of_one_pose_changes_no_sample() {
    let (mut rig, is_over) = (Rig::stereo(), AtomicBool::new(false));
    let (send, input) = (sender(rig.port), noise(Layout::Stereo, 48_000));
    let expected = untracked(Layout::Stereo, settings(&[(P::ListenerX, 4.0)]), 48_000);
    let outputs = std::thread::scope(|scope| {
        scope.spawn(|| {
            // It ends by itself if the test fails.
            for packet in junk().iter().cycle().take(2_000_000).take_while(|_| !is_over.load(SeqCst)) {
                send(packet);
                send(&to_the_right(4.0));
            }
        });
        wait_until(|| rig.instance().tracker_status().pose.is_some());
        let mut outputs = Vec::new();
        wait_until(|| {
            rig.processor.reset();
            outputs.push(rig.play(&input, |_| None));
            rig.instance().tracker_status().packets > 5000 && outputs.len() > 3
        });
        is_over.store(true, SeqCst);
        outputs
    });
    outputs.iter().for_each(|output| assert_same(output, &expected));
}
