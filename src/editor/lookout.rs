//! The thread that watches the tracker, so that the window is drawn only when there is news of it.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::plugin::Instance;
use crate::tracking::{Axis, Link, Pose, TrackerStatus};

/// A camera's frame.
const GLANCE: Duration = Duration::from_millis(33);
/// Less is jitter, and moves nothing in the window by a pixel.
const NOTICED: Pose = Pose { right_cm: 0.25, forward_cm: 0.25, yaw_deg: 0.5, pitch_deg: 0.5, roll_deg: 0.5 };
/// A steady tracker's rate, counted over half a second, wavers by less than this share.
const NOTICED_RATE_SHARE: f32 = 0.15;

pub(super) struct Lookout {
    post: Arc<Post>,
    /// Says whether to watch. With tracking off, the thread sleeps.
    orders: Option<Sender<bool>>,
    is_watching: bool,
    thread: Option<JoinHandle<()>>,
}

struct Post {
    instance: Arc<Instance>,
    shown: Mutex<TrackerStatus>,
}

impl Lookout {
    pub fn start(instance: Arc<Instance>) -> Self {
        let (orders, inbox) = mpsc::channel();
        let post = Arc::new(Post { instance, shown: Mutex::default() });
        let shared = post.clone();
        // Without a thread, the tracker is still read in each frame that is drawn.
        let thread =
            thread::Builder::new().name("uncross-lookout".into()).spawn(move || shared.watch(&inbox));
        Self { post, orders: Some(orders), is_watching: false, thread: thread.ok() }
    }

    /// The status to draw.
    pub fn status(&mut self, is_tracking: bool) -> TrackerStatus {
        if std::mem::replace(&mut self.is_watching, is_tracking) != is_tracking
            && let Some(orders) = &self.orders
        {
            let _ = orders.send(is_tracking);
        }
        self.post.look().0
    }
}

impl Drop for Lookout {
    fn drop(&mut self) {
        drop(self.orders.take());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

impl Post {
    fn watch(&self, orders: &Receiver<bool>) {
        let mut is_watching = false;
        loop {
            match orders.recv_timeout(if is_watching { GLANCE } else { Duration::MAX }) {
                Ok(order) => is_watching = order,
                Err(RecvTimeoutError::Timeout) if self.look().1 => self.instance.request_repaint(),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    /// The status, and whether it has changed.
    fn look(&self) -> (TrackerStatus, bool) {
        let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
        let status = steadied(self.instance.tracker_status(), &shown);
        let is_news = std::mem::replace(&mut *shown, status) != *shown;
        (shown.clone(), is_news)
    }
}

/// Keeps what is `shown` wherever `status` hardly differs from it.
fn steadied(mut status: TrackerStatus, shown: &TrackerStatus) -> TrackerStatus {
    if let (Some(pose), Some(before)) = (status.pose, shown.pose)
        && Axis::ALL.iter().all(|&axis| (pose[axis] - before[axis]).abs() < NOTICED[axis])
    {
        status.pose = shown.pose;
    }
    if let Link::Following { packets_per_second: Some(rate), .. } = &mut status.link
        && let Link::Following { packets_per_second: Some(before), .. } = shown.link
        && rate.abs_diff(before) as f32 <= (NOTICED_RATE_SHARE * before as f32).max(2.0)
    {
        *rate = before;
    }
    TrackerStatus { packets: 0, ..status }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tracking::Protocol;

    fn following(right_cm: f64, rate: u32) -> TrackerStatus {
        let link = Link::Following { protocol: Protocol::Opentrack, packets_per_second: Some(rate) };
        TrackerStatus { link, pose: Some(Pose { right_cm, ..Pose::default() }), ..TrackerStatus::default() }
    }

    #[test]
    fn jitter_and_a_wavering_rate_are_no_news() {
        let shown = following(3.0, 250);
        assert_eq!(steadied(TrackerStatus { packets: 9, ..following(3.2, 243) }, &shown), shown);
        assert_eq!(steadied(following(3.3, 243), &shown), following(3.3, 250));
        assert_eq!(steadied(following(3.2, 60), &shown), following(3.0, 60));
    }
}
