//! Head tracking, with real packets on loopback. Each test has a port of its own.
#![cfg(feature = "plugin")]

mod following;
mod guide;
#[allow(dead_code)]
#[path = "../plugin/host.rs"]
mod host;
mod hosted;
mod junk;
mod ports;
mod rig;
mod senders;
#[allow(dead_code)]
#[path = "../plugin/signals.rs"]
mod signals;
mod sway;
