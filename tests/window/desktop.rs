//! A playing track with its editor on the screen, and a hand to work it.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use egui::accesskit::Role;
use egui_kittest::kittest::Queryable;
use uncross::Layout;

use crate::daw::{Format, Size, Track, wait_until};
use crate::parent::Parent;
use crate::rig::Rig;

pub const RATE_HZ: f64 = 48_000.0;
pub const DEFAULT_SIZE: Size = [1120, 720];

/// There is one pointer and one desktop scale.
pub fn take_screen() -> MutexGuard<'static, ()> {
    static SCREEN: Mutex<()> = Mutex::new(());
    SCREEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where these controls are, each after the one before has been clicked. A second editor, without a
/// window, is asked, so that these tests know nothing of the editor's layout.
pub fn places<const COUNT: usize>(labels: [&str; COUNT]) -> [[i32; 2]; COUNT] {
    let mut rig = Rig::new(Layout::Stereo);
    rig.window.set_size(DEFAULT_SIZE.map(|side| side as f32).into());
    rig.frames();
    labels.map(|label| {
        let choice =
            rig.window.query_by_role_and_label(Role::RadioButton, label).map(|node| node.rect().center());
        let place = choice.unwrap_or_else(|| rig.position(label));
        if label != labels[COUNT - 1] {
            rig.press(place, egui::PointerButton::Primary, 1);
        }
        [place.x as i32, place.y as i32]
    })
}

pub struct Desk<F: Format> {
    pub track: Track<F>,
    pub parent: Parent,
    frame: Size,
}

impl<F: Format> Desk<F> {
    pub fn new() -> Self {
        Self { track: Track::playing(Layout::Stereo, RATE_HZ), parent: Parent::new(), frame: [0; 2] }
    }

    /// Returns the size that the plugin gave before it had a parent.
    pub fn open(&mut self, scale: Option<f64>) -> Size {
        let size = self.track.plugin.open_editor(self.parent.handle(), scale);
        self.run();
        size
    }

    /// Plays a short while of silence, and returns the output's peak.
    pub fn run(&mut self) -> f32 {
        let frame = self.track.plugin.frame();
        if std::mem::replace(&mut self.frame, frame) != frame {
            self.parent.resize(frame);
        }
        std::thread::sleep(Duration::from_millis(30));
        let output = self.track.play(&vec![vec![0.0; 4096]; 2], 512, &[]);
        output.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    /// Long enough for a frame, as between the moves of a real hand.
    pub fn pause(&mut self) {
        for _ in 0..6 {
            self.run();
        }
    }

    #[track_caller]
    pub fn run_until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        wait_until(what, || {
            self.run();
            done(self)
        });
    }

    /// Presses at the first place, and lets go at the last.
    pub fn drag(&mut self, path: &[[i32; 2]]) {
        self.approach(path[0]);
        self.parent.button(&[true]);
        for &place in path {
            self.parent.point(place);
            self.pause();
        }
        self.parent.button(&[false]);
        self.pause();
    }

    /// Down and up come together, since on a busy machine a press could last too long for a click.
    pub fn click(&mut self, place: [i32; 2]) {
        self.approach(place);
        self.parent.button(&[true, false]);
        self.pause();
    }

    /// A new window does not know where the pointer is until it moves.
    fn approach(&mut self, [x, y]: [i32; 2]) {
        self.parent.point([x + 1, y]);
        self.parent.point([x, y]);
        self.pause();
    }

    /// Until the window and the host's frame round it both have this size.
    #[track_caller]
    pub fn expect_size(&mut self, size: Size) {
        self.run_until(&format!("frame and window are {size:?}"), |desk| {
            [desk.track.plugin.frame(), desk.parent.child_size()] == [size; 2]
        });
    }
}
