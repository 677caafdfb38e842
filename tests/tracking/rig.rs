//! An instance that tracks on a port of its own, and a tracker that sends to it.

use std::net::{Ipv4Addr, UdpSocket};
use std::num::NonZeroU16;
use std::sync::atomic::{AtomicU16, Ordering};
use std::time::{Duration, Instant};

use nice_plug::prelude::Params;
use rosc::{OscMessage, OscPacket, OscType};
use uncross::internals::plugin::{Instance, Processor};
use uncross::internals::tracking::{Link, OtherDevices, Pose, Setup};
use uncross::{Head, Layout, Parameter, Settings};

use crate::host::Audio;
use crate::signals::{RATE_HZ, assert_same, noise, reference};

/// Below the ports that systems hand out, so that no sender is given one.
pub fn free_port() -> u16 {
    static COUNT: AtomicU16 = AtomicU16::new(0);
    OtherDevices::keep_in(concat!(env!("CARGO_TARGET_TMPDIR"), "/no-such-folder/tracking.toml").into());
    let first = 12_000 + (std::process::id() % 100) as u16 * 200;
    std::iter::repeat_with(|| first + COUNT.fetch_add(1, Ordering::SeqCst))
        .find(|&port| is_free(port))
        .unwrap()
}

pub fn is_free(port: u16) -> bool {
    UdpSocket::bind((Ipv4Addr::LOCALHOST, port)).is_ok()
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(30), "it never happened");
        std::thread::sleep(Duration::from_micros(100));
    }
}

/// To the left, up and back in cm; then to the right, up and tilted left in degrees.
pub fn opentrack(numbers: [f64; 6]) -> Vec<u8> {
    numbers.into_iter().flat_map(f64::to_le_bytes).collect()
}

pub fn to_the_right(cm: f64) -> Vec<u8> {
    opentrack([-cm, 0.0, 0.0, 0.0, 0.0, 0.0])
}

pub fn osc<T: Into<OscType>>(address: &str, arguments: impl IntoIterator<Item = T>) -> Vec<u8> {
    let message = OscMessage { addr: address.into(), args: arguments.into_iter().map(T::into).collect() };
    rosc::encoder::encode(&OscPacket::Message(message)).unwrap()
}

pub fn bundle(elements: &[Vec<u8>]) -> Vec<u8> {
    let sized = elements.iter().flat_map(|bytes| [&(bytes.len() as u32).to_be_bytes(), &bytes[..]].concat());
    b"#bundle\0\0\0\0\0\0\0\0\x01".iter().copied().chain(sized).collect()
}

/// Sends to a port on loopback.
pub fn sender(port: u16) -> impl Fn(&[u8]) + Send + Sync {
    let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    move |bytes| drop(socket.send_to(bytes, (Ipv4Addr::LOCALHOST, port)))
}

pub struct Rig {
    pub processor: Processor,
    pub port: u16,
    layout: Layout,
}

impl Rig {
    pub fn new(layout: Layout, settings: &Settings) -> Self {
        let rig = Self::on(free_port(), layout, settings);
        assert_eq!(rig.link(), Link::Waiting);
        rig
    }

    pub fn on(port: u16, layout: Layout, settings: &Settings) -> Self {
        let mut rig = Self { processor: Processor::new(layout), port, layout };
        rig.instance().set_tracker_setup(Setup { port: NonZeroU16::new(port).unwrap(), ..Setup::default() });
        Parameter::ALL.iter().for_each(|&parameter| rig.set(parameter, settings.get(parameter)));
        rig.set(Parameter::Tracking, 1.0);
        rig.processor.activate(RATE_HZ);
        rig
    }

    pub fn stereo() -> Self {
        Self::new(Layout::Stereo, &Settings::default())
    }

    pub fn instance(&self) -> &Instance {
        self.processor.instance()
    }

    pub fn link(&self) -> Link {
        self.instance().tracker_status().link
    }

    pub fn set(&self, parameter: Parameter, value: f32) {
        let param = self.instance().param_map()[parameter as usize].1;
        // SAFETY: the instance is alive, and no audio is processed meanwhile.
        unsafe { param._internal_set_normalized_value(param.preview_normalized(value)) };
    }

    /// Returns once the packet has been read.
    pub fn send(&self, packet: &[u8]) {
        let before = self.instance().tracker_status().packets;
        sender(self.port)(packet);
        wait_until(|| self.instance().tracker_status().packets > before);
    }

    #[track_caller]
    pub fn assert_pose(&self, expected: [f64; 5]) {
        let Pose { right_cm, forward_cm, yaw_deg, pitch_deg, roll_deg } =
            self.instance().tracker_status().pose.unwrap();
        let found = [right_cm, forward_cm, yaw_deg, pitch_deg, roll_deg];
        assert!(
            found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3),
            "{found:?} is not {expected:?}"
        );
    }

    /// Plays in blocks of 64. Before every 25th, which is 30 times a second, `tracker` may send a packet; it
    /// is given the time.
    pub fn play(&mut self, input: &Audio, mut tracker: impl FnMut(f64) -> Option<Vec<u8>>) -> Audio {
        let mut audio = input.clone();
        for start in (0..input[0].len()).step_by(64) {
            if let Some(packet) = (start % 1600 == 0).then(|| tracker(start as f64 / RATE_HZ)).flatten() {
                self.send(&packet);
            }
            let frames = start..input[0].len().min(start + 64);
            let mut block: Vec<_> = audio.iter_mut().map(|channel| &mut channel[frames.clone()]).collect();
            nice_assert_no_alloc::assert_no_alloc(|| self.processor.process(&mut block));
        }
        audio
    }

    /// What is heard from silence, while the tracker repeats a packet.
    pub fn heard(&mut self, packet: &[u8]) -> Audio {
        self.processor.reset();
        self.play(&noise(self.layout, 3000), |_| Some(packet.into()))
    }

    #[track_caller]
    pub fn assert_plays_as(&mut self, packet: &[u8], fixed: Settings) {
        assert_same(&self.heard(packet), &untracked(self.layout, fixed, 3000));
    }
}

/// The library's output for the noise of `signals`.
pub fn untracked(layout: Layout, settings: Settings, frames: usize) -> Audio {
    reference(layout, Head::built_in(), RATE_HZ, settings, &noise(layout, frames), &[])
}

pub fn from_frame(audio: &Audio, first: usize) -> Audio {
    audio.iter().map(|channel| channel[first..].to_vec()).collect()
}
