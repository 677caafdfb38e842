//! The Tracking page, with real packets to the plugin's own port on loopback.

use std::net::{Ipv4Addr, UdpSocket};
use std::sync::mpsc::{Sender, TryRecvError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use nice_plug::prelude::Params;
use uncross::Layout;
use uncross::internals::tracking::{Flips, OtherDevices, TrackerStatus};

use crate::idle::wants_a_frame;
use crate::rig::Rig;
use crate::shown::assert_controls_fit;

/// As opentrack counts: to the left, up and back in cm; then to the right, up and tilted left in degrees.
type Numbers = [f64; 6];

/// Not all zeros, with which opentrack says that it has stopped.
const SEAT: Numbers = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0];

struct Desk {
    rig: Rig,
    port: u16,
    /// To a thread that repeats the latest pose, and ends with this.
    tracker: Option<Sender<Numbers>>,
    /// The switch for other devices holds for the whole process.
    _turn: MutexGuard<'static, ()>,
}

impl Desk {
    /// On the page, with a free port typed in and tracking off.
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        // Below the ports that systems hand out, and below those of tests/tracking.
        let first = 10_000 + (std::process::id() % 100) as u16 * 10;
        let port = (first..).find(|&port| UdpSocket::bind((Ipv4Addr::LOCALHOST, port)).is_ok()).unwrap();
        let mut rig = Rig::new(Layout::Stereo);
        rig.pick("Tracking");
        rig.enter("Port value", &port.to_string());
        Self { rig, port, tracker: None, _turn }
    }

    fn following() -> Self {
        let mut desk = Self::new();
        desk.rig.pick("On");
        desk.hold(SEAT);
        desk.rig.click("Centre");
        desk
    }

    fn status(&self) -> TrackerStatus {
        self.rig.processor.instance().tracker_status()
    }

    /// Returns once the plugin has the pose, and draws no frame.
    fn send(&mut self, numbers: Numbers) {
        let (port, before) = (self.port, self.status().pose);
        let tracker = self.tracker.get_or_insert_with(|| {
            let (poses, inbox) = channel::<Numbers>();
            std::thread::spawn(move || {
                let (socket, mut pose) =
                    (UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap(), inbox.recv().unwrap());
                loop {
                    let _ = socket
                        .send_to(pose.map(f64::to_le_bytes).as_flattened(), (Ipv4Addr::LOCALHOST, port));
                    std::thread::sleep(Duration::from_millis(20));
                    match inbox.try_recv() {
                        Err(TryRecvError::Disconnected) => return,
                        newer => pose = newer.unwrap_or(pose),
                    }
                }
            });
            poses
        });
        tracker.send(numbers).unwrap();
        self.until(|desk| desk.status().pose != before);
    }

    fn hold(&mut self, numbers: Numbers) {
        self.send(numbers);
        self.rig.frames();
    }

    #[track_caller]
    fn until(&mut self, mut condition: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !condition(self) {
            assert!(start.elapsed() < Duration::from_secs(30), "it never happened");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    #[track_caller]
    fn until_it_says(&mut self, words: &str) {
        self.until(|desk| {
            desk.rig.window.step();
            desk.rig.says(words)
        });
    }

    /// From the seat, in points on the screen.
    fn head(&self) -> egui::Vec2 {
        self.rig.position("Tracked head") - self.rig.position("Seat")
    }
}

#[test]
fn the_state_is_told_in_words_with_the_set_up_steps_until_packets_come() {
    let mut desk = Desk::new();
    let port = desk.port;
    assert!(desk.rig.has("Tracking is off.") && desk.rig.says(&format!("127.0.0.1 and port {port}")));
    let other_program = UdpSocket::bind((Ipv4Addr::LOCALHOST, port)).unwrap();
    desk.rig.pick("On");
    assert_eq!(desk.rig.gestures(), ["Tracking (=)"]);
    assert!(desk.rig.says(&format!("Port {port} is taken")));
    let requests = desk.rig.repaint_requests();
    drop(other_program);
    desk.until(|desk| desk.rig.repaint_requests() > requests);
    desk.until_it_says(&format!("Waiting for a tracker on port {port}"));

    desk.hold(SEAT);
    desk.until_it_says("packets a second");
    assert!(desk.rig.says("Following opentrack") && !desk.rig.says("127.0.0.1"));
    assert_controls_fit(&desk.rig);
    desk.tracker = None;
    desk.until_it_says("Waiting for a tracker");
    assert!(desk.rig.says("127.0.0.1") && !desk.rig.has("Tracked head"));

    desk.rig.enter("Port value", "0");
    assert!(desk.rig.says("Port takes a whole number") && desk.status().setup.port.get() == port);
}

#[test]
fn the_header_is_marked_on_every_page_while_tracking_is_on() {
    let mut desk = Desk::new();
    assert!(!desk.rig.has("Tracking on"));
    desk.rig.pick("On");
    desk.rig.pick("Main");
    assert_controls_fit(&desk.rig);
    desk.rig.click("Tracking on");
    desk.rig.pick("Off");
    assert!(!desk.rig.has("Tracking on") && !desk.rig.settings().tracking);
}

#[test]
fn the_head_moves_in_the_room_by_the_scale_the_flips_and_the_centre() {
    let mut desk = Desk::following();
    assert_eq!(desk.head(), egui::Vec2::ZERO);
    desk.hold([-19.0, 0.0, -10.0, -30.0, 0.0, 0.0]);
    let moved = desk.head();
    assert!(moved.x > 10.0 && (moved.x + 2.0 * moved.y).abs() < 0.1, "{moved}");
    assert!(
        desk.rig.has("20 cm to the right")
            && desk.rig.has("10 cm forward")
            && desk.rig.has("30° turned left")
    );

    desk.rig.enter("Tracking Scale value", "50");
    desk.rig.click("Flip X");
    assert!((desk.head().x + moved.x / 2.0).abs() < 0.1 && desk.rig.has("10 cm to the left"));
    desk.rig.click("Centre");
    assert_eq!(desk.head(), egui::Vec2::ZERO);
    assert_eq!(desk.rig.gestures(), ["Tracking (=)", "Tracking Scale (=)"]);

    for flip in ["Flip X", "Flip Y", "Flip Yaw", "Flip Pitch", "Flip Roll"] {
        desk.rig.click(flip);
    }
    assert_eq!(desk.status().setup.flips, Flips { x: false, y: true, yaw: true, pitch: true, roll: true });
    desk.hold([150.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert!(desk.rig.says("easing into plain playback"));
}

#[test]
fn the_guide_finds_the_scale_and_signs_of_a_mirrored_camera_that_exaggerates() {
    let mut desk = Desk::following();
    desk.rig.click("Start guide");
    desk.rig.click("Next");
    assert!(desk.rig.says("Move 10 cm to your right"));
    desk.rig.click("Next");
    assert!(desk.rig.says("too little") && desk.rig.says("Move 10 cm"));
    for (axis, amount) in [(0, 25.0), (2, -20.0), (3, 30.0), (4, -20.0), (5, 20.0)] {
        let mut numbers = SEAT;
        numbers[axis] += amount;
        desk.hold(numbers);
        desk.rig.click("Next");
    }
    assert_eq!(desk.rig.settings().tracking_scale, 40.0);
    assert!(desk.rig.has("Scale 40 %. Flipped: X, Yaw, Pitch, Roll.") && desk.rig.has("Start guide"));
    desk.hold([26.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert!(desk.rig.has("10 cm to the right"));
}

#[test]
fn only_a_head_that_moves_is_drawn_again_and_none_is_analysed() {
    let mut desk = Desk::following();
    desk.rig.pick("Main");
    desk.rig.window.remove_cursor();
    desk.rig.settle();
    let analyses = desk.rig.app().analyses_requested();
    // On a busy machine the sender's rate can change, which is news. A poll would leave no such pause.
    desk.until(|desk| {
        let requests = desk.rig.repaint_requests();
        for jitter_cm in [0.1, -0.1, 0.1, 0.0] {
            desk.send([SEAT[0] + jitter_cm, 0.0, 0.0, 0.0, 0.0, 0.0]);
            std::thread::sleep(Duration::from_millis(100));
        }
        desk.rig.repaint_requests() == requests
    });
    desk.rig.frames();
    assert!(!wants_a_frame(&desk.rig));

    for left_cm in [3.0, 5.0, 7.0] {
        let requests = desk.rig.repaint_requests();
        desk.send([left_cm, 0.0, 0.0, 0.0, 0.0, 0.0]);
        desk.until(|desk| desk.rig.repaint_requests() > requests);
        desk.rig.play(&[0.0; 2048]);
        desk.rig.frames();
    }
    assert!(desk.head().x < 0.0 && desk.rig.app().analyses_requested() == analyses);
}

/// Tracking stays off, so no port opens to the network.
#[test]
fn other_devices_are_allowed_only_by_the_switch_and_no_project_holds_it() {
    let mut desk = Desk::new();
    let fields = desk.rig.processor.instance().serialize_fields();
    assert!(!OtherDevices::are_allowed() && desk.rig.says("must run on this computer"));
    desk.rig.click("Allow other devices");
    let was_allowed = OtherDevices::are_allowed() && desk.rig.says("Anyone on your network");
    let fields_then = desk.rig.processor.instance().serialize_fields();
    desk.rig.click("Allow other devices");
    assert!(was_allowed && fields_then == fields && !OtherDevices::are_allowed());
}
