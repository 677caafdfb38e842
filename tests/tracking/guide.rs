//! Centre, the flips and the guided steps.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use nice_plug::prelude::Params;
use uncross::internals::tracking::{Axis, Step, StepError};
use uncross::{Layout, Parameter as P, Settings};

use crate::rig::*;
use crate::signals::settings;

#[test]
fn centre_serves_every_instance_on_the_port_until_opentrack_starts_again() {
    let rig = Rig::stereo();
    let other = Rig::on(rig.port, Layout::Stereo, &Settings::default());
    assert!(!rig.instance().centre_tracker());
    rig.send(&opentrack([5.0, 0.0, 7.0, 170.0, 0.0, 0.0]));
    assert!(rig.instance().centre_tracker());
    other.assert_pose([0.0; 5]);
    rig.send(&opentrack([2.0, 0.0, 8.0, -170.0, 0.0, 0.0]));
    other.assert_pose([3.0, -1.0, -20.0, 0.0, 0.0]);
    rig.send(&opentrack([0.0; 6]));
    other.assert_pose([0.0; 5]);
}

#[test]
fn each_flip_reverses_its_own_axis_marks_the_project_and_is_saved() {
    for axis in Axis::ALL {
        let (rig, marks) = (Rig::stereo(), Arc::new(AtomicU32::new(0)));
        let counter = marks.clone();
        rig.instance().on_modified(move || _ = counter.fetch_add(1, SeqCst));
        let mut setup = rig.instance().tracker_status().setup;
        setup.flips[axis] = true;
        rig.instance().set_tracker_setup(setup);
        rig.instance().set_tracker_setup(setup);
        let reopened = Rig::stereo();
        reopened.instance().deserialize_fields(&rig.instance().serialize_fields());
        assert_eq!(marks.load(SeqCst), 1);

        rig.send(&opentrack([-1.0, 0.0, -2.0, -3.0, 4.0, -5.0]));
        let mut expected = [1.0, 2.0, 3.0, 4.0, 5.0];
        expected[axis as usize] *= -1.0;
        rig.assert_pose(expected);
        reopened.assert_pose(expected);
    }
}

/// What opentrack sends from a camera that is off centre, magnifies by 2.5, and has these signs.
fn camera([x, y, yaw, pitch, roll]: [f64; 5], signs: [f64; 5]) -> Vec<u8> {
    let [a, b, c, d, e] = signs;
    opentrack([6.0 - 2.5 * a * x, 1.0, -4.0 - 2.5 * b * y, 9.0 - c * yaw, d * pitch, -e * roll])
}

#[test]
fn the_guide_finds_the_scale_and_any_signs() {
    for wrong in 0..32 {
        let signs = std::array::from_fn(|axis| if wrong >> axis & 1 == 1 { -1.0 } else { 1.0 });
        let (rig, mut next) = (Rig::stereo(), Some(Step::Seat));
        while let Some(step) = next {
            let head = match step {
                Step::Seat => [0.0; 5],
                Step::Right => [10.0, 1.0, 2.0, 0.0, -3.0],
                Step::Forward => [1.0, 7.0, 0.0, -5.0, 0.0],
                Step::Turn => [-2.0, 0.0, 30.0, 3.0, 2.0],
                Step::Nod => [0.0, -2.0, 2.0, 20.0, 0.0],
                Step::Tilt => [4.0, 0.0, -4.0, 0.0, 20.0],
            };
            rig.send(&camera(head, signs));
            let taken = rig.instance().take_tracker_step(step).unwrap();
            assert_eq!(taken.scale_percent, (step == Step::Right).then_some(40.0));
            next = taken.next;
        }
        rig.send(&camera([4.0, -2.0, 15.0, 10.0, 5.0], signs));
        rig.assert_pose([10.0, -5.0, 15.0, 10.0, 5.0]);
    }
}

#[test]
fn the_first_move_is_enough_for_a_mirrored_camera() {
    let (mut rig, mirrored) = (Rig::stereo(), [-1.0, 1.0, -1.0, 1.0, -1.0]);
    for (step, x_cm) in [(Step::Seat, 0.0), (Step::Right, 10.0)] {
        rig.send(&camera([x_cm, 0.0, 0.0, 0.0, 0.0], mirrored));
        let scale = rig.instance().take_tracker_step(step).unwrap().scale_percent;
        scale.into_iter().for_each(|percent| rig.set(P::TrackingScale, percent));
    }
    let fixed = settings(&[(P::ListenerX, -3.0), (P::ListenerY, 2.0), (P::ListenerYaw, 12.0)]);
    rig.assert_plays_as(&camera([-3.0, 2.0, 12.0, 0.0, 0.0], mirrored), fixed);
}

#[test]
fn a_doubtful_step_changes_nothing_and_says_why() {
    let rig = Rig::stereo();
    let setup = rig.instance().tracker_status().setup;
    assert_eq!(rig.instance().take_tracker_step(Step::Seat), Err(StepError::NoTracker));
    rig.send(&osc("/ypr", [0, 0, 0]));
    assert_eq!(rig.instance().take_tracker_step(Step::Seat).unwrap().next, Some(Step::Turn));
    for (packet, error) in [
        (to_the_right(-1.0), StepError::TooLittle),
        (to_the_right(-3.0), StepError::OutOfScale { seen_cm: 3.0 }),
        (opentrack([8.0, 0.0, 12.0, 0.0, 0.0, 0.0]), StepError::OtherAxis),
    ] {
        rig.send(&packet);
        assert_eq!(rig.instance().take_tracker_step(Step::Right), Err(error));
    }
    assert_eq!(rig.instance().tracker_status().setup, setup);
}
