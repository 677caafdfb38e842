//! One instance's hold on a tracker. None of it is for the audio thread.

use std::sync::{Arc, Mutex};

use super::feed::Feed;
use super::follower::Follower;
use super::guide::{Step, StepError, Taken};
use super::port::{Subscription, lock};
use super::setup::Setup;
use super::status::TrackerStatus;

#[derive(Default)]
pub(crate) struct Tracker {
    feed: Arc<Feed>,
    hold: Mutex<Hold>,
}

#[derive(Default)]
struct Hold {
    setup: Setup,
    subscription: Option<Subscription>,
}

impl Tracker {
    /// The audio thread's end.
    pub fn follower(&self) -> Follower {
        Follower::new(self.feed.clone())
    }

    /// Opens, keeps or closes a port. `wanted` says whether to listen, and how. It is asked under the lock,
    /// so that of two threads the later has the last word.
    pub fn update(&self, wanted: impl FnOnce() -> (bool, Setup)) {
        let mut hold = lock(&self.hold);
        let (is_on, setup) = wanted();
        hold.subscription.take_if(|held| !is_on || held.port() != setup.port);
        match &hold.subscription {
            None if is_on => hold.subscription = Some(Subscription::new(setup.port, &self.feed, setup.flips)),
            Some(held) if hold.setup != setup => held.state().stream.add_reader(&self.feed, setup.flips),
            _ => {}
        }
        hold.setup = setup;
    }

    pub fn status(&self) -> TrackerStatus {
        let Hold { setup, subscription } = &*lock(&self.hold);
        let Some(state) = subscription.as_ref().map(Subscription::state) else {
            return TrackerStatus { setup: *setup, ..TrackerStatus::default() };
        };
        TrackerStatus {
            setup: *setup,
            link: state.link(),
            pose: state.stream.pose(setup.flips),
            is_open_to_network: state.is_open_to_network(),
            packets: state.stream.packets,
        }
    }

    /// Takes the present pose as the seat, for every instance on the port. Fails without a pose.
    pub fn centre(&self) -> bool {
        lock(&self.hold).subscription.as_ref().is_some_and(|held| held.state().stream.centre())
    }

    /// The user has done what the step asks, and holds still.
    pub fn take_step(&self, step: Step) -> Result<Taken, StepError> {
        let Hold { setup, subscription } = &*lock(&self.hold);
        let stream = &mut subscription.as_ref().ok_or(StepError::NoTracker)?.state().stream;
        if step == Step::Seat {
            stream.centre();
        }
        step.take(stream.pose(setup.flips).ok_or(StepError::NoTracker)?, setup.flips, stream.has_position())
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroU16;
    use std::time::Duration;

    use super::*;
    use crate::tracking::{Link, OtherDevices};

    /// The switch holds for the whole process, so no other test in it opens a port.
    #[test]
    fn an_open_port_follows_the_users_switch_for_other_devices() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("uncross").join("tracking.toml");
        OtherDevices::keep_in(file.clone());
        let tracker = Tracker::default();
        let setups =
            (11_000..11_100).filter_map(NonZeroU16::new).map(|port| Setup { port, ..Setup::default() });
        let mut links = setups.map(|setup| {
            tracker.update(|| (true, setup));
            tracker.status()
        });
        assert!(!links.find(|status| status.link == Link::Waiting).unwrap().is_open_to_network);
        let becomes = |is_open: bool| {
            (0..3000).any(|_| {
                std::thread::sleep(Duration::from_millis(10));
                let status = tracker.status();
                status.link == Link::Waiting && status.is_open_to_network == is_open
            })
        };
        for allowed in [true, false, true] {
            OtherDevices::allow(allowed).unwrap();
            assert!(becomes(allowed));
        }
        std::fs::write(file, "other_devices = tru").unwrap();
        assert!(becomes(false));
    }
}
