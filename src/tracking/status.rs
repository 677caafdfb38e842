//! What the editor shows of a tracker.

use std::fmt;

use super::packet::Protocol;
use super::pose::Pose;
use super::setup::Setup;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Link {
    #[default]
    Off,
    /// Another program has the port. It is tried again.
    Taken,
    /// The system's reason for not opening the port.
    Refused(String),
    Waiting,
    /// Packets arrive, but none holds a pose.
    Unreadable,
    /// The rate is known after half a second.
    Following {
        protocol: Protocol,
        packets_per_second: Option<u32>,
    },
}

/// As text, it is the state in a sentence.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TrackerStatus {
    pub setup: Setup,
    pub link: Link,
    /// While following: flipped and centred, but neither scaled nor smoothed.
    pub pose: Option<Pose>,
    /// The socket takes packets from other devices.
    pub is_open_to_network: bool,
    /// All that the socket has had, junk included.
    pub packets: u64,
}

impl fmt::Display for TrackerStatus {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let port = self.setup.port;
        match &self.link {
            Link::Off => write!(out, "Tracking is off."),
            Link::Taken => write!(out, "Port {port} is taken by another program. Trying again."),
            Link::Refused(reason) => write!(out, "Port {port} cannot be opened: {reason}."),
            Link::Waiting => write!(out, "Waiting for a tracker on port {port}."),
            Link::Unreadable => write!(out, "Packets arrive on port {port}, but none holds a pose."),
            Link::Following { protocol, packets_per_second } => {
                let name = if *protocol == Protocol::Osc { "OSC" } else { "opentrack" };
                write!(out, "Following {name} on port {port}")?;
                packets_per_second.map_or(Ok(()), |rate| write!(out, ", at {rate} packets a second"))?;
                write!(out, ".")
            }
        }
    }
}
