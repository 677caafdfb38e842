//! Reads a datagram from opentrack or an OSC sender. Any program can send one, so nothing in it is trusted.

use nalgebra::Quaternion;
use rosc::{OscPacket, OscType};

use super::pose::{Attitude, Pose};

/// No listening room is larger.
const FARTHEST_CM: f64 = 999.0;
const WIDEST_DEG: f64 = 360.0;

/// Half of all random bit patterns are tiny numbers, and would pass as a head at rest.
const SMALLEST: f64 = 1e-45;

/// The OSC decoder recurses into bundles and arrays, as deep as a datagram allows. So bundles are opened
/// here, and it sees only messages that are short enough to be a pose.
const DEEPEST_BUNDLE: usize = 8;
const LONGEST_MESSAGE: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Opentrack,
    Osc,
}

/// The pose in a datagram, if it holds a possible one. What an OSC message leaves out stays as in `last`.
pub fn read_packet(bytes: &[u8], last: Pose) -> Option<(Pose, Protocol)> {
    let mut osc = None;
    let is_whole =
        each_message(bytes, 0, &mut |message| osc = read_message(message, osc.unwrap_or(last)).or(osc));
    // opentrack has no header, so its first byte is now and then that of an OSC address.
    let osc = osc.filter(|_| is_whole.is_some()).map(|pose| (pose, Protocol::Osc));
    osc.or_else(|| Some((read_opentrack(bytes)?, Protocol::Opentrack)))
}

fn read_opentrack(bytes: &[u8]) -> Option<Pose> {
    let (numbers, []) = bytes.as_chunks() else { return None };
    let numbers = <[[u8; 8]; 6]>::try_from(numbers).ok()?.map(f64::from_le_bytes);
    if numbers.iter().any(|&number| number != 0.0 && number.abs() < SMALLEST) {
        return None;
    }
    let [left_cm, up_cm, back_cm, right_deg, up_deg, left_deg] = numbers;
    turned(moved(Pose::default(), [-back_cm, left_cm, up_cm])?, [-right_deg, up_deg, -left_deg])
}

/// Fails if a bundle is damaged or too deep.
fn each_message(bytes: &[u8], depth: usize, visit: &mut impl FnMut(&[u8])) -> Option<()> {
    let Some(bundle) = bytes.strip_prefix(b"#bundle\0") else {
        visit(bytes);
        return Some(());
    };
    // A pose is for now, whatever its time tag says.
    let (_time_tag, mut elements) = bundle.split_first_chunk::<8>().filter(|_| depth < DEEPEST_BUNDLE)?;
    while !elements.is_empty() {
        let (size, rest) = elements.split_first_chunk()?;
        let (element, rest) = rest.split_at_checked(u32::from_be_bytes(*size) as usize)?;
        each_message(element, depth + 1, visit)?;
        elements = rest;
    }
    Some(())
}

fn read_message(bytes: &[u8], pose: Pose) -> Option<Pose> {
    if bytes.len() > LONGEST_MESSAGE || !bytes.starts_with(b"/") {
        return None;
    }
    let (_, OscPacket::Message(message)) = rosc::decoder::decode_udp(bytes).ok()? else { return None };
    let numbers = message.args.iter().map(number).collect::<Option<Vec<_>>>()?;
    let in_cm = |metres: [f64; 3]| metres.map(|metres| 100.0 * metres);
    match (message.addr.as_str(), numbers.as_slice()) {
        ("/ypr" | "/SceneRotator/ypr" | "/adm/lis/ypr", &[yaw, pitch, roll]) => {
            turned(pose, [yaw, pitch, roll])
        }
        ("/yaw", &[yaw]) => turned(pose, [yaw, pose.pitch_deg, pose.roll_deg]),
        ("/pitch", &[pitch]) => turned(pose, [pose.yaw_deg, pitch, pose.roll_deg]),
        ("/roll", &[roll]) => turned(pose, [pose.yaw_deg, pose.pitch_deg, roll]),
        ("/xyz", &[x, y, z]) => moved(pose, in_cm([x, y, z])),
        ("/xyzypr", &[x, y, z, yaw, pitch, roll]) => {
            turned(moved(pose, in_cm([x, y, z]))?, [yaw, pitch, roll])
        }
        // opentrack puts its pitch about x, its yaw about y and its roll, negated, about z.
        ("/bridge/quat", &[w, x, y, z]) => {
            let quaternion = Quaternion::new(w, z, -x, -y);
            let is_a_turn = (0.5..=2.0).contains(&quaternion.norm());
            is_a_turn.then(|| Pose::new(pose.position_cm(), Attitude::from_quaternion(quaternion)))
        }
        _ => None,
    }
}

fn number(argument: &OscType) -> Option<f64> {
    match *argument {
        OscType::Float(number) => Some(number.into()),
        OscType::Double(number) => Some(number),
        OscType::Int(number) => Some(number.into()),
        OscType::Long(number) => Some(number as f64),
        _ => None,
    }
}

/// The filters take the ears to be level with the speakers, so the height is only checked.
fn moved(pose: Pose, position @ [forward_cm, left_cm, _up_cm]: [f64; 3]) -> Option<Pose> {
    is_within(position, FARTHEST_CM).then_some(Pose { right_cm: -left_cm, forward_cm, ..pose })
}

fn turned(pose: Pose, angles @ [yaw_deg, pitch_deg, roll_deg]: [f64; 3]) -> Option<Pose> {
    is_within(angles, WIDEST_DEG).then_some(Pose { yaw_deg, pitch_deg, roll_deg, ..pose })
}

/// NaN is not.
fn is_within(numbers: [f64; 3], limit: f64) -> bool {
    numbers.iter().all(|number| number.abs() <= limit)
}
