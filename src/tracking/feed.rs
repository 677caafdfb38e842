//! The latest pose, on its way from the socket's thread to one audio thread.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};

use super::pose::Pose;

/// A sequence lock with one writer at a time. Neither side waits, and a flood leaves no queue to work off.
#[derive(Default)]
pub(crate) struct Feed {
    /// Odd during a write.
    sequence: AtomicU64,
    is_following: AtomicBool,
    axes: [AtomicU64; 5],
}

impl Feed {
    /// `None` says that the tracker has fallen silent.
    pub(super) fn write(&self, pose: Option<Pose>) {
        self.sequence.fetch_add(1, SeqCst);
        self.is_following.store(pose.is_some(), SeqCst);
        for axis in super::Axis::ALL {
            self.axes[axis as usize].store(pose.unwrap_or_default()[axis].to_bits(), SeqCst);
        }
        self.sequence.fetch_add(1, SeqCst);
    }

    /// Leaves `latest` as it is if a write is under way.
    pub(super) fn read_into(&self, latest: &mut Option<Pose>) {
        let before = self.sequence.load(SeqCst);
        let pose = Pose::from_axes(|axis| f64::from_bits(self.axes[axis as usize].load(SeqCst)));
        let pose = self.is_following.load(SeqCst).then_some(pose);
        if before.is_multiple_of(2) && self.sequence.load(SeqCst) == before {
            *latest = pose;
        }
    }
}
