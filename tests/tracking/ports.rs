//! Opening, sharing and closing the socket.

use std::net::{Ipv4Addr, UdpSocket};
use std::num::NonZeroU16;

use nice_plug::prelude::Params;
use uncross::internals::tracking::{Link, Setup};
use uncross::{Layout, Parameter as P, Settings};

use crate::rig::*;

#[test]
fn the_port_is_open_only_while_an_instance_wants_it() {
    let first = Rig::stereo();
    let (port, second) = (first.port, Rig::on(first.port, Layout::Ring, &Settings::default()));
    drop(first);
    second.send(&to_the_right(3.0));
    second.assert_pose([3.0, 0.0, 0.0, 0.0, 0.0]);
    second.set(P::Tracking, 0.0);
    wait_until(|| is_free(port));
    second.set(P::Tracking, 1.0);
    wait_until(|| second.link() == Link::Waiting);

    let other_port = free_port();
    second
        .instance()
        .set_tracker_setup(Setup { port: NonZeroU16::new(other_port).unwrap(), ..Setup::default() });
    wait_until(|| is_free(port));
    assert!(!is_free(other_port));
    // A window can outlive the plugin.
    let window = second.processor.instance().clone();
    drop(second);
    assert_eq!(window.tracker_status().link, Link::Off);
    wait_until(|| is_free(other_port));
}

#[test]
fn a_port_that_is_taken_is_reported_and_tried_again() {
    let port = free_port();
    let other_program = UdpSocket::bind((Ipv4Addr::LOCALHOST, port)).unwrap();
    let rig = Rig::on(port, Layout::Stereo, &Settings::default());
    let words = || rig.instance().tracker_status().to_string();
    assert_eq!(words(), format!("Port {port} is taken by another program. Trying again."));
    drop(other_program);
    wait_until(|| words() == format!("Waiting for a tracker on port {port}."));
    rig.send(&to_the_right(3.0));
    rig.assert_pose([3.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn no_project_opens_the_port_to_other_devices() {
    let (rig, port) = (Rig::stereo(), free_port());
    let tracker = format!(r#"{{"port": {port}, "other_devices": true, "address": "0.0.0.0"}}"#);
    rig.instance()
        .deserialize_fields(&[("tracker".into(), tracker), ("other_devices".into(), "true".into())].into());
    let status = rig.instance().tracker_status();
    assert_eq!(
        (status.setup.port.get(), status.link, status.is_open_to_network),
        (port, Link::Waiting, false)
    );
}
