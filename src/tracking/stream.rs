//! What has come in on a port, and who is told of it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::feed::Feed;
use super::packet::{Protocol, read_packet};
use super::pose::{Flips, Pose};
use super::status::Link;

/// Without a pose for this long, the tracker counts as gone.
const SILENCE: Duration = Duration::from_secs(1);
const RATE_WINDOW: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Stream {
    readers: Vec<(Arc<Feed>, Flips)>,
    heard: Option<Heard>,
    last_junk: Option<Instant>,
    /// It belongs to the port, since all instances follow the same head.
    centre: Pose,
    pub packets: u64,
}

struct Heard {
    /// As the tracker counts.
    pose: Pose,
    protocol: Protocol,
    at: Instant,
    has_position: bool,
    window: (Instant, u32),
    packets_per_second: Option<u32>,
}

impl Stream {
    pub fn add_reader(&mut self, feed: &Arc<Feed>, flips: Flips) {
        self.readers.retain(|(other, _)| !Arc::ptr_eq(other, feed));
        self.readers.push((feed.clone(), flips));
        feed.write(self.pose(flips));
    }

    /// Returns whether any is left.
    pub fn remove_reader(&mut self, feed: &Arc<Feed>) -> bool {
        self.readers.retain(|(other, _)| !Arc::ptr_eq(other, feed));
        feed.write(None);
        !self.readers.is_empty()
    }

    pub fn take_in(&mut self, bytes: &[u8], now: Instant) {
        self.packets += 1;
        let last = self.heard.as_ref().map(|heard| heard.pose);
        let Some((pose, protocol)) = read_packet(bytes, last.unwrap_or_default()) else {
            return self.last_junk = Some(now);
        };
        let first = Heard {
            pose,
            protocol,
            at: now,
            has_position: false,
            window: (now, 0),
            packets_per_second: None,
        };
        let heard = self.heard.get_or_insert(first);
        (heard.pose, heard.protocol, heard.at) = (pose, protocol, now);
        heard.has_position |= pose.position_cm() != [0.0; 2];
        heard.window.1 += u32::from(last.is_some());
        if let (start, count) = heard.window
            && now - start >= RATE_WINDOW
        {
            heard.packets_per_second = Some((f64::from(count) / (now - start).as_secs_f64()).round() as u32);
            heard.window = (now, 0);
        }
        if last != Some(pose) {
            // opentrack sends zeros when it stops or starts, and takes its next first pose as the seat.
            if protocol == Protocol::Opentrack && pose == Pose::default() {
                self.centre = pose;
            }
            self.tell_readers();
        }
    }

    pub fn notice_silence(&mut self, now: Instant) {
        self.last_junk.take_if(|at| now - *at >= SILENCE);
        if self.heard.take_if(|heard| now - heard.at >= SILENCE).is_some() {
            self.tell_readers();
        }
    }

    /// Takes the present pose as the seat, if there is one.
    pub fn centre(&mut self) -> bool {
        let Some(heard) = &self.heard else { return false };
        self.centre = heard.pose;
        self.tell_readers();
        true
    }

    pub fn pose(&self, flips: Flips) -> Option<Pose> {
        Some(self.heard.as_ref()?.pose.flipped(flips).seen_from(self.centre.flipped(flips)))
    }

    /// Sensors on headphones give only angles.
    pub fn has_position(&self) -> bool {
        self.heard.as_ref().is_some_and(|heard| heard.has_position)
    }

    pub fn link(&self) -> Link {
        match self.heard {
            Some(Heard { protocol, packets_per_second, .. }) => {
                Link::Following { protocol, packets_per_second }
            }
            None if self.last_junk.is_some() => Link::Unreadable,
            None => Link::Waiting,
        }
    }

    fn tell_readers(&self) {
        for (feed, flips) in &self.readers {
            feed.write(self.pose(*flips));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rate_is_counted_and_junk_does_not_keep_a_tracker_alive() {
        let (mut stream, start) = (Stream::default(), Instant::now());
        let at = |ms: u64| start + Duration::from_millis(ms);
        (0..=50).for_each(|packet| stream.take_in(&[0; 48], at(20 * packet)));
        stream.take_in(b"junk", at(1900));
        stream.notice_silence(at(1999));
        assert_eq!(
            stream.link(),
            Link::Following { protocol: Protocol::Opentrack, packets_per_second: Some(50) }
        );
        stream.notice_silence(at(2000));
        assert_eq!((stream.link(), stream.pose(Flips::default())), (Link::Unreadable, None));
        stream.notice_silence(at(2900));
        assert_eq!(stream.link(), Link::Waiting);
    }
}
