//! The protocols.

use std::process::Command;

use uncross::internals::tracking::{Link, Protocol};
use uncross::{Layout, Parameter as P};

use crate::rig::*;
use crate::signals::*;

#[test]
fn opentrack_is_told_from_osc_even_when_it_starts_like_an_address() {
    let rig = Rig::stereo();
    let mut packet = opentrack([1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    for first_byte in [0, b'/', b'#'] {
        packet[0] = first_byte;
        rig.send(&to_the_right(9.0));
        rig.send(&packet);
        rig.assert_pose([-1.0, -3.0, -4.0, 5.0, -6.0]);
    }
    assert!(
        rig.instance()
            .tracker_status()
            .to_string()
            .starts_with(&format!("Following opentrack on port {}", rig.port))
    );

    let as_long = bundle(&[osc("/ypr", [7.0f32, 8.0, 9.0])]);
    assert_eq!(as_long.len(), packet.len());
    rig.send(&as_long);
    rig.assert_pose([-1.0, -3.0, 7.0, 8.0, 9.0]);
    assert!(matches!(rig.link(), Link::Following { protocol: Protocol::Osc, .. }));
}

#[test]
fn osc_comes_at_each_address_in_any_kind_of_number_alone_or_in_bundles() {
    let rig = Rig::stereo();
    let nested = bundle(&[
        osc("/yaw", [1i64]),
        osc("/other", [5]),
        bundle(&[osc("/pitch", [2]), osc("/roll", [3.0f64])]),
    ]);
    for (packet, pose) in [
        (osc("/ypr", [10.0f32, 20.0, 30.0]), [0.0, 0.0, 10.0, 20.0, 30.0]),
        (osc("/SceneRotator/ypr", [-10, 5, 0]), [0.0, 0.0, -10.0, 5.0, 0.0]),
        (osc("/adm/lis/ypr", [350.0f64, 0.0, 1.0]), [0.0, 0.0, -10.0, 0.0, 1.0]),
        (osc("/xyzypr", [0.1f32, 0.2, 0.3, 4.0, 5.0, 6.0]), [-20.0, 10.0, 4.0, 5.0, 6.0]),
        (nested, [-20.0, 10.0, 1.0, 2.0, 3.0]),
    ] {
        rig.send(&packet);
        rig.assert_pose(pose);
    }
    rig.send(&osc("/xyz", [-0.05f32, -0.07, 1.5]));
    rig.assert_pose([7.0, -5.0, 1.0, 2.0, 3.0]);
}

#[test]
fn opentracks_quaternion_gives_the_pose_of_its_datagram() {
    use nalgebra::{UnitQuaternion, Vector3};
    let about = |axis, degrees: f64| UnitQuaternion::from_axis_angle(&axis, degrees.to_radians());
    let [yaw, pitch, roll] = [25.0, 15.0, -35.0];
    let turn =
        about(Vector3::y_axis(), yaw) * about(Vector3::x_axis(), pitch) * about(Vector3::z_axis(), -roll);
    for packet in
        [opentrack([0.0, 0.0, 0.0, yaw, pitch, roll]), osc("/bridge/quat", [turn.w, turn.i, turn.j, turn.k])]
    {
        let rig = Rig::stereo();
        rig.send(&packet);
        rig.assert_pose([0.0, 0.0, -25.0, 15.0, 35.0]);
    }
}

#[test]
#[ignore = "needs oscsend, from liblo-tools"]
fn liblo_moves_two_instances_as_the_fixed_setting_does() {
    let first = Rig::stereo();
    let port = first.port;
    let mut rigs = [Rig::on(port, Layout::Stereo, &settings(&[])), first];
    for (message, [x_cm, y_cm, yaw_deg]) in
        [("/ypr fff 12.5 0 0", [0.0, 0.0, 12.5]), ("/xyzypr ddfiii 0.03 -0.05 0 -20 0 0", [5.0, 3.0, -20.0])]
    {
        for rig in &mut rigs {
            let fixed = settings(&[(P::ListenerX, x_cm), (P::ListenerY, y_cm), (P::ListenerYaw, yaw_deg)]);
            let expected = untracked(Layout::Stereo, fixed, 3000);
            let before = rig.instance().tracker_status().packets;
            let sent = Command::new("oscsend")
                .args(["127.0.0.1", &port.to_string()])
                .args(message.split(' '))
                .status();
            assert!(sent.unwrap().success());
            wait_until(|| rig.instance().tracker_status().packets > before);
            rig.processor.reset();
            assert_same(&rig.play(&noise(Layout::Stereo, 3000), |_| None), &expected);
        }
    }
}
